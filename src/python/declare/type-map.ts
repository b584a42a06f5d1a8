/** Applies the `typeMap` option. */

import { UNKNOWN } from '../../model/build.js'
import { messageOf } from '../../model/diagnostics.js'
import { groupBy } from '../../model/groups.js'
import { answersTo, lastPart } from '../../model/naming.js'
import type { Field, Type } from '../../model/types.js'
import { Class, type Member, mro } from '../interpret/classes.js'
import { callAt } from '../interpret/expressions.js'
import { findModule, memberOfModule } from '../interpret/imports.js'
import { Program, programOf, quietly } from '../interpret/program.js'
import { Scope } from '../interpret/scopes.js'
import { trial } from '../interpret/tasks.js'
import { Term, force, originOf, siteOf, termAt } from '../interpret/terms.js'
import { type External, is } from '../interpret/values.js'
import type { MappedType, Mapping, PythonAttribute, PythonType, TypeMapper } from '../options.js'
import { memo } from '../query/memo.js'
import { resolve } from './aliases.js'
import { convert } from './convert.js'
import { type Entity, pathOf, qualifiedName } from './entities.js'
import type { Context } from './library.js'
import { argumentText, typeFromText } from './type-text.js'
import { toJson } from './values.js'

type Named = Entity | External
type Table = Readonly<Record<string, Mapping | TypeMapper>>

const labelOf = (symbol: Named): string =>
  symbol.kind === 'external' ? symbol.name.replace(/^builtins\./, '') : qualifiedName(symbol)

/** The keys of `typeMap` by the name that they end in, the longest first. `undefined` if it maps nothing. */
function indexOf({ options: { typeMap } }: Program): {
  readonly keys: ReadonlyMap<string, readonly string[]>
  readonly used: boolean
} {
  const keys = groupBy(
    Object.keys(typeMap).toSorted((a, b) => b.length - a.length),
    lastPart,
  )
  return { keys, used: typeof typeMap === 'function' || keys.size > 0 }
}

export const mapsTypes = (program: Program): boolean => program.state(indexOf).used

const keysEndingIn = ({ module }: Scope, name: string): readonly string[] =>
  module.program.state(indexOf).keys.get(name) ?? []

/** A key may name the place of the definition, or any place from which it can be imported. */
function keyNames(key: string, symbol: Named, scope: Scope): boolean {
  const { module } = scope
  if (symbol.kind === 'external') {
    const name = module.program.natives.canonical(key)
    return (
      name === symbol.name ||
      `builtins.${key}` === symbol.name ||
      (!symbol.known && symbol.name.endsWith(`.${key}`))
    )
  }
  if (answersTo(key, symbol.scope.module.file, pathOf(symbol))) return true
  if (!key.endsWith(`.${symbol.name}`)) return false
  const parent = findModule(module, key.slice(0, key.lastIndexOf('.')))
  const at = siteOf(symbol)
  const slot =
    parent.kind === 'module' ? quietly(at, () => memberOfModule(parent, symbol.name, at)) : undefined
  return slot !== undefined && resolve(termAt(at, slot)).target === symbol
}

/** Like `keyNames`, and notes for `sortOut` whether a key that has the right name has the right module too. */
function tryKey(key: string, named: string, symbol: Named, scope: Scope): boolean {
  const { queries, natives } = scope.module.program
  const matches = keyNames(named, symbol, scope)
  const head = `typeMap: "${key}"`
  if (matches) queries.report({ severity: 'info', code: 'unused-option', message: head })
  else if (lastPart(named) === lastPart(symbol.name) && !natives.covers(named)) {
    const meant = labelOf(symbol) + key.slice(named.length)
    const message = `${head} matches no type that is used. Did you mean "${meant}"?`
    queries.report({ severity: 'warning', code: 'unused-option', message })
  }
  return matches
}

function entryFor(table: Table, symbol: Named, scope: Scope): Mapping | TypeMapper | undefined {
  const key = keysEndingIn(scope, lastPart(symbol.name)).find((each) => tryKey(each, each, symbol, scope))
  return key === undefined ? undefined : table[key]
}

function ancestorsOf(cls: Class): Named[] {
  const order = mro(cls)
  const externals = order.flatMap(({ bases }) =>
    bases.flatMap(({ target }) => (target.kind === 'external' ? [target] : [])),
  )
  return [...order.slice(1), ...externals]
}

export const ancestorNames = (cls: Class): string[] => [...new Set(ancestorsOf(cls).map(labelOf))]

function describeArgument(term: Term): unknown {
  const value = force(term)
  return is(value, 'class') || is(value, 'external') ? labelOf(value) : toJson(value)
}

/** The call as it is written, since an object of a class whose source is read does not keep its arguments. */
function describeAttribute(name: string, value: Term): PythonAttribute {
  const { node, scope } = value.node.kind === 'call' ? value : originOf(value)
  const call = node.kind === 'call' ? trial(value, () => callAt(node, scope)) : undefined
  const callee = node.kind === 'call' ? force(new Term(node.callee, scope)) : undefined
  const { args = [], keywords = [] } = call && 'args' in call ? call : {}
  return {
    name,
    call: is(callee, 'class') || is(callee, 'external') ? labelOf(callee) : undefined,
    args: args.map(describeArgument),
    keywords: Object.fromEntries([...keywords].map(([key, term]) => [key, describeArgument(term)])),
  }
}

const attributesOf = memo((cls: Class): PythonAttribute[] => {
  const assigned = mro(cls)
    .toReversed()
    .flatMap(({ attributes }) =>
      attributes.flatMap(({ name, value }) => (value ? [[name, value] as const] : [])),
    )
  return [...new Map(assigned)].map(([name, value]) => describeAttribute(name, value))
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

function ask(mapper: TypeMapper, type: PythonType, { module }: Scope): Mapping | undefined {
  let problem: string
  try {
    const answer: unknown = mapper(type)
    if (answer === undefined || answer === null || isMapping(answer)) return answer ?? undefined
    problem = 'returned neither a type, { type, from }, { fields } nor undefined'
  } catch (error) {
    problem = `threw: ${messageOf(error)}`
  }
  module.program.queries.report({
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
function find(symbol: Named, terms: readonly Term[], scope: Scope, context?: Context): Found | undefined {
  const { program } = scope.module
  if (!mapsTypes(program)) return undefined
  const { typeMap, root } = program.options
  // `Literal[…]` and `Optional[…]` are syntax rather than types.
  if (
    symbol.kind === 'external' &&
    symbol.name.startsWith('typing.') &&
    program.rules.forms.has(symbol.name)
  ) {
    return undefined
  }
  const cls = symbol.kind === 'class' ? symbol : undefined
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
      ? ask(
          entry,
          {
            name: labelOf(symbol),
            // Reading nested arguments here as well as below would double the work at each level.
            args: terms.map((term, index) =>
              context && term.node.kind === 'name'
                ? argumentText(
                    quietly(term, () => convert(term, context)),
                    index,
                  )
                : `$${index}`,
            ),
            bases: cls ? ancestorNames(cls) : [],
            attributes: cls ? quietly(cls, () => attributesOf(cls)) : [],
            view: context?.view ?? 'output',
          },
          scope,
        )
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
  symbol: Named,
  args: readonly Term[],
  scope: Scope,
  context?: Context,
): Type | undefined {
  const found = find(symbol, args, scope, context)
  return found && !hasFields(found.mapping) ? found.typeOf(found.mapping) : undefined
}

export function mappedFields(
  symbol: Named,
  args: readonly Term[],
  scope: Scope,
  context?: Context,
): Field[] | undefined {
  const found = find(symbol, args, scope, context)
  if (!found || !hasFields(found.mapping)) return undefined
  return Object.entries(found.mapping.fields).map(([key, mapped]) => fieldFrom(key, found.typeOf(mapped)))
}

export const hasMappedFields = (symbol: Class): boolean =>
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
export function mapsFieldsOf(symbol: Class): boolean {
  const { typeMap } = programOf(symbol).options
  return (
    typeof typeMap === 'object' && Object.keys(typeMap).some((key) => key.split('.').at(-2) === symbol.name)
  )
}

/** The type for a key such as `shop.models.Order.total`, which may name the class or an ancestor. */
export function mappedField({ name, owner, scope }: Member, cls: Class, { view }: Context): Type | undefined {
  const { typeMap, root } = scope.module.program.options
  if (typeof typeMap === 'function') return undefined
  for (const key of keysEndingIn(scope, name)) {
    const line = mro(cls)
    const holders = line.slice(0, line.indexOf(owner) + 1)
    if (key === name || !holders.some((symbol) => tryKey(key, key.slice(0, -name.length - 1), symbol, scope)))
      continue
    const entry = typeMap[key]
    const mapping =
      typeof entry === 'function'
        ? ask(entry, { name: key, args: [], bases: [], attributes: [], view }, scope)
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
