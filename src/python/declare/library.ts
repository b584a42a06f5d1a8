/** What the reader must be told about a Python library. Each is a table; its source is never parsed. */

import type { Declaration, Route, Shape, View } from '../../model/declarations.js'
import type { Extra, Field, Type } from '../../model/types.js'
import type { Instance, Value } from '../evaluate/values.js'
import type { ClassBody, Member } from '../resolve/bodies.js'
import type { Call } from '../resolve/calls.js'
import type { Class } from '../resolve/classes.js'
import type { Entity, External, Module, Symbol, Term } from '../resolve/symbols.js'

/** The circumstances in which an annotation is read. */
export interface Context {
  readonly view: View
  /** What the type variables in reach stand for. */
  readonly variables: ReadonlyMap<Symbol, Type>
  readonly self: Type | undefined
  /** Types that the class being read puts on the wire in its own way, by dotted name or by id. */
  readonly overrides: ReadonlyMap<string, Override>
  /** The enclosing model's config, when it reaches into the plain dataclasses and TypedDicts inside. */
  readonly config: ReadonlyMap<string, Term> | undefined
  /** The aliases and classes that are being written out in place. */
  readonly inlining: readonly Symbol[]
  /** The aliases that have been opened in a search for a union's members, with the context of each. */
  readonly opened?: Map<Symbol, readonly [Type, Context]>
}

/** `usual` is the type as it would be without the override. */
export type Override = (context: Context, usual: () => Type) => Type

export type TypeRule = Type | ((args: readonly Term[], context: Context, term: Term) => Type)

/** Gets the type so far as a function, so that one that is replaced is never read and cannot warn. */
export type MetadataRule = (call: Call, inner: () => Type, context: Context) => Type

/** `shadowed` is the member of that name that `member` replaces. `undefined` leaves it off the wire. */
export type FieldRule = (member: Member, context: Context, shadowed: Member | undefined) => Field | undefined

/** How the members of a class become the fields of an object. */
export interface RecordRules {
  /** What one class along the line of descent contributes. */
  members(owner: Class): readonly Member[]
  /**
   * Which field holds when two bases have one of a name, for a library that copies each base's
   * fields, inherited ones and all. Without it the method resolution order decides.
   */
  readonly winner?: 'first base' | 'last base'
  /** Whether a class has the fields of its base just as the base has them. Without it, all do. */
  inheritsAlike?(cls: Class, base: Class): boolean
  context?(cls: Class, context: Context): Context
  /** The rule for the members of a class, its own and inherited. What they have in common is worked out once. */
  fields(cls: Class, context: Context): FieldRule
  extra?(cls: Class, context: Context): Extra
}

export interface ClassKind {
  /** Whether `select: 'all'` takes it. Not even a marker makes a root of a `private` class. */
  readonly role: 'data' | 'other' | 'private'
  readonly record?: RecordRules
  /** For a class that is no object on the wire, or not in every view. */
  shape?(cls: Class, context: Context): Shape | undefined
  /** Set when source cannot tell the fields: why not. */
  readonly opaque?: string
  /** Whether it takes over the config of a model that holds it. */
  adopts?(cls: Class): boolean
  /** The member by which a union tells this class from others. */
  tag?(cls: Class): string | undefined
  /** The class as a value in constant expressions, as enums are. */
  value?(cls: Class): Instance
  /** A dict that the library gives the class, as `model_config`. */
  dict?(cls: Class, name: string): ReadonlyMap<string, Term> | undefined
}

/** The routes of the included modules. It is asked on every read, so it memoises its work. */
export type RouteFinder = (modules: readonly Module[]) => Routing

export interface Routing {
  readonly routes: readonly Route[]
  /** The classes and aliases that the routes and `made` refer to. */
  readonly needs: readonly Entity[]
  /** Declarations that no source has, such as a framework's own error. They give way in a clash of names. */
  readonly made: readonly Declaration[]
}

/** The arguments of a call that marks a type for export. */
export interface MarkingCall {
  readonly target: Term
  /** The file of an output folder that is to export it, and the name to export it by. */
  readonly file: Term | undefined
  readonly name: Term | undefined
}

/** Tables are keyed by canonical dotted name. */
export interface Library {
  /** The top-level packages that it stands for. */
  readonly packages: readonly string[]
  /** One name for things that can be imported from several places. */
  canonical?(name: string): string
  /** Further names that a star import may bring. */
  readonly names?: readonly string[]
  readonly types?: Readonly<Record<string, TypeRule>>
  /** Like `types`, for those that mean nothing without arguments, as `Optional`. */
  readonly forms?: Readonly<Record<string, TypeRule>>
  /** Calls that make a type, as `constr(…)`. */
  readonly typeCalls?: Readonly<Record<string, (call: Call, context: Context) => Type>>
  /** Calls that make a class, as `NamedTuple(…)`. */
  readonly classCalls?: Readonly<Record<string, (call: Call) => ClassBody>>
  /** What stands after the type in `Annotated`. */
  readonly metadata?: Readonly<Record<string, MetadataRule>>
  /** Metadata that shows an alias to be wiring and not data, as `Depends`. */
  readonly wiring?: readonly string[]
  /** The public names in a class body that hold settings, and no field. */
  readonly settings?: readonly string[]
  /** Sentinels that leave a key out of the dump, and their types. */
  readonly absences?: readonly string[]
  /** Classes whose call, or a subclass's, makes a dict of its arguments. Such a name that is not called is an empty dict. */
  readonly dicts?: readonly string[]
  readonly values?: Readonly<Record<string, Value>>
  /** Values that depend on the environment of the module that asks. */
  readonly environment?: Readonly<Record<string, (module: Module) => Value>>
  readonly kind?: (cls: Class) => ClassKind | undefined
  /** Whether a class carries one of this library's export markers. */
  marks?(cls: Class): boolean
  /** What a call marks for export. */
  readonly marksByCall?: (call: Term) => MarkingCall | undefined
  /** Loads what finds its routes, which only some outputs need. */
  routes?(): Promise<RouteFinder>
}

export interface Registry {
  readonly kinds: readonly NonNullable<Library['kind']>[]
  /** Those that have a way to mark types for export. */
  readonly markers: readonly Library[]
  covers(dotted: string): boolean
  canonical(name: string): string
  /** The symbol of a library's module, or of a name in it. */
  external(parent: string, member?: string): External
  has(name: string): boolean
  readonly types: ReadonlyMap<string, TypeRule>
  readonly forms: ReadonlyMap<string, TypeRule>
  readonly typeCalls: ReadonlyMap<string, (call: Call, context: Context) => Type>
  readonly classCalls: ReadonlyMap<string, (call: Call) => ClassBody>
  readonly metadata: ReadonlyMap<string, MetadataRule>
  readonly wiring: ReadonlySet<string>
  readonly settings: ReadonlySet<string>
  readonly absences: ReadonlySet<string>
  readonly dicts: ReadonlySet<string>
  value(name: string, module: Module): Value | undefined
  kindOf(cls: Class): ClassKind
}

/** `each('enum', 'Enum Flag')` is `['enum.Enum', 'enum.Flag']`. */
export const each = (module: string, names: string): string[] =>
  names
    .trim()
    .split(/\s+/)
    .map((name) => `${module}.${name}`)

/** A table that gives several names of one module the same entry. */
export const all = <Entry>(module: string, names: string, entry: Entry): Record<string, Entry> =>
  Object.fromEntries(each(module, names).map((name) => [name, entry]))
