/**
 * Models as `response_model_exclude_unset` and its kin send them. These options reach into nested
 * and recursive models, so each model that they change gets a declaration of its own.
 */

import { STRING, UNKNOWN, sameType, typeOfValue, union } from '../../model/build.js'
import type { Declaration, Definition, EnumShape, View } from '../../model/declarations.js'
import type { Field, Type } from '../../model/types.js'
import { allFields, children, mapChildren, referencesIn, typesOf } from '../../model/walk.js'
import { declare } from '../declare/declarations.js'
import { type Entity, entityOf, idOf } from '../declare/entities.js'
import { kindOf } from '../declare/kinds.js'
import { flagOf } from '../declare/values.js'
import { attributeOf } from '../interpret/attributes.js'
import { Program, programOf } from '../interpret/program.js'
import { trial } from '../interpret/tasks.js'
import { force, siteOf } from '../interpret/terms.js'
import { str } from '../interpret/text.js'
import { is } from '../interpret/values.js'
import { configOf } from '../libraries/pydantic/config.js'
import { camelKey } from '../libraries/rest-framework/camel-case.js'
import { memo, memoByText } from '../query/memo.js'
import { alternatives, declarationOf } from './shapes.js'

/**
 * `Sparse` may leave out fields that have a default, and `NonNull` leaves out `None`. `ByName` uses no aliases, and
 * `ByAlias` all. `Spelt` has the member of a plain enum as `str` gives it: `'Colour.RED'`.
 * `Camel` has the keys that REST Framework's camel-case renderer sends.
 * `Partial` is a body that may leave out any field. It alone changes the input view.
 */
export type Change = 'Sparse' | 'NonNull' | 'ByName' | 'Partial' | 'ByAlias' | 'Spelt' | 'Camel'

/** Changes joined, which is also the end of a variant's name and of its id. */
type Suffix = string

const SEPARATOR = '?'

const viewOf = (suffix: Suffix): View => (suffix === 'Partial' ? 'input' : 'output')

function changeField(field: Field, suffix: Suffix, program: Program): Field {
  let { type, optional } = field
  if (suffix.includes('NonNull')) {
    const members = alternatives(type, 'output', program)
    const rest = members.filter(({ kind }) => kind !== 'null')
    if (rest.length < members.length) type = union(rest)
    optional ||= rest.length < members.length || members.includes(UNKNOWN)
  }
  optional ||= suffix === 'Partial' || (suffix.includes('Sparse') && !!field.defaulted)
  const key = suffix.includes('ByName')
    ? field.name
    : suffix === 'Camel'
      ? camelKey(field.key, program)
      : (suffix.includes('ByAlias') && field.alias) || field.key
  return type === field.type && optional === field.optional && key === field.key
    ? field
    : { ...field, key, alias: undefined, type, optional }
}

/** `undefined` unless this is an enum whose members are neither strings nor numbers. */
function speltEnum(id: string, program: Program): EnumShape | undefined {
  const cls = entityOf(program, id)
  if (cls?.kind !== 'class' || !kindOf(cls).isEnum) return undefined
  const shape = program.queries.quietly(() => declare(cls)).declaration.output
  const at = siteOf(cls)
  const objects =
    shape.kind === 'enum' ? shape.members.map(({ name }) => force(attributeOf(cls, name, at))) : []
  if (shape.kind !== 'enum' || !objects.some((each) => is(each, 'instance') && each.primitive === undefined))
    return undefined
  const texts = objects.map((each) => trial(at, () => str(each ?? null, at)))
  return texts.every((text) => typeof text === 'string') && !shape.open
    ? {
        kind: 'enum',
        members: shape.members.map((member, index) => ({ ...member, value: texts[index] ?? '' })),
      }
    : { kind: 'enum', members: [], open: STRING }
}

/** The config `use_enum_values` has a model hold the values themselves. */
function holdsValues(id: string, program: Program): boolean {
  const cls = entityOf(program, id)
  return cls?.kind === 'class' && !!flagOf(configOf(cls).get('use_enum_values'))
}

const inlineFields = (type: Type): readonly Field[] => [
  ...(type.kind === 'object' ? type.fields : []),
  ...children(type).flatMap(inlineFields),
]

/** Whether one of a declaration's own fields changes. If none does, what it refers to is added to `next`. */
function changesItself(id: string, suffix: Suffix, program: Program, next: Set<string>): boolean {
  const definition = program.queries.quietly(() => declarationOf(program, id))?.[viewOf(suffix)]
  if (!definition) return false
  if (definition.kind === 'enum') return suffix.includes('Spelt') && !!speltEnum(id, program)
  const types = typesOf(definition)
  const fields = [...(definition.kind === 'object' ? definition.fields : []), ...types.flatMap(inlineFields)]
  if (fields.some((field) => changeField(field, suffix, program) !== field)) return true
  const keepsValues = suffix.includes('Spelt') && holdsValues(id, program)
  for (const each of referencesIn(types)) if (!keepsValues || !speltEnum(each, program)) next.add(each)
  return false
}

/** Each answer rests on those below it, which keeps a long chain linear. A cycle is searched in full. */
const affected = memo((entity: Entity) => {
  const program = programOf(entity)
  const id = idOf(entity)
  return memoByText(
    program.queries,
    (suffix): boolean => {
      const next = new Set<string>()
      return (
        changesItself(id, suffix, program, next) ||
        [...next].some((each) => isAffected(each, suffix, program))
      )
    },
    (suffix) => {
      const reached = new Set([id])
      for (const each of reached) if (changesItself(each, suffix, program, reached)) return true
      return false
    },
  )
})

/** Whether any field changes in a declaration, or in one that it leads to. */
function isAffected(id: string, suffix: Suffix, program: Program): boolean {
  const entity = entityOf(program, id)
  return entity !== undefined && affected(entity)(suffix)
}

/** `keepsValues` is for the fields of a model that holds the values of enums. */
export function vary(type: Type, suffix: Suffix, program: Program, keepsValues = false): Type {
  const enumId = type.kind === 'ref' ? type.id : type.kind === 'literal' ? type.member?.id : undefined
  const spelt = enumId !== undefined && suffix.includes('Spelt') ? speltEnum(enumId, program) : undefined
  if (spelt && keepsValues) return type
  if (spelt && type.kind === 'literal') {
    const member = spelt.members.find(({ name }) => name === type.member?.name)
    return member ? typeOfValue(member.value) : STRING
  }
  const outer =
    type.kind === 'object'
      ? { ...type, fields: type.fields.map((field) => changeField(field, suffix, program)) }
      : type
  const inner = mapChildren(outer, (child) => vary(child, suffix, program, keepsValues))
  // The tag may now be absent, or under another key.
  if (inner.kind === 'union') return { ...inner, discriminator: undefined }
  return inner.kind === 'ref' && suffix && isAffected(inner.id, suffix, program)
    ? { ...inner, id: inner.id + SEPARATOR + suffix }
    : inner
}

/** Like `vary`, but a change that makes no difference to the type is no part of a name. */
export function varyBy(type: Type, wanted: readonly (Change | false | undefined)[], program: Program): Type {
  const plain = vary(type, '', program)
  const suffix = wanted.filter((each) => each && !sameType(vary(type, each, program), plain)).join('')
  return suffix ? vary(type, suffix, program) : type
}

function variantOf(declaration: Declaration, suffix: Suffix, program: Program): Declaration {
  const { id, name, path } = declaration
  const original = declaration[viewOf(suffix)]
  let definition: Definition = original
  if (original.kind === 'alias') definition = { ...original, type: vary(original.type, suffix, program) }
  else if (original.kind === 'enum')
    definition = { params: original.params, ...(speltEnum(id, program) ?? original) }
  else if (original.kind === 'object') {
    const fields = allFields(original, viewOf(suffix), (each) => declarationOf(program, each))
      .map((field) => changeField(field, suffix, program))
      .map((field) => ({
        ...field,
        type: vary(field.type, suffix, program, holdsValues(id, program)),
        overrides: undefined,
      }))
    definition = { ...original, bases: [], fields }
  }
  // A variant of an argument need not fit the bound that the original does.
  const params = original.params.map((param) => ({
    ...param,
    bound: undefined,
    default: param.default ?? param.bound,
  }))
  const both = { ...definition, params }
  return {
    ...declaration,
    id: id + SEPARATOR + suffix,
    name: name + suffix,
    path: path + suffix,
    output: both,
    input: both,
  }
}

const variantsOf = memo((entity: Entity) =>
  memoByText(programOf(entity).queries, (suffix) =>
    variantOf(declare(entity).declaration, suffix, programOf(entity)),
  ),
)

/** The variants that these types name, directly or not. */
export function variantsIn(types: readonly Type[], program: Program): Declaration[] {
  const ids = referencesIn(types)
  const variants: Declaration[] = []
  for (const id of ids) {
    const [, original, suffix] = /^(.*#.*)\?(\w+)$/s.exec(id) ?? []
    const entity = original && entityOf(program, original)
    if (!entity || !suffix) continue
    const variant = variantsOf(entity)(suffix)
    variants.push(variant)
    referencesIn(typesOf(variant.output), ids)
  }
  return variants
}
