/** What the options make of a type. Types and Zod schemas must agree on this. */

import { constrain, union } from '../model/build.js'
import type { Field, Reference, StringType, Type } from '../model/types.js'
import type { WriterOptions } from './options.js'
import { type Resolver, expand } from './resolver.js'

export const stringAs = (type: StringType, options: WriterOptions): WriterOptions['dateType'] =>
  type.format === 'date' || type.format === 'date-time' ? options.dateType : 'string'

/** Bounds the walk down a chain of aliases. */
const MAX_ALIASES = 8

/** What an alias stands for, if that may be `null`; any other type as it is. */
function openNullable(type: Type, resolver: Resolver): Type {
  let opened = type
  for (let step = 0; step < MAX_ALIASES; step++) {
    if (opened.kind !== 'ref' || resolver.definition(opened.id).kind !== 'alias') break
    opened = constrain(expand(opened, resolver), opened.constraints ?? {})
  }
  return opened.kind === 'union' && opened.members.some((member) => member.kind === 'null') ? opened : type
}

/** The field under the `nullable` option; the same object when that changes nothing. */
export function presentField(field: Field, options: WriterOptions, resolver: Resolver): Field {
  if (options.nullable === 'null') return field
  const type = openNullable(field.type, resolver)
  if (type.kind === 'null') return { ...field, optional: true }
  if (type.kind !== 'union' || !type.members.some((member) => member.kind === 'null')) return field
  if (options.nullable === 'both') return { ...field, optional: true }
  const members = type.members.filter((member) => member.kind !== 'null')
  return { ...field, optional: true, type: members.length > 1 ? { ...type, members } : union(members) }
}

/**
 * `a: T` stays required in `Base<X | null>`, but copied out with `T` filled in it is a nullable field,
 * which the `nullable` option rewrites. A base is built upon only where the two readings agree.
 */
export function readsAlikeWhenCopied(base: Reference, options: WriterOptions, resolver: Resolver): boolean {
  return base.args.every((type) => {
    const field = { key: '', name: '', type, optional: false }
    return presentField(field, options, resolver) === field
  })
}
