/** What a serializer returns: by its annotation, or else by following it with an argument of which only the type is known. */

import { UNKNOWN, membersOf, union } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import type { Context } from '../../declare/library.js'
import { anyObject } from '../../infer/annotations.js'
import { PYDANTIC_ENCODER, jsonOf } from '../../infer/json.js'
import { duringRequest } from '../../infer/request.js'
import { AS_HELD, AS_JSON, type DumpMode, ORIGINS, valueOfType } from '../../infer/wire-types.js'
import { invoke } from '../../interpret/calls.js'
import { writtenParameters } from '../../interpret/functions.js'
import { programOf, quietly, warn } from '../../interpret/program.js'
import { lazily } from '../../interpret/requests.js'
import { type Signature, signatureOf } from '../../interpret/signatures.js'
import { trial } from '../../interpret/tasks.js'
import { type Term, force } from '../../interpret/terms.js'
import { typed, unknown } from '../../interpret/unknown.js'
import { type Place, type Slot, type Value, is, native } from '../../interpret/values.js'
import { SECRET_TEXT } from './types.js'

export function allKnown(types: readonly (Type | undefined)[]): Type | undefined {
  return types.length > 0 && types.every((type) => type !== undefined) ? union(types) : undefined
}

/** What a serializer is given: the value, and in a wrapping one the handler that dumps it as usual. */
export interface Input {
  type(): Type
  readonly wraps?: boolean
  /** The class of the value, whose properties say what they return. */
  readonly of?: Value
  /** The value is the model itself. */
  readonly isSelf?: boolean
}

function valueIn(type: Type, form: DumpMode, at: Term): Slot {
  if (membersOf(type).includes(SECRET_TEXT)) return { ...typed(at, type), cls: 'pydantic.SecretStr' }
  const slot = lazily(at, () => valueOfType(type, form, at))
  ORIGINS.set(slot, { type, form })
  return slot
}

/** A serializer may dump a model whose own serializer leads back to it. */
const beingFollowed = (): Set<Value> => new Set()

function followedType(fn: Term, input: Input | undefined): Type | undefined {
  const given = input && quietly(fn, () => input.type())
  const make = (form: DumpMode): Slot => {
    if (is(input?.of, 'class')) return anyObject(input.of, fn, { exact: true })
    if (!given || input.of) return unknown(fn)
    return input.isSelf ? typed(fn, given) : valueIn(given, form, fn)
  }
  const target = force(fn)
  const running = programOf(fn).state(beingFollowed)
  if (running.has(target)) return undefined
  const own = is(target, 'function') ? target : undefined
  const params = own ? writtenParameters(own).filter((each) => !each.default && each.kind !== '**') : []
  const owner = own?.scope.home.body?.cls
  const takesSelf = params[0]?.name === 'self' || own?.role === 'classmethod'
  const follow = (): Type => {
    const self = !owner ? unknown(fn) : own.role === 'classmethod' ? owner : anyObject(owner, fn)
    const args = [
      ...(takesSelf ? [self] : []),
      ...(input && !(takesSelf && input.isSelf) ? [make(AS_HELD)] : []),
      ...(input?.wraps ? [native(() => make(AS_JSON))] : []),
    ]
    const result = invoke(target, [...args, ...params.slice(args.length).map(() => unknown(fn))], fn)
    return jsonOf([result], PYDANTIC_ENCODER, fn, own)
  }
  let type: Type | undefined
  running.add(target)
  try {
    type = duringRequest(fn, { handlers: [target] }, follow)
  } finally {
    running.delete(target)
  }
  if (type?.kind === 'never' || type?.kind === 'unknown') return undefined
  // What is done to the dump of a whole model is followed key by key, in `edited-dumps.ts`.
  if (input?.isSelf && (type?.kind === 'map' || (type?.kind === 'object' && type.extra))) return undefined
  // What is wrong with the input's type matters only if that is passed on.
  if (
    type &&
    given &&
    membersOf(given).some((each) => each.kind !== 'null' && membersOf(type).includes(each))
  )
    input.type()
  return type
}

export function knownReturnType(fn: Term, context: Context, input?: Input): Type | undefined {
  const value = force(fn)
  const callable = is(value, 'function') || is(value, 'method') || is(value, 'unknown')
  const returns = callable
    ? (trial(fn, () => signatureOf(value, fn)) as Partial<Signature>).returns
    : undefined
  return returns ? convert(returns, context) : followedType(fn, input)
}

export function warnOfUntyped(place: Place, what: string, outcome = 'the type is unknown'): void {
  warn(
    'untyped-serializer',
    place,
    `Cannot work out what ${what} returns, so ${outcome}. Annotate its return type, or pass return_type.`,
  )
}

export function returnType(fn: Term, what: string, context: Context, input?: Input): Type {
  const type = knownReturnType(fn, context, input)
  if (!type) warnOfUntyped(fn, what)
  return type ?? UNKNOWN
}
