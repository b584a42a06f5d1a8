/** A default is sent without being validated, so the sent type must admit it. */

import { membersOf, union } from '../../../model/build.js'
import type { Json, Type } from '../../../model/types.js'
import { reachOf } from '../../declare/aliases.js'
import { entityOf } from '../../declare/entities.js'
import type { Context } from '../../declare/library.js'
import { leaves } from '../../declare/tags.js'
import { callOf, externalName, numberOf, resultOf, textOf, toJson } from '../../declare/values.js'
import type { Member } from '../../interpret/classes.js'
import { packageBehind } from '../../interpret/laziness.js'
import { Program, warn } from '../../interpret/program.js'
import { type Term, force } from '../../interpret/terms.js'
import { byDefault, optionsOf } from '../../interpret/unknown.js'
import { type Value, is } from '../../interpret/values.js'
import type { Expression } from '../../syntax/summary.js'
import { admitting } from '../constraints.js'
import type { FieldInfo } from './field-info.js'

const EMPTIES = new Map<string | undefined, Json>([
  ['builtins.list', []],
  ['builtins.set', []],
  ['builtins.dict', {}],
  ['builtins.str', ''],
])

const isEmpty = (node: Expression): boolean =>
  (node.kind === 'string' && node.value === '') || (node.kind === 'list' && node.items.length === 0)

const isFloat = (core: Term | undefined): boolean => externalName(core) === 'builtins.float'
const isFiniteValue = (value: Value | undefined): boolean =>
  typeof value !== 'number' || Number.isFinite(value)

/** The default, where it may break a limit or a format. */
function sentDefault({ core, given, assigned, metadata, settings }: FieldInfo): Json | undefined {
  const factory = settings.get('default_factory')
  if (!given) return factory && EMPTIES.get(externalName(factory))
  const made = given.node.kind === 'call' ? callOf(given) : undefined
  if (made?.name === 'decimal.Decimal') return textOf(made.args[0]) ?? numberOf(made.args[0])?.toString()
  if (isFloat(core) && !isFiniteValue(force(given))) return toJson(given)
  const matters = assigned || metadata[0] || given.node.kind === 'number' || isEmpty(given.node)
  return matters ? toJson(given) : undefined
}

/** As `os.getenv("X")` is where the variable is not set. What lies in an installed package is not read for this. */
export function mayBeNone({ given, settings }: FieldInfo): boolean {
  const factory = settings.get('default_factory')
  const isComputed = given && /^(call|name|attribute|conditional|binary)$/.test(given.node.kind)
  const value = isComputed
    ? packageBehind(given) === undefined && force(given)
    : factory?.node.kind === 'lambda' && resultOf(factory, [])
  return is(value, 'unknown') && (byDefault(value) === null || optionsOf(value).includes(null))
}

/** For each kind of literal, the kinds of type that it is surely no value of. */
const MISFITS: Partial<Record<Expression['kind'], RegExp>> = {
  string: /^(number|boolean|array|map)$/,
  list: /^(number|boolean|string|map)$/,
  dict: /^(number|boolean|string)$/,
}

/** As in `tags: dict = []`, which is most likely a slip, so the type stays as it is annotated. */
export function warnOfOtherKind(member: Member, type: Type, { given, metadata }: FieldInfo): void {
  if (!given || metadata.length > 0 || !MISFITS[given.node.kind]?.test(type.kind)) return
  const problem = `The default of ${member.owner.name}.${member.name} does not fit its type, and Pydantic sends it unchanged`
  warn('mismatched-default', member, `${problem}. Correct the default or the annotation.`)
}

const LIMITING = /^(typing\.Annotated$|pydantic\.|decimal\.|uuid\.)/

function isLimitedAlias(type: Type, program: Program): boolean {
  const entity = type.kind === 'ref' ? entityOf(program, type.id) : undefined
  return entity?.kind === 'variable' && [...reachOf(entity).names].some((name) => LIMITING.test(name))
}

/** An alias whose limits the default breaks is written out without them. */
export function admittingDefault(type: Type, info: FieldInfo, context: Context): Type {
  const sent = sentDefault(info)
  if (sent === undefined) return type
  const own = admitting(type, sent)
  if (!membersOf(own).some((each) => isLimitedAlias(each, context.program))) return own
  const opened = context.program.queries.quietly(() => leaves(own, context))
  const admitted = opened.map((each) => admitting(each, sent))
  return admitted.some((each, index) => each !== opened[index]) ? union(admitted) : own
}
