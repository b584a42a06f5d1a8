/** Applies the `typeMap` option. */

import { UNKNOWN } from '../../model/build.js'
import { messageOf } from '../../model/diagnostics.js'
import { answersTo } from '../../model/naming.js'
import type { Field, Type } from '../../model/types.js'
import { evaluate } from '../evaluate/evaluate.js'
import { toJson } from '../evaluate/values.js'
import type { MappedType, Mapping, PythonAttribute, PythonType, TypeMapper } from '../options.js'
import type { Member } from '../resolve/bodies.js'
import { directCall } from '../resolve/calls.js'
import { type Class, classOf, mro, perClass } from '../resolve/classes.js'
import { findModule, memberOfModule } from '../resolve/imports.js'
import { quietly, report } from '../resolve/memo.js'
import { meaning } from '../resolve/names.js'
import {
  type Entity,
  type External,
  type Scope,
  type Symbol,
  type Term,
  pathOf,
  qualifiedName,
} from '../resolve/symbols.js'
import { convert } from './convert.js'
import type { Context } from './library.js'
import { argumentText, typeFromText } from './type-text.js'

type Named = Entity | External
type Table = Readonly<Record<string, Mapping | TypeMapper>>

const isNamed = (symbol: Symbol): symbol is Named =>
  symbol.kind === 'external' || symbol.kind === 'class' || symbol.kind === 'variable'
const nameOf = (symbol: Named): string =>
  symbol.kind === 'external' ? symbol.name.replace(/^builtins\./, '') : qualifiedName(symbol)
const lastPart = (dotted: string): string => dotted.slice(dotted.lastIndexOf('.') + 1)

const indexes = new WeakMap<Table, Map<string, string[]>>()

/** The keys by the name that they end in, the longest first. */
function indexOf(table: Table): ReadonlyMap<string, readonly string[]> {
  let index = indexes.get(table)
  if (!index) {
    index = new Map()
    for (const key of Object.keys(table).toSorted((a, b) => b.length - a.length)) {
      index.set(lastPart(key), [...(index.get(lastPart(key)) ?? []), key])
    }
    indexes.set(table, index)
  }
  return index
}

const keysEndingIn = (table: Table, name: string): readonly string[] => indexOf(table).get(name) ?? []

/** A key may name the place of the definition, or any place from which it can be imported. */
function keyNames(key: string, symbol: Named, { module }: Scope): boolean {
  if (symbol.kind === 'external') {
    const name = module.world.libraries.canonical(key)
    return (
      name === symbol.name ||
      `builtins.${key}` === symbol.name ||
      (!symbol.known && symbol.name.endsWith(`.${key}`))
    )
  }
  if (answersTo(key, symbol.scope.module.file, pathOf(symbol))) return true
  if (!key.endsWith(`.${symbol.name}`)) return false
  const parent = findModule(module, key.slice(0, key.lastIndexOf('.')))
  return quietly(() => memberOfModule(module.world, parent, symbol.name)) === symbol
}

function entryFor(table: Table, symbol: Named, scope: Scope): Mapping | TypeMapper | undefined {
  const key = keysEndingIn(table, lastPart(symbol.name)).find((each) => keyNames(each, symbol, scope))
  return key === undefined ? undefined : table[key]
}

function ancestorsOf(cls: Class): Named[] {
  const order = mro(cls)
  const externals = order.flatMap(({ bases }) =>
    bases.flatMap(({ target }) => (target.kind === 'external' ? [target] : [])),
  )
  return [...order.slice(1).map(({ symbol }) => symbol), ...externals]
}

export const ancestorNames = (cls: Class): string[] => [...new Set(ancestorsOf(cls).map(nameOf))]

function describeArgument(term: Term): unknown {
  const symbol = meaning(term)
  if (symbol.kind === 'class' || symbol.kind === 'external') return nameOf(symbol)
  return toJson(evaluate(term))
}

const attributesOf = perClass((cls): PythonAttribute[] => {
  const assigned = mro(cls)
    .toReversed()
    .flatMap(({ attributes }) => attributes.filter(({ value }) => value))
  return [...new Map(assigned.map((attribute) => [attribute.name, attribute.value]))].map(([name, value]) => {
    const call = value && directCall(value)
    return {
      name,
      call: call && isNamed(call.callee) ? nameOf(call.callee) : undefined,
      args: call?.args.map(describeArgument) ?? [],
      keywords: Object.fromEntries(
        [...(call?.keywords ?? [])].map(([key, term]) => [key, describeArgument(term)]),
      ),
    }
  })
})

function isMappedType(value: unknown): value is MappedType {
  const text = typeof value === 'object' && value !== null && 'type' in value ? value.type : value
  return typeof text === 'string' && text.trim() !== ''
}

function isMapping(value: unknown): value is Mapping {
  if (typeof value !== 'object' || value === null || !('fields' in value)) return isMappedType(value)
  return (
    typeof value.fields === 'object' &&
    value.fields !== null &&
    Object.values(value.fields).every(isMappedType)
  )
}

function ask(mapper: TypeMapper, type: PythonType): Mapping | undefined {
  let problem: string
  try {
    const answer: unknown = mapper(type)
    if (answer === undefined || answer === null || isMapping(answer)) return answer ?? undefined
    problem = 'returned neither a type, { type, from }, { fields } nor undefined'
  } catch (error) {
    problem = `threw: ${messageOf(error)}`
  }
  report({
    severity: 'error',
    code: 'bad-callback',
    message: `For ${type.name}, the typeMap function ${problem}`,
  })
  return undefined
}

interface Found {
  readonly mapping: Mapping
  readonly typeOf: (mapped: MappedType) => Type
}

/** Without a context the arguments are not read, which is enough to tell whether there is a mapping. */
function find(symbol: Symbol, terms: readonly Term[], scope: Scope, context?: Context): Found | undefined {
  const { mapsTypes, options } = scope.module.world
  if (!mapsTypes || !isNamed(symbol)) return undefined
  const { typeMap, root } = options
  // `Literal[…]` and `Optional[…]` are syntax rather than types.
  if (
    symbol.kind === 'external' &&
    symbol.name.startsWith('typing.') &&
    scope.module.world.libraries.forms.has(symbol.name)
  ) {
    return undefined
  }
  const cls = classOf(symbol)
  let entry = typeof typeMap === 'function' ? typeMap : entryFor(typeMap, symbol, scope)
  if (
    !entry &&
    cls &&
    typeof typeMap === 'object' &&
    Object.values(typeMap).some((each) => typeof each === 'function')
  ) {
    // A function that is given for a base is asked about its descendants too.
    entry = ancestorsOf(cls)
      .map((ancestor) => entryFor(typeMap, ancestor, scope))
      .find((each) => typeof each === 'function')
  }
  if (!entry) return undefined
  const read = (): Type[] => terms.map((term) => (context ? convert(term, context) : UNKNOWN))
  const mapping =
    typeof entry === 'function'
      ? ask(entry, {
          name: nameOf(symbol),
          // Reading nested arguments here as well as below would double the work at each level.
          args: terms.map((term, index) =>
            context && term.node.kind === 'name'
              ? argumentText(
                  quietly(() => convert(term, context)),
                  index,
                )
              : `$${index}`,
          ),
          bases: cls ? ancestorNames(cls) : [],
          attributes: cls ? quietly(() => attributesOf(cls)) : [],
          view: context?.view ?? 'output',
        })
      : entry
  const usesArguments = (mapped: MappedType): boolean =>
    /\$\d/.test(typeof mapped === 'string' ? mapped : mapped.type)
  if (!mapping) return undefined
  return { mapping, typeOf: (mapped) => typeFromText(mapped, usesArguments(mapped) ? read() : [], root) }
}

const hasFields = (mapping: Mapping): mapping is Extract<Mapping, { fields: unknown }> =>
  typeof mapping === 'object' && 'fields' in mapping

function fieldFrom(written: string, type: Type): Field {
  const key = written.replace(/\?$/, '')
  return { key, name: key, type, optional: key !== written }
}

export function mappedType(
  symbol: Symbol,
  args: readonly Term[],
  scope: Scope,
  context?: Context,
): Type | undefined {
  const found = find(symbol, args, scope, context)
  return found && !hasFields(found.mapping) ? found.typeOf(found.mapping) : undefined
}

export function mappedFields(
  symbol: Symbol,
  args: readonly Term[],
  scope: Scope,
  context?: Context,
): Field[] | undefined {
  const found = find(symbol, args, scope, context)
  if (!found || !hasFields(found.mapping)) return undefined
  return Object.entries(found.mapping.fields).map(([key, mapped]) => fieldFrom(key, found.typeOf(mapped)))
}

export const hasMappedFields = ({ symbol }: Class): boolean =>
  mappedFields(symbol, [], symbol.scope) !== undefined

export function mappedObject(
  symbol: External,
  args: readonly Term[],
  scope: Scope,
  context: Context,
): Type | undefined {
  const fields = mappedFields(symbol, args, scope, context)
  return fields && { kind: 'object', fields }
}

/** Whether some key may name a field by way of this class. */
export function mapsFieldsOf({ symbol }: Class): boolean {
  const { typeMap } = symbol.scope.module.world.options
  return (
    typeof typeMap === 'object' && Object.keys(typeMap).some((key) => key.split('.').at(-2) === symbol.name)
  )
}

/** The type for a key such as `shop.models.Order.total`, which may name the class or an ancestor. */
export function mappedField({ name, owner, scope }: Member, cls: Class, { view }: Context): Type | undefined {
  const { typeMap, root } = scope.module.world.options
  if (typeof typeMap === 'function') return undefined
  for (const key of keysEndingIn(typeMap, name)) {
    const line = mro(cls)
    const holders = line.slice(0, line.indexOf(owner) + 1)
    if (
      key === name ||
      !holders.some(({ symbol }) => keyNames(key.slice(0, -name.length - 1), symbol, scope))
    )
      continue
    const entry = typeMap[key]
    const mapping =
      typeof entry === 'function'
        ? ask(entry, { name: key, args: [], bases: [], attributes: [], view })
        : entry
    if (!mapping) continue
    if (!hasFields(mapping)) return typeFromText(mapping, [], root)
    const fields = Object.entries(mapping.fields).map(([written, mapped]) =>
      fieldFrom(written, typeFromText(mapped, [], root)),
    )
    return { kind: 'object', fields }
  }
  return undefined
}
