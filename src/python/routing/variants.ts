/**
 * Models as `response_model_exclude_unset` and its kin send them. These options reach into nested
 * and recursive models, so each model that they change gets a declaration of its own.
 */

import { UNKNOWN, union } from '../../model/build.js'
import type { Declaration, Definition } from '../../model/declarations.js'
import type { Field, Type } from '../../model/types.js'
import { allFields, children, mapChildren, referencesIn, typesOf } from '../../model/walk.js'
import { declare } from '../declare/declarations.js'
import { type Entity, entityOf, idOf } from '../declare/entities.js'
import { Program, programOf } from '../interpret/program.js'
import { memo, memoByText } from '../query/memo.js'
import { alternatives, declarationOf } from './shapes.js'

/** `Sparse` may leave out fields that have a default, `NonNull` leaves out `None`, `ByName` uses no aliases. */
export type Change = 'Sparse' | 'NonNull' | 'ByName'

/** Changes joined, which is also the end of a variant's name and of its id. */
type Suffix = string

const SEPARATOR = '?'

function changeField(field: Field, suffix: Suffix, program: Program): Field {
  let { type, optional } = field
  if (suffix.includes('NonNull')) {
    const members = alternatives(type, 'output', program)
    const rest = members.filter(({ kind }) => kind !== 'null')
    if (rest.length < members.length) type = union(rest)
    optional ||= rest.length < members.length || members.includes(UNKNOWN)
  }
  optional ||= suffix.includes('Sparse') && !!field.defaulted
  const key = suffix.includes('ByName') ? field.name : field.key
  return type === field.type && optional === field.optional && key === field.key
    ? field
    : { ...field, key, type, optional }
}

const inlineFields = (type: Type): readonly Field[] => [
  ...(type.kind === 'object' ? type.fields : []),
  ...children(type).flatMap(inlineFields),
]

/** Whether one of a declaration's own fields changes. If none does, what it refers to is added to `next`. */
function changesItself(id: string, suffix: Suffix, program: Program, next: Set<string>): boolean {
  const definition = program.queries.quietly(() => declarationOf(program, id))?.output
  if (!definition) return false
  const types = typesOf(definition)
  const fields = [...(definition.kind === 'object' ? definition.fields : []), ...types.flatMap(inlineFields)]
  if (fields.some((field) => changeField(field, suffix, program) !== field)) return true
  referencesIn(types, next)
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

export function vary(type: Type, suffix: Suffix, program: Program): Type {
  const outer =
    type.kind === 'object'
      ? { ...type, fields: type.fields.map((field) => changeField(field, suffix, program)) }
      : type
  const inner = mapChildren(outer, (child) => vary(child, suffix, program))
  // The tag may now be absent, or under another key.
  if (inner.kind === 'union') return { ...inner, discriminator: undefined }
  return inner.kind === 'ref' && isAffected(inner.id, suffix, program)
    ? { ...inner, id: inner.id + SEPARATOR + suffix }
    : inner
}

function variantOf(declaration: Declaration, suffix: Suffix, program: Program): Declaration {
  const { id, name, path, output } = declaration
  let definition: Definition = output
  if (output.kind === 'alias') definition = { ...output, type: vary(output.type, suffix, program) }
  else if (output.kind === 'object') {
    const fields = allFields(output, 'output', (each) => declarationOf(program, each))
      .map((field) => changeField(field, suffix, program))
      .map((field) => ({ ...field, type: vary(field.type, suffix, program), overrides: undefined }))
    definition = { ...output, bases: [], fields }
  }
  // A variant of an argument need not fit the bound that the original does.
  const params = output.params.map((param) => ({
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
