/** Follows a wrapping `model_serializer` that drops or adds keys in the dict that its handler gives. */

import { NULL, membersOf, union } from '../../../model/build.js'
import type { Field, Type } from '../../../model/types.js'
import type { Context } from '../../declare/library.js'
import { flatFields } from '../../declare/records.js'
import { leaves } from '../../declare/tags.js'
import { PYDANTIC_ENCODER, jsonOf } from '../../infer/json.js'
import { duringRequest } from '../../infer/request.js'
import { invoke } from '../../interpret/calls.js'
import type { Class } from '../../interpret/classes.js'
import { dictOf } from '../../interpret/heap.js'
import { writtenParameters } from '../../interpret/functions.js'
import { type Term, force } from '../../interpret/terms.js'
import { isBlank, optionsOf, present, typed, unknown } from '../../interpret/unknown.js'
import { type Slot, is, isAbsent, native } from '../../interpret/values.js'

interface Sent {
  /** `undefined` if it cannot be worked out. */
  readonly type: Type | undefined
  readonly optional: boolean
}

/** The `SerializationInfo` of a dump to JSON. */
const infoAt = (at: Term): Slot => ({
  ...unknown(at, 'library'),
  attribute: (name) => (name === 'mode' ? 'json' : name === 'mode_is_json' ? native(() => true) : undefined),
})

/** The keys that the serializer returns when the handler gives these values. */
function sentFor(fn: Term, dump: readonly (readonly [string, Slot])[]): Map<string, Sent> | undefined {
  const sent = new Map<string, Sent>()
  const target = force(fn)
  const isWhole = duringRequest(fn, { handlers: [target], isThorough: true }, () => {
    const handler = native((site) => dictOf(site, dump))
    const params = is(target, 'function') ? writtenParameters(target) : []
    const args = params.map((_, index) => [unknown(fn), handler][index] ?? infoAt(fn))
    const result = force(invoke(target, args, fn))
    if (!is(result, 'dict')) return false
    for (const [key, slot] of result.entries.values()) {
      if (typeof key !== 'string') return false
      const value = force(present(slot))
      const type = optionsOf(value).some(isBlank) ? undefined : jsonOf([value], PYDANTIC_ENCODER, fn)
      sent.set(key, { type, optional: isAbsent(slot) })
    }
    return true
  })
  return isWhole ? sent : undefined
}

/** It is followed twice: with a value in every field, and with `None` in each that may have it. */
export function editedFields(fn: Term, cls: Class, context: Context): Field[] | undefined {
  const fields = new Map(flatFields(cls, context).map((field) => [field.key, field]))
  const mayBeNull = ({ type }: Field): boolean =>
    leaves(type, context).some(({ kind }) => kind === 'null' || kind === 'unknown')
  const filled = ({ type }: Field): Slot => ({
    ...typed(fn, union(membersOf(type).filter((each) => each !== NULL))),
    isNotNone: true,
  })
  const runs = [false, true].flatMap(
    (blank) =>
      sentFor(
        fn,
        [...fields].map(([key, field]) => [key, blank && mayBeNull(field) ? null : filled(field)]),
      ) ?? [],
  )
  if (runs.length < 2) return undefined
  const edited: Field[] = []
  for (const key of new Set(runs.flatMap((run) => [...run.keys()]))) {
    const found = runs.flatMap((run) => run.get(key) ?? [])
    const types = found.flatMap(({ type }) => type ?? [])
    if (types.length < found.length) return undefined
    const usual = fields.get(key)
    const optional = !!usual?.optional || found.length < runs.length || found.some((each) => each.optional)
    edited.push({ name: key, ...usual, key, type: union(types), optional })
  }
  return edited
}
