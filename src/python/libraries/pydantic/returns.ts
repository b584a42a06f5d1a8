/** What a serializer returns: by its annotation, or else by following it with an argument of which only the type is known. */

import { BOOLEAN, FLOAT, INTEGER, NULL, STRING, UNKNOWN, membersOf, union } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { kindOf } from '../../declare/kinds.js'
import type { Context } from '../../declare/library.js'
import { classBehind } from '../../declare/tags.js'
import { TEXT_METHODS } from '../../interpret/builtins/methods.js'
import { call, callWith } from '../../interpret/calls.js'
import { Class, findMember } from '../../interpret/classes.js'
import { returnsOf, writtenParameters } from '../../interpret/functions.js'
import { programOf, quietly, warn } from '../../interpret/program.js'
import { type Signature, signatureOf } from '../../interpret/signatures.js'
import { trial } from '../../interpret/tasks.js'
import { Term, force } from '../../interpret/terms.js'
import { optionsOf, typed, unknown } from '../../interpret/unknown.js'
import {
  type Place,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  native,
} from '../../interpret/values.js'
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

const withoutNull = (type: Type): Type =>
  type.kind === 'union' ? union(type.members.filter(({ kind }) => kind !== 'null')) : type

/** With the `name` and the `value` of an enum's member, the `hex` of a UUID, and the text of a secret. */
function valueOfType(whole: Type, at: Site): Unknown {
  const type = withoutNull(whole)
  const attribute = (name: string): Slot | undefined => {
    if (name === 'get_secret_value') return type === SECRET_TEXT ? native(() => typed(at, STRING)) : undefined
    if (type.kind === 'string') return name === 'hex' ? typed(at, STRING) : undefined
    const cls = classBehind(type, programOf(at))
    if (!cls || !kindOf(cls).isEnum) return undefined
    return name === 'name' ? typed(at, STRING) : name === 'value' ? typed(at, type) : undefined
  }
  return { ...typed(at, whole), attribute }
}

const objectOfClass = (cls: Class, at: Site, context: Context): Unknown => ({
  ...unknown(at, 'input'),
  attribute(name) {
    const getter = force(findMember(cls, name)?.value)
    const returns = is(getter, 'function') && getter.role === 'property' ? returnsOf(getter) : undefined
    return returns && typed(at, convert(returns, context))
  },
})

const SCALARS: Partial<Record<string, Type>> = {
  string: STRING,
  bigint: INTEGER,
  number: FLOAT,
  boolean: BOOLEAN,
}

function typeOfResult(value: Value): Type | undefined {
  if (value === null) return NULL
  if (is(value, 'unknown'))
    return (
      value.type ??
      (value.options &&
        allKnown(optionsOf(value).map((each) => (is(each, 'unknown') ? each.type : typeOfResult(each)))))
    )
  // As in `datetime.isoformat(value)`.
  return is(value, 'instance')
    ? TEXT_METHODS.get(value.name?.replace(/.*\./, '') ?? '')
    : SCALARS[typeof value]
}

/** A serializer that takes more is too involved for its result to have one type. */
const ALLOWANCE = { steps: 1_000, guesses: 20 }

function followedType(fn: Term, context: Context, input: Input | undefined): Type | undefined {
  const given = input && quietly(fn, () => input.type())
  const make = (): Slot =>
    is(input?.of, 'class')
      ? objectOfClass(input.of, fn, context)
      : given && !input.of
        ? valueOfType(given, fn)
        : unknown(fn, 'input')
  const result = trial(fn, () => {
    const target = force(fn)
    const params = is(target, 'function')
      ? writtenParameters(target).filter((each) => !each.default && each.kind !== '**')
      : []
    const skipsFirst =
      !input?.isSelf &&
      (params[0]?.name === 'self' || (is(target, 'function') && target.role === 'classmethod'))
    const args = [
      ...(skipsFirst ? [unknown(fn, 'input')] : []),
      make(),
      ...(input?.wraps ? [native(make)] : []),
    ]
    const site = callWith(fn, [...args, ...params.slice(args.length).map(() => unknown(fn, 'input'))])
    return programOf(fn).budget.share(ALLOWANCE, () => force(call(target, site)))
  })
  const type = typeOfResult(result)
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
  return returns ? convert(returns, context) : followedType(fn, context, input)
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
