/** The text of prefixes and paths, with `routePrefixes` for the parts that source cannot tell. */

import { evaluate } from '../../evaluate/evaluate.js'
import { attempt, show, unwrap } from '../../evaluate/values.js'
import { budget } from '../../resolve/budget.js'
import { resolve } from '../../resolve/names.js'
import { type Term, positionOf, qualifiedName, warn } from '../../resolve/symbols.js'
import type { Expression } from '../../syntax/summary.js'

const bounded = budget(32, 500)

/** An expression as a key of `routePrefixes`. Of arguments, only the name of an environment variable shows. */
function keyOf(node: Expression): string | undefined {
  const inside = ([first]: readonly Expression[]): string =>
    !first ? '' : first.kind === 'string' && /^[A-Z][A-Z\d_]*$/.test(first.value) ? first.value : '...'
  const after = (owner: Expression, rest: string): string | undefined => {
    const start = keyOf(owner)
    return start && start + rest
  }
  if (node.kind === 'attribute') return after(node.object, `.${node.name}`)
  if (node.kind === 'call') return after(node.callee, `(${inside(node.args)})`)
  if (node.kind === 'subscript') return after(node.object, `[${inside(node.args)}]`)
  return node.kind === 'name' ? node.id : undefined
}

function supplied(term: Term, ...keys: (string | undefined)[]): string | undefined {
  const { routePrefixes = {} } = term.scope.module.world.options
  const key = keys.find((each) => each !== undefined && Object.hasOwn(routePrefixes, each))
  return key === undefined ? undefined : routePrefixes[key]
}

const partsOf = (node: Expression): readonly Expression[] | undefined =>
  node.kind === 'fstring'
    ? node.parts
    : node.kind === 'binary' && node.operator === '+'
      ? node.operands
      : undefined

/** A term in place of text is a part that source cannot tell. */
function pieces(term: Term, inHole: boolean): (string | Term)[] {
  const { node, scope } = term
  const parts = partsOf(node)
  if (parts) {
    const of = (part: Expression) => pieces({ node: part, scope }, node.kind === 'fstring')
    return bounded(() => parts.flatMap(of)) ?? [term]
  }
  const symbol = resolve(term)
  const given = supplied(term, keyOf(node), symbol.kind === 'variable' ? qualifiedName(symbol) : undefined)
  if (given !== undefined) return [given]
  const held = symbol.kind === 'variable' ? symbol.value : symbol.kind === 'expression' ? symbol : term
  if (held.node !== node) {
    const inner = bounded(() => pieces(held, inHole)) ?? [term]
    // A constant's name makes a better key than the call that fills it; a parameter's name does not.
    const named = symbol.kind === 'variable' && held.node.kind !== 'name' && held.node.kind !== 'attribute'
    return named && inner.length === 1 && typeof inner[0] !== 'string' ? [term] : inner
  }
  const value = evaluate(term, { defaults: true })
  const text = value !== undefined && inHole ? attempt(() => show(value)) : unwrap(value)
  if (typeof text === 'string') return [text]
  return [supplied(term, placeKey(term)) ?? term]
}

/** For an expression that has no name in it to go by. */
function placeKey(term: Term): string {
  const { world, file } = term.scope.module
  return `${world.moduleName(file)}:${positionOf(term).line}`
}

function joined(parts: readonly (string | Term)[]): string {
  for (const part of parts) {
    if (typeof part === 'string') continue
    const key = keyOf(part.node) ?? placeKey(part)
    warn(
      'dynamic-prefix',
      part,
      `Source cannot tell the value of ${key}, so routes lack that part of their path. Supply it with routePrefixes: { '${key}': '/…' }.`,
    )
  }
  return parts.filter((part) => typeof part === 'string').join('')
}

export const prefixOf = (term: Term): string => joined(pieces(term, false))

/** `undefined` when nothing of it can be told, as the route would then pass for its router's root. */
export function pathOf(term: Term): string | undefined {
  const parts = pieces(term, false)
  const text = joined(parts)
  return parts.length === 0 || parts.some((part) => typeof part === 'string') ? text : undefined
}

const PLACEHOLDER = /\{([A-Za-z_]\w*)(?::\w+)?\}/g

/** Without Starlette's converters: `/{file:path}` is `/{file}`. */
export const template = (path: string): string => path.replace(PLACEHOLDER, '{$1}')

export const placeholders = (path: string): string[] =>
  Array.from(path.matchAll(PLACEHOLDER), (match) => match[1] ?? '')
