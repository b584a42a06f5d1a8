/** Named types, routes, and the whole that readers produce and writers consume. */

import type { Diagnostic, Position } from './diagnostics.js'
import type { Documented, Extra, Field, Json, Reference, Type } from './types.js'

/** `output` is what the backend sends, `input` what it accepts. */
export type View = 'output' | 'input'
export const VIEWS: readonly View[] = ['output', 'input']

export interface ObjectShape {
  readonly kind: 'object'
  /** Declarations whose shape in this view is an object too. All their keys are inherited. */
  readonly bases: readonly Reference[]
  /** New fields, overriding ones, and those on which two bases disagree. See `allFields`. */
  readonly fields: readonly Field[]
  /** Not inherited: each shape states its own. */
  readonly extra?: Extra
}

export interface AliasShape {
  readonly kind: 'alias'
  readonly type: Type
}

export interface EnumMember extends Documented {
  readonly name: string
  readonly value: Json
}

export interface EnumShape {
  readonly kind: 'enum'
  /** Two members may have one value. */
  readonly members: readonly EnumMember[]
  /** The type of the values, when the members are not all of them (as with flags). */
  readonly open?: Type | undefined
}

export interface ConstantShape {
  readonly kind: 'constant'
  readonly value: Json
}

export type Shape = ObjectShape | AliasShape | EnumShape | ConstantShape

export interface TypeParameter {
  readonly name: string
  readonly bound?: Type | undefined
  readonly default?: Type | undefined
}

/** What a declaration is in one view. */
export type Definition = Shape & { readonly params: readonly TypeParameter[] }

/** Immutable: a reader hands back the same object for as long as nothing in it changed. */
export interface Declaration extends Documented {
  /** `file#Outer.Inner`. It holds an absolute path, so no output may show it. */
  readonly id: string
  /** The name it would like: `OuterInner`. `Model.names` has the one it got. */
  readonly name: string
  /** The dotted name of its module: `shop.models`. */
  readonly module: string
  /** Its dotted name within the module: `Outer.Inner`. */
  readonly path: string
  readonly position: Position
  /** A class with a base that cannot be read. It never takes a name that another declaration wants. */
  readonly unreadBase?: boolean | undefined
  /** The only type of a Typelang schema, which a JSON Schema of it has as its root. */
  readonly isSole?: boolean | undefined
  readonly output: Definition
  readonly input: Definition
}

export type Method = 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch' | 'trace'

export interface RouteParameter extends Field {
  readonly in: 'path' | 'query' | 'header' | 'cookie'
}

export interface Content {
  readonly mediaType: string
  readonly type: Type
  /** Of a stream, which as a whole is text: the JSON in each line, or in the data of each event. */
  readonly item?: Type | undefined
  /** No annotation states it: it was worked out from the handler's body. */
  readonly inferred?: boolean | undefined
}

export const JSON_LINES = 'application/jsonl'
export const EVENT_STREAM = 'text/event-stream'

export interface RouteResponse {
  /** A number, or one of OpenAPI's `default`, `4XX` and so on. */
  readonly status: number | string
  readonly doc?: string | undefined
  /** Empty when there is no body. */
  readonly content: readonly Content[]
  /** The status was found in the handler's body, so the framework's own document does not list it. */
  readonly inferred?: boolean | undefined
}

/** One way in which a route checks who is calling. */
export interface RouteSecurity {
  /** The name of the scheme in an OpenAPI document. */
  readonly name: string
  /** OpenAPI's Security Scheme Object, as far as it is known. */
  readonly scheme: { readonly [key: string]: Json }
  readonly scopes: readonly string[]
}

/** What the framework's own OpenAPI document says of a route, beside its types. */
export interface Operation {
  /** The framework's operation id. */
  readonly id: string
  /** The name of the function that handles it. */
  readonly handler: string
  readonly summary: string
  readonly description?: string | undefined
  readonly tags: readonly string[]
  readonly security: readonly RouteSecurity[]
  /** Further media types in which the body is accepted. */
  readonly otherBodies: readonly Content[]
  /** The path of the mounted application that serves it. Such an application has a document of its own. */
  readonly mount?: string | undefined
  /** The framework has no document of its own, and the usual generator's describes input and output alike. */
  readonly looselyDocumented?: boolean | undefined
}

/** References in parameters and body are in the input view, those in responses in the output view. */
export interface Route extends Documented {
  /** With parameters in braces: `/users/{id}`. */
  readonly path: string
  /** `undefined` for an entry of a route table, which names none. */
  readonly method: Method | undefined
  readonly parameters: readonly RouteParameter[]
  readonly body?: (Content & { readonly required: boolean }) | undefined
  /** It may take parameters or a body that could not be worked out, so a call that gives more is no mistake. */
  readonly open?: boolean | undefined
  readonly responses: readonly RouteResponse[]
  /** `undefined` for an entry of a route table. */
  readonly operation?: Operation | undefined
}

/** The source's wish that a certain file of an output folder export a declaration. */
export interface Placement {
  readonly id: string
  /** From the folder, with forward slashes and without the ending. */
  readonly file: string
}

/** What one reader found. */
export interface Reading {
  /** The roots, and everything that they and the routes refer to. In any order. */
  readonly declarations: readonly Declaration[]
  /** The ids of the declarations that were selected, not merely referred to. */
  readonly roots: ReadonlySet<string>
  /** The ids of those that are there for the routes or the input view alone. */
  readonly secondary?: ReadonlySet<string>
  /** The ids of those among them that only inferred types need. */
  readonly inferred?: ReadonlySet<string>
  readonly placements?: readonly Placement[]
  readonly routes: readonly Route[]
  readonly diagnostics: readonly Diagnostic[]
  /** The top-level packages that were not found, and with which the result might be another. */
  readonly missingPackages?: readonly string[]
}

export interface Model {
  /** By id, ordered by file and then by line. Every reference resolves. */
  readonly declarations: ReadonlyMap<string, Declaration>
  /** Id to exported name: unique, and valid as the name of a TypeScript type or value. */
  readonly names: ReadonlyMap<string, string>
  /** Some may name a declaration that was not selected. */
  readonly placements?: readonly Placement[]
  readonly routes: readonly Route[]
}
