/** What the options make of a type. Types and Zod schemas must agree on this. */

import { union } from '../model/build.js'
import type { Field, Reference, StringType } from '../model/types.js'
import type { WriterOptions } from './options.js'

export const stringAs = (type: StringType, options: WriterOptions): WriterOptions['dateType'] =>
  type.format === 'date' || type.format === 'date-time' ? options.dateType : 'string'

/** The field under the `nullable` option; the same object when that changes nothing. */
export function presentField(field: Field, options: WriterOptions): Field {
  const { type } = field
  if (options.nullable === 'null') return field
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
export function readsAlikeWhenCopied(base: Reference, options: WriterOptions): boolean {
  return base.args.every((type) => {
    const field = { key: '', name: '', type, optional: false }
    return presentField(field, options) === field
  })
}
