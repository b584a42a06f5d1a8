/** How objects, maps and enum members appear to TypeScript. Both printing and checking rest on this. */

import { union } from '../../model/build.js'
import type { Extra, Field, LiteralType, Type } from '../../model/types.js'
import { enumStyle } from '../enums.js'
import { presentField } from '../presentation.js'
import { alternatives } from '../resolver.js'
import type { Lens } from './scope.js'

export const UNDEFINED: Type = { kind: 'custom', parts: ['undefined'] }

/** The type of the index signature, which TypeScript wants to cover the named fields too. */
export function indexType(extra: Extra, fields: () => readonly Field[], lens: Lens): Type | undefined {
  if (typeof extra !== 'object') return undefined
  if (extra.kind === 'unknown') return extra
  const shown = fields().map((field) => presentField(field, lens.options, lens))
  const absent = shown.some((field) => field.optional) ? [UNDEFINED] : []
  return union([extra, ...shown.map((field) => field.type), ...absent])
}

/** Whether the keys of a map are a fixed set that TypeScript can map over. Any others are `string`. */
export function hasFixedKeys(keys: Type, lens: Lens): boolean {
  if (keys.kind === 'string') return false
  const members = alternatives(keys, lens)
  return (
    members.length > 0 &&
    members.every(
      (key) => key.kind === 'literal' && (typeof key.value === 'string' || Number.isFinite(key.value)),
    )
  )
}

/** The member that a literal is, if it belongs to a real `enum`, to which no plain literal is assignable. */
export function nominalMember({ member }: LiteralType, lens: Lens): LiteralType['member'] {
  if (!member || lens.options.enums !== 'enum') return undefined
  const definition = lens.definition(member.id)
  return definition.kind === 'enum' && enumStyle(definition, lens.options) === 'enum' ? member : undefined
}
