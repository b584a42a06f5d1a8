/** Helps to model a library's tree of classes, such as its fields, which a backend calls and derives from. */

import type { Class } from '../../interpret/classes.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { type Truth, truthOf } from '../../interpret/truth.js'
import { derived } from '../../interpret/unknown.js'
import {
  type Call,
  type External,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
} from '../../interpret/values.js'
import { setAttribute } from '../../interpret/attributes.js'

export interface Family {
  /** The dotted names of its classes. */
  readonly names: readonly string[]
  readonly ancestors: Record<string, readonly string[]>
  /** The bare names of the family's classes that a class or an object derives from, nearest first. */
  lineOf(value: Value | undefined): readonly string[]
}

/** `children` lists the direct subclasses of each class, and has a parent before its children. */
export function familyOf(module: string, children: Readonly<Record<string, string>>): Family {
  const lines = new Map<string, readonly string[]>()
  for (const [parent, list] of Object.entries(children)) {
    const above = lines.get(`${module}.${parent}`) ?? [parent]
    lines.set(`${module}.${parent}`, above)
    for (const name of list.trim().split(/\s+/)) lines.set(`${module}.${name}`, [name, ...above])
  }
  const merged = new WeakMap<ReadonlySet<string>, readonly string[]>()
  function ofClass(cls: Class | External): readonly string[] {
    if (cls.kind === 'external') return lines.get(cls.name) ?? []
    let line = merged.get(cls.externals)
    if (!line) {
      // An ancestor that two bases share comes after both.
      const all = [...cls.externals].flatMap((name) => lines.get(name) ?? [])
      merged.set(cls.externals, (line = all.filter((name, index) => all.lastIndexOf(name) === index)))
    }
    return line
  }
  return {
    names: [...lines.keys()],
    ancestors: Object.fromEntries(
      [...lines].map(([name, line]) => [name, line.slice(1).map((each) => `${module}.${each}`)]),
    ),
    lineOf: (value) =>
      is(value, 'instance')
        ? ofClass(value.cls)
        : is(value, 'class') || is(value, 'external')
          ? ofClass(value)
          : [],
  }
}

/** The entry of the nearest class that has one. */
export function nearest<Entry>(
  line: readonly string[],
  table: Readonly<Record<string, Entry>>,
): Entry | undefined {
  for (const name of line) if (Object.hasOwn(table, name)) return table[name]
  return undefined
}

/** Makes each argument of `__init__` an attribute. `positional` names those without a keyword. */
export function keepArguments(self: Instance, call: Call, positional: readonly string[]): void {
  const keep = (name: string, term: Term): void => {
    if (self.keywords.get(name) === term) return
    // `store` would forget that a keyword may be absent.
    if (isAbsent(term.held)) self.keywords.set(name, term)
    else setAttribute(self, name, term, call)
  }
  call.args.forEach((term, index) => positional[index] !== undefined && keep(positional[index], term))
  call.keywords.forEach((term, name) => keep(name, term))
  self.open ??= call.open
}

/** Whether an argument is true. `otherwise` holds where it is not given. */
export function flagIn(term: Term | undefined, otherwise = false): Truth {
  if (!term) return otherwise
  const truth = truthOf(term, term)
  const value = force(term)
  return isAbsent(value) && truth !== otherwise ? derived(value) : truth
}

export const termsOf = (at: Site, slots: Record<string, Slot>): Map<string, Term> =>
  new Map(Object.entries(slots).map(([name, slot]) => [name, termAt(at, slot)]))
