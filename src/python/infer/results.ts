/** What the functions and methods of known libraries give, by their tables. */

import { UNKNOWN } from '../../model/build.js'
import { instanceOf } from '../interpret/heap.js'
import { programOf } from '../interpret/program.js'
import { termAt } from '../interpret/terms.js'
import { choice, unknown } from '../interpret/unknown.js'
import { type Site, type Slot, known, native } from '../interpret/values.js'
import { anyDict, anySequence, valueOfAnnotation } from './annotations.js'

/** Any value of a type that is written as in `RequestRules.results`. */
export function valueOfResult(text: string, at: Site): Slot {
  const [, container, inner = ''] = /^(list|dict|iterator)\[(.*)\]$/.exec(text) ?? []
  if (container === 'dict') return anyDict(valueOfResult('str', at), valueOfResult(inner, at), at)
  if (container) return anySequence(container === 'list' ? 'list' : 'iterator', valueOfResult(inner, at), at)
  if (text.includes('|'))
    return choice(
      text.split('|').map((each) => valueOfResult(each, at)),
      unknown(at),
    )
  if (text === 'None') return null
  if (text === 'Any') return unknown(at)
  const cls = known(text.includes('.') ? text : `builtins.${text}`)
  const type = programOf(at).rules.types.get(cls.name) ?? UNKNOWN
  return type === UNKNOWN ? instanceOf(cls, at) : valueOfAnnotation(termAt(at, cls), at)
}

/** What the tables say of a dotted name. A function is given as one. */
export function listed(name: string, at: Site): Slot | undefined {
  const text = programOf(at).rules.results.get(name)
  if (text === undefined) return undefined
  return text.startsWith('() ')
    ? native((site) => valueOfResult(text.slice(3), site))
    : valueOfResult(text, at)
}
