/** What the options make of a type. Types and Zod schemas must agree on this. */

import { union } from '../model/build.js'
import type { Field, StringType } from '../model/types.js'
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
