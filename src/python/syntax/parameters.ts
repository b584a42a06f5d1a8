import { NONE } from '../../model/build.js'
import { Fault } from './fault.js'
import { compact, type Read, readItem } from './lists.js'
import type { Parameter, TypeParameter } from './summary.js'
import { after, partition, soleName, split, type Token, tokenAt, type Tokens, unexpected } from './tokens.js'

export function readParameters(tokens: Tokens, read: Read): readonly Parameter[] {
  const params: Parameter[] = []
  let section: 'start' | 'after-slash' | 'keywords' = 'start'
  let bareStar: Token | undefined
  for (const item of split(tokens)) {
    const first = tokenAt(item, 0)
    const previous = params.at(-1)
    if (previous?.star === '**') throw unexpected(first)
    if (first.kind === '/' && item.length === 1) {
      if (section !== 'start' || !previous) throw unexpected(first)
      section = 'after-slash'
      params.forEach((each, index) => (params[index] = { ...each, only: 'position' }))
      continue
    }
    if (first.kind === '*') {
      if (section === 'keywords') throw unexpected(first)
      section = 'keywords'
      bareStar = item.length === 1 ? first : undefined
      if (bareStar) continue
    }
    const param = readParameter(item, read, read)
    if (param.star && param.default) {
      throw new Fault('A starred parameter cannot have a default. Remove it.', param.default.at)
    }
    if (section !== 'keywords' && !param.star && !param.default && previous?.default) {
      throw new Fault(
        'A parameter without a default follows one that has one. Give it one, or move it forward.',
        param.at,
      )
    }
    if (!param.star) bareStar = undefined
    params.push(section === 'keywords' && !param.star ? { ...param, only: 'keyword' } : param)
  }
  if (bareStar)
    throw new Fault('A named parameter must follow a bare `*`. Add one, or remove the `*`.', bareStar.at)
  return compact(params)
}

export function readTypeParameters(brackets: Token | undefined, read: Read): readonly TypeParameter[] {
  if (!brackets) return NONE
  if (brackets.inner.length === 0) {
    throw new Fault('These brackets hold no type parameter. Add one, or remove them.', brackets.at)
  }
  return split(brackets.inner).map((item) => {
    const readDefault: Read = item[0]?.kind === '*' ? (tokens) => readItem(tokens, read) : read
    const { annotation: bound, ...param } = readParameter(item, read, readDefault)
    if (param.star && bound)
      throw new Fault('A starred type parameter cannot have a bound. Remove it.', bound.at)
    return { ...param, bound }
  })
}

/** `*name: annotation = default`, of which only the name is needed. */
function readParameter(tokens: Tokens, read: Read, readDefault: Read): Parameter {
  const { kind } = tokenAt(tokens, 0)
  const star = kind === '*' || kind === '**' ? kind : undefined
  const [declaration, value] = partition(star ? after(tokens, 0) : tokens, '=')
  const [name, annotation] = partition(declaration, ':')
  const { text, at } = soleName(name)
  return {
    name: text,
    at,
    star,
    annotation: annotation && (star === '*' ? readItem(annotation, read) : read(annotation)),
    default: value && readDefault(value),
  }
}
