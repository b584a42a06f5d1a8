/** The attributes of a function. */

import { copyFunction, returnsOf, writtenParameters } from './functions.js'
import { dictOf, store } from './heap.js'
import { unknown } from './unknown.js'
import { type Func, type Site, type Slot, native } from './values.js'

/** `__annotations__` of a function, which code may then change. */
function annotationsOfFunction(fn: Func, at: Site): Slot {
  const returns = returnsOf(fn)
  const pairs = writtenParameters(fn).flatMap(({ name, annotation }) =>
    annotation ? [[name, annotation] as const] : [],
  )
  const dict = dictOf(at, returns ? [...pairs, ['return', returns]] : pairs)
  dict.changed = (site) => store(fn, '__annotations__', dict, site, dict)
  return dict
}

export function ofFunction(fn: Func, name: string, at: Site): Slot | undefined {
  const own = fn.keywords?.get(name)
  if (own) return own
  switch (name) {
    case '__name__':
      return fn.name
    case '__qualname__':
      return fn.scope.prefix + fn.name
    case '__module__':
      return fn.scope.module.name
    case '__doc__':
      return (fn.node.kind === 'function' ? fn.node.doc : undefined) ?? null
    case '__annotations__':
      return annotationsOfFunction(fn, at)
    case '__dict__':
      return dictOf(at, fn.keywords ?? [])
    case '__call__':
      return fn
    case '__func__':
    case 'fget':
      return copyFunction(fn, { role: undefined })
    case 'setter':
    case 'deleter':
      return fn.role === 'property' ? native(() => fn) : undefined
    case '__globals__':
    case '__code__':
    case '__defaults__':
    case '__kwdefaults__':
    case '__closure__':
      return unknown(at)
    default:
      return fn.decorators.length > 0 && !name.startsWith('_') ? unknown(at, 'library') : undefined
  }
}
