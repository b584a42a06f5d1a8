/** Reads the values that declarations are made of. What is not known, or is only a setting's default, reads as `undefined`. */

import { NONE } from '../../model/build.js'
import { MAX_NESTING } from '../../model/diagnostics.js'
import type { Json } from '../../model/types.js'
import { invoke } from '../interpret/calls.js'
import { Class } from '../interpret/classes.js'
import { programOf } from '../interpret/program.js'
import { trial } from '../interpret/tasks.js'
import { Term, force, termAt } from '../interpret/terms.js'
import { doubtOf } from '../interpret/unknown.js'
import {
  type Call,
  NO_KEYWORDS,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  isPrimitive,
  isSequence,
  nameOf,
  unwrap,
} from '../interpret/values.js'

import { unknown } from '../interpret/unknown.js'

/** A call of a library, or anything else that stands where one may. */
export interface Described extends Call {
  /** The dotted name of the library's function or class. */
  readonly name: string | undefined
  readonly value: Value
}

/** What an enum's member is on the wire, and any other value as it is. */
export function plainOf(slot: Slot | undefined): Value | undefined {
  const value = force(slot)
  return is(value, 'instance') && value.keywords.has('_value_')
    ? plainOf(value.keywords.get('_value_'))
    : unwrap(value)
}

export function textOf(slot: Slot | undefined): string | undefined {
  const value = slot === undefined ? undefined : plainOf(slot)
  return typeof value === 'string' ? value : undefined
}

export function flagOf(slot: Slot | undefined): boolean | undefined {
  const value = slot === undefined ? undefined : plainOf(slot)
  if (isSequence(value)) return value.items.length > 0
  return isPrimitive(value) ? Boolean(value) : undefined
}

export function numberOf(slot: Slot | undefined): number | undefined {
  const value = plainOf(slot)
  return (typeof value === 'bigint' || typeof value === 'number') && Number.isFinite(Number(value))
    ? Number(value)
    : undefined
}

export const isNone = (slot: Slot | undefined): boolean => slot !== undefined && force(slot) === null

export const externalName = (slot: Slot | undefined): string | undefined => nameOf(force(slot))

export function classAt(slot: Slot | undefined): Class | undefined {
  const value = force(slot)
  return is(value, 'class') ? value : undefined
}

export function described(term: Term): Described {
  const value = force(term)
  if (!is(value, 'instance'))
    return {
      node: term.node,
      scope: term.scope,
      name: nameOf(value),
      args: NONE,
      keywords: NO_KEYWORDS,
      value,
    }
  const { node, scope, cls, args, keywords, open } = value
  // An object of a subclass counts as one of the library's class.
  const name =
    cls.kind === 'external'
      ? cls.name
      : [...cls.externals].find((each) => programOf(term).natives.behaviours.has(each))
  return { node, scope, name, args, keywords, open, value }
}

/** The call of a library that a term comes to. */
export function callOf(term: Term | undefined): Described | undefined {
  const call = term && is(force(term), 'instance') ? described(term) : undefined
  return call?.name === undefined ? undefined : call
}

/** The items of a list, tuple or set, if all are known to be there. */
export function listedIn(term: Term | undefined): Term[] | undefined {
  const value = unwrap(force(term))
  return term && isSequence(value) && !value.items.some(isAbsent)
    ? value.items.map((item) => termAt(term, item))
    : undefined
}

export interface Entries {
  readonly entries: Map<string, Term>
  /** Why there may be more, or fewer. */
  readonly open: Unknown | undefined
}

/** The entries of a dict whose keys are strings or numbers. One that may be absent is among them. */
export function entriesOf(term: Term | undefined): Entries | undefined {
  const value = unwrap(force(term))
  if (!term || !is(value, 'dict')) return undefined
  const entries = new Map<string, Term>()
  let open: Unknown | undefined
  for (const [key, slot] of value.entries.values()) {
    const text = plainOf(key)
    if (typeof text === 'string' || typeof text === 'bigint') entries.set(String(text), termAt(term, slot))
    else open ??= doubtOf(key, term) ?? unknown(term)
  }
  return { entries, open }
}

const MAX_SIZE = 1_000_000

/** `undefined` for what JSON cannot hold. */
export function toJson(root: Slot | undefined): Json | undefined {
  let size = 0
  const convert = (slot: Slot, depth: number): Json | undefined => {
    const value = plainOf(slot)
    // Writers indent, so a part takes room in proportion to its depth.
    size += depth
    if (size > MAX_SIZE || depth > MAX_NESTING || value === undefined) return undefined
    if (isPrimitive(value)) return typeof value === 'bigint' ? Number(value) : value
    const parts: Json[] = []
    const slots =
      isSequence(value) && value.kind !== 'iterator'
        ? value.items
        : is(value, 'dict')
          ? [...value.entries.values()].flat()
          : undefined
    for (const each of slots ?? NONE) {
      const part = convert(each, depth + 1)
      if (part === undefined) return undefined
      parts.push(part)
    }
    if (!is(value, 'dict')) return slots && parts
    const pairs = parts.flatMap((key, index) =>
      index % 2 === 0 ? [[key, parts[index + 1] ?? null] as const] : [],
    )
    return pairs.every(([key]) => typeof key !== 'object' || key === null)
      ? Object.fromEntries(pairs.map(([key, item]) => [String(key), item]))
      : undefined
  }
  return root === undefined ? undefined : convert(root, 0)
}

/** What a function gives for these arguments. Nothing that it does on the way lasts. */
export const resultOf = (fn: Term, args: readonly Slot[]): Value =>
  trial(fn, () => force(invoke(fn, args, fn)))
