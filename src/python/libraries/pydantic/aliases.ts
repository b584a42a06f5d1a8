/** The key under which Pydantic sends or accepts a field. */

import { UNKNOWN } from '../../../model/build.js'
import type { View } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import type { Context, Library } from '../../declare/library.js'
import type { Draft } from '../../declare/records.js'
import { callOf, flagOf, isNone, numberOf, plainOf, resultOf, toJson } from '../../declare/values.js'
import { capitalize, title } from '../../interpret/builtins/strings.js'
import { Class, mro } from '../../interpret/classes.js'
import { positionOf, programOf, spell, warn } from '../../interpret/program.js'
import { Term, force } from '../../interpret/terms.js'
import { type Slot, type Value, argument, is } from '../../interpret/values.js'
import { memo, memoByText } from '../../query/memo.js'
import { onText } from '../humps.js'
import { type Config, configIn, configOf } from './config.js'

/** A key, and then the keys and indexes that lead to the value inside it. */
export type Path = readonly [key: string, ...inside: (string | number)[]]

export function warnOfAlias(term: Term): void {
  // That option is how the user says what the generator does.
  if (term.scope.module.program.options.fieldCase === 'camel') return
  const what = spell(term.node) === '…' ? `the alias on line ${positionOf(term).line}` : spell(term.node)
  const remedy = "Set fieldCase: 'camel' if that is what it does, or give the fields literal aliases."
  warn(
    'dynamic-alias',
    term,
    `Cannot work out which keys ${what} gives, so the Python names are used. ${remedy}`,
  )
}

/** `AliasPath` is a list of steps, and `AliasChoices` its first choice that is a plain key. */
function pathIn(slot: Slot | undefined): Path | undefined {
  const value = plainOf(slot)
  if (typeof value === 'string') return [value]
  if (!is(value, 'instance')) return undefined
  if (value.name === 'pydantic.AliasChoices') {
    const choices = value.args.map(pathIn)
    return choices.find((each) => each?.length === 1) ?? choices[0]
  }
  const [key, ...inside] = value.name === 'pydantic.AliasPath' ? value.args.map(toJson) : []
  return typeof key === 'string' &&
    inside.every((step) => typeof step === 'string' || typeof step === 'number')
    ? [key, ...inside]
    : undefined
}

/** A backend has the same names in many classes, and asks for each in two views. */
const generated = memo((generator: Term) =>
  memoByText(programOf(generator).queries, (name): Value => resultOf(generator, [name])),
)

const generates = (config: Config): boolean =>
  config.has('alias_generator') && !isNone(config.get('alias_generator'))

/** The function that a config has for a view, if any. */
function generatorOf(config: Config, view: View): Term | undefined {
  const term = config.get('alias_generator')
  const call = term && callOf(term)
  if (call?.name !== 'pydantic.AliasGenerator') return isNone(term) ? undefined : term
  const special =
    view === 'input' ? argument(call, 1, 'validation_alias') : argument(call, 2, 'serialization_alias')
  return [special, argument(call, 0, 'alias')].find((each) => each && !isNone(each))
}

/**
 * The config whose generator names a field. One with an alias for the other view only has this
 * view's filled in once, by the first generator on its way down from `owner`, and then keeps it.
 * Any other keeps its last alias where a class switches the generator off.
 */
export function namingConfig(
  settings: ReadonlyMap<string, Term>,
  owner: Class,
  cls: Class,
  context: Context,
): Config {
  const config = configIn(cls, context)
  const aliased = settings.has('validation_alias') !== settings.has('serialization_alias')
  const yields = (numberOf(settings.get('alias_priority')) ?? (aliased ? 2 : 1)) <= 1
  if (yields && !isNone(config.get('alias_generator'))) return config
  const configs = mro(cls)
    .filter((each) => mro(each).includes(owner))
    .map(configOf)
  const holder = yields
    ? configs.find(generates)
    : configs.findLast((each) => generatorOf(each, context.view))
  const kept = holder?.get('alias_generator')
  return kept ? new Map([...config, ['alias_generator', kept]]) : config
}

/** Gives the path of a field with these settings, or `undefined` when no alias speaks for it. */
export type Aliaser = (name: string, settings: ReadonlyMap<string, Term>) => Path | undefined

export function aliaserOf(config: Config, view: View): Aliaser {
  if (view === 'input' && flagOf(config.get('validate_by_alias')) === false) return () => undefined
  const keyword = view === 'input' ? 'validation_alias' : 'serialization_alias'
  const hasGenerator = generates(config)
  const generator = hasGenerator ? generatorOf(config, view) : undefined
  return (name, settings) => {
    const explicit = settings.get(keyword)
    const holds = explicit && !(hasGenerator && (numberOf(settings.get('alias_priority')) ?? 2) <= 1)
    const source = holds ? explicit : generator
    if (!source) return undefined
    const value = holds ? force(source) : generated(source)(name)
    const path = pathIn(value)
    if (!path && value !== null) warnOfAlias(source)
    return path
  }
}

/** Puts a field where its path leads: `AliasPath("names", 1)` is the second item of `names`. */
export function placeAt(field: Draft, path: Path): void {
  const { optional } = field
  field.key = path[0]
  if (path.length === 1) return
  field.type = path.slice(1).reduceRight((inner: Type, step): Type => {
    if (typeof step === 'string')
      return { kind: 'object', fields: [{ key: step, name: step, type: inner, optional }] }
    const skipped = Array.from({ length: Math.min(step < 0 ? -step - 1 : step, 1000) }, () => ({
      type: UNKNOWN,
      optional,
    }))
    const rest = { type: UNKNOWN, rest: true }
    const fromEnd = [rest, { type: inner }, ...skipped.map(() => ({ type: UNKNOWN }))]
    return { kind: 'tuple', elements: step < 0 ? fromEnd : [...skipped, { type: inner, optional }, rest] }
  }, field.type)
}

const toPascal = (name: string): string => title(name).replace(/(?<=[\dA-Za-z])_(?=[\dA-Z])/g, '')

function toCamel(name: string): string {
  const isCamel = /^[a-z][\dA-Za-z]*$/.test(name) && !/\d[a-z]/.test(name)
  return isCamel ? name : toPascal(name).replace(/^_*[A-Z]/, (start) => start.toLowerCase())
}

const toSnake = (name: string): string =>
  name.replace(/(?<=[A-Z])(?=[A-Z][a-z])|(?<=[\da-z])(?=[A-Z])|(?<=[a-z])(?=\d)|-/g, '_').toLowerCase()

const oldToCamel = (name: string): string => name.split('_').map(capitalize).join('')

export const ALIAS_GENERATORS: NonNullable<Library['functions']> = {
  'pydantic.to_pascal': onText(toPascal),
  'pydantic.to_camel': onText(toCamel),
  'pydantic.to_snake': onText(toSnake),
  'pydantic.utils.to_camel': onText(oldToCamel),
  'pydantic.utils.to_lower_camel': onText((name) =>
    oldToCamel(name).replace(/^./, (first) => first.toLowerCase()),
  ),
}
