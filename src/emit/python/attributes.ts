/** The fields of a dataclass or Pydantic model as attributes, whose names need not be their keys. */

import { nullable } from '../../model/build.js'
import type { Field } from '../../model/types.js'
import { type Annotation, annotate } from './annotations.js'
import type { Context } from './context.js'
import { omittable } from './helpers.js'
import type { Layout } from './inheritance.js'
import { alternatives } from '../resolver.js'
import { freeName, isModelAttribute, namesIn, publicName } from './names.js'

export interface Attribute {
  readonly field: Field
  readonly name: string
  readonly annotation: Annotation
  /** The annotation's text, as `Omittable` if `None` stands for an absent key and nothing else. */
  readonly text: string
  readonly omittable: boolean
}

/** For each class, the key behind each attribute name. Shared along a line of descent, not copied. */
export type Families = Map<string, Map<string, string>>

/** What a class body looks up besides its annotations. */
const BODY_NAMES = /^(Annotated|ClassVar|ConfigDict|Field|dataclasses|pydantic|typing)$/

function typed(context: Context, field: Field): Omit<Attribute, 'name'> {
  const holdsNull = (): boolean =>
    alternatives(field.type, context).some(({ kind }) => kind === 'null' || kind === 'unknown')
  const lacksNull = field.optional && !holdsNull()
  const widened = lacksNull && context.options.nullableOptionals
  const annotation = annotate(context, widened ? nullable(field.type) : field.type)
  if (!lacksNull || widened) return { field, annotation, text: annotation.text, omittable: false }
  return {
    field,
    annotation,
    text: `${omittable(context.module, context.flavour)}[${annotation.text}]`,
    omittable: true,
  }
}

/** Whether two bases give one attribute name to different keys, as to `a-b` and `a_b`. */
export function basesClash({ bases }: Layout, families: Families): boolean {
  const entries = bases.length > 1 ? bases.flatMap(({ id }) => [...(families.get(id) ?? [])]) : []
  const keys = new Map(entries)
  return entries.some(([name, key]) => keys.get(name) !== key)
}

export function attributesOf(context: Context, { bases, fields }: Layout, families: Families): Attribute[] {
  const [first, ...others] = bases.map(({ id }) => families.get(id) ?? new Map<string, string>())
  const family =
    first && others.length === 0
      ? first
      : new Map([...(first ?? []), ...others.flatMap((other) => [...other])])
  families.set(context.own.id, family)

  const parts = fields.map((field) => typed(context, field))
  const looked = new Set(parts.flatMap(({ text }) => namesIn(text)))
  const keys = new Set(fields.map((field) => field.key))
  const isReserved = context.flavour === 'pydantic' ? isModelAttribute : (name: string) => name === 'mro'
  return parts.map((part) => {
    const { key } = part.field
    const plain = publicName(part.field.name, 'field')
    // No suffix frees a name that Pydantic reserves by its start.
    const wanted = isReserved(`${plain}_`) ? `field_${plain}` : plain
    const name = freeName(
      wanted,
      (each) =>
        looked.has(each) ||
        BODY_NAMES.test(each) ||
        isReserved(each) ||
        (each !== key && keys.has(each)) ||
        (family.get(each) ?? key) !== key,
    )
    family.set(name, key)
    return { ...part, name }
  })
}
