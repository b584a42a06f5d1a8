/** Types of JSON values. Every node is plain, immutable data and may be shared. */

import type { Position } from './diagnostics.js'

export type Scalar = string | number | boolean | null
export type Json = Scalar | readonly Json[] | { readonly [key: string]: Json }

/** Those that JSON Schema has are named as there. The limits of numbers also apply to a `decimal` string. */
export interface Constraints {
  readonly minimum?: number
  readonly maximum?: number
  readonly exclusiveMinimum?: number
  readonly exclusiveMaximum?: number
  readonly multipleOf?: number
  /** Of a string, an array or a map, whichever the type is. */
  readonly minLength?: number
  readonly maxLength?: number
  /** In the source language's syntax, with any flags inline: `(?i)^a$`. It need not be valid JavaScript. */
  readonly pattern?: string
  /** White space around a string is removed before its length and pattern are checked. */
  readonly stripWhitespace?: boolean
  /** Of a decimal, as text or as a number. Zeros at the start, and at the end of a fraction, do not count. */
  readonly maxDigits?: number
  readonly decimalPlaces?: number
  readonly uniqueItems?: boolean
}

/** `date-time` and `time` may lack an offset, as Python's naive values do. */
export const STRING_FORMATS = [
  'date',
  'date-time',
  'time',
  'duration',
  'uuid',
  'decimal',
  'email',
  'uri',
  'ipv4',
  'ipv6',
  'binary',
  'password',
] as const
export type StringFormat = (typeof STRING_FORMATS)[number]

/** A Typelang attribute such as `@table("users")`. */
export interface Attribute {
  readonly name: string
  readonly args: readonly Json[]
}

export interface Documented {
  readonly doc?: string | undefined
  /** The reason, which may be empty. */
  readonly deprecated?: string | undefined
  readonly attributes?: readonly Attribute[] | undefined
  readonly position?: Position | undefined
}

export interface Field extends Documented {
  /** The key on the wire. */
  readonly key: string
  /** The key in place of `key` where a route asks for aliases. */
  readonly alias?: string | undefined
  /** The name in the source. */
  readonly name: string
  readonly type: Type
  /** The key may be absent. Whether the value may be `null` is part of `type`. */
  readonly optional: boolean
  readonly readonly?: boolean | undefined
  /** The source gives a default. Its value stays behind. */
  readonly defaulted?: boolean | undefined
  /** Replaces a field of the same key that a base has. */
  readonly overrides?: boolean | undefined
}

/** Keys beyond the fields: of this type, refused, or (`undefined`) ignored. */
export type Extra = Type | 'forbid' | undefined

export interface TupleElement {
  readonly type: Type
  readonly label?: string | undefined
  readonly optional?: boolean | undefined
  /** Stands for any number of values of `type`. A tuple has at most one. */
  readonly rest?: boolean | undefined
}

interface Node<Kind extends string> {
  readonly kind: Kind
  /** On a reference, these add to the constraints of what it refers to. */
  readonly constraints?: Constraints | undefined
}

export interface StringType extends Node<'string'> {
  readonly format?: StringFormat | undefined
  /** For `date-time`: an offset is always there (`true`) or never (`false`). */
  readonly offset?: boolean | undefined
}

export interface NumberType extends Node<'number'> {
  readonly integer: boolean
}

export interface LiteralType extends Node<'literal'> {
  readonly value: string | number | boolean
  /** Set when the source named the value through an enum, by the id of that enum. */
  readonly member?: { readonly id: string; readonly name: string } | undefined
}

export interface ArrayType extends Node<'array'> {
  readonly items: Type
}

export interface TupleType extends Node<'tuple'> {
  readonly elements: readonly TupleElement[]
}

/**
 * Any number of keys, none of them required. `keys` is the type before JSON turns it into text:
 * the keys of `dict[int, str]` are integers here and strings of digits on the wire.
 */
export interface MapType extends Node<'map'> {
  readonly keys: Type
  readonly values: Type
}

export interface ObjectType extends Node<'object'> {
  readonly fields: readonly Field[]
  readonly extra?: Extra
}

export interface UnionType extends Node<'union'> {
  readonly members: readonly Type[]
  /** The key whose literal value picks the member, `null` members aside. */
  readonly discriminator?: string | undefined
}

/** Also says that a tag with a default is required here: `Bell & { sort: 'bell' }`. */
export interface IntersectionType extends Node<'intersection'> {
  readonly members: readonly Type[]
}

/** A declaration, in the view of the type that holds the reference. */
export interface Reference extends Node<'ref'> {
  readonly id: string
  /** May be fewer than the parameters; the rest take their default, their bound or `unknown`. */
  readonly args: readonly Type[]
}

export interface ParameterType extends Node<'param'> {
  readonly name: string
}

/** TypeScript that the user supplied, with holes for type arguments. Other writers cannot read it. */
export interface CustomType extends Node<'custom'> {
  readonly parts: readonly (string | Type)[]
  /** An identifier in `parts` and its module: a package, or an absolute path with forward slashes. */
  readonly import?: { readonly name: string; readonly from: string } | undefined
}

export type Type =
  | Node<'unknown'>
  | Node<'never'>
  | Node<'null'>
  | Node<'boolean'>
  /** An upload. */
  | Node<'file'>
  | StringType
  | NumberType
  | LiteralType
  | ArrayType
  | TupleType
  | MapType
  | ObjectType
  | UnionType
  | IntersectionType
  | Reference
  | ParameterType
  | CustomType
