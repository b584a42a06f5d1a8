/** What the reader must be told about a Python library. Each is a table; its source is never parsed. */

import type { Declaration, Route, Shape, View } from '../../model/declarations.js'
import type { FileSystem } from '../../model/files.js'
import type { Extra, Field, Type } from '../../model/types.js'
import { Class, type Member } from '../interpret/classes.js'
import { type NativeLibrary, mergeNatives, tableOf } from '../interpret/natives.js'
import { Program } from '../interpret/program.js'
import { Term } from '../interpret/terms.js'
import type { Call, Instance, Site, Slot, Value } from '../interpret/values.js'
import type { PythonOptions } from '../options.js'
import type { Entity } from './entities.js'
import type { Described } from './values.js'

/** The circumstances in which an annotation is read. */
export interface Context {
  readonly program: Program
  readonly view: View
  /** What the type variables in reach stand for. */
  readonly variables: ReadonlyMap<Instance, Type>
  readonly self: Type | undefined
  /** Types that the class being read puts on the wire in its own way, by dotted name or by id. */
  readonly overrides: ReadonlyMap<string, Override>
  /** The enclosing model's config, when it reaches into the plain dataclasses and TypedDicts inside. */
  readonly config: ReadonlyMap<string, Term> | undefined
  /** The aliases and classes that are being written out in place. */
  readonly inlining: readonly Entity[]
  /** The aliases that have been opened in a search for a union's members, with the context of each. */
  readonly opened?: Map<Entity, readonly [Type, Context]>
}

/** `usual` is the type as it would be without the override. */
export type Override = (context: Context, usual: () => Type) => Type

export type TypeRule = Type | ((args: readonly Term[], context: Context, term: Term) => Type)

/** Gets the type so far as a function, so that one that is replaced is never read and cannot warn. */
export type MetadataRule = (call: Described, inner: () => Type, context: Context, annotated?: Term) => Type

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
  /** Set when the fields cannot be worked out: why not. */
  readonly opaque?: string
  /** Whether it takes over the config of a model that holds it. */
  adopts?(cls: Class): boolean
  /** The member by which a union tells this class from others. */
  tag?(cls: Class): string | undefined
  readonly isEnum?: boolean
}

/** The routes of the included modules. It is asked on every read, so it memoises its work. */
export type RouteFinder = (program: Program) => Routing

export interface Routing {
  readonly routes: readonly Route[]
  /** The entries of the option `app` that name an application of this framework. */
  readonly entered?: readonly string[] | undefined
  /** An entry point may get routes from modules that it does not import, so all included ones are needed. */
  readonly needsAllFiles?: boolean | undefined
  /** The values that `app` could have. */
  applications?(): readonly string[]
  /** The classes and aliases that the routes and `made` refer to. */
  readonly needs: readonly Entity[]
  /** Those that inferred types refer to. They take no name from another, and are no cause for a warning. */
  readonly inferred?: readonly Entity[] | undefined
  /** Declarations that no source has, such as a framework's own error. They give way in a clash of names. */
  readonly made: readonly Declaration[]
}

/** What a call that marks a type for export notes in the trace of its task. */
export interface MarkingCall {
  readonly marks: Term
  /** The file of an output folder that is to export it, and the name to export it by. */
  readonly file: Term | undefined
  readonly name: Term | undefined
}

/** What a library's functions and objects do in a request. Each method gives `undefined` for what is not its own. */
export interface RequestRules {
  /**
   * What a dotted name or a member of a class is: `int`, `list[str]`, `dict[int]`, `str|None`, `Any` or a dotted class.
   * After `() ` it is what a call gives. The class `*` stands for an object of which nothing is known.
   */
  readonly results?: Readonly<Record<string, string>>
  attribute?(value: Value, name: string, at: Site): Slot | undefined
  call?(callee: Value, site: Call, usual: () => Slot): Slot | undefined
  json?(self: Instance, encode: (part: Slot) => Type, at: Site): Type | undefined
  /** Whether a function that is given this object must be followed, since it may change what the object sends. */
  mayChange?(value: Value): boolean
  /** The names of methods that change what other objects send, so that a call of one is never passed over. */
  readonly effects?: readonly string[]
}

/** Tables are keyed by canonical dotted name. */
export interface Library extends NativeLibrary {
  readonly types?: Readonly<Record<string, TypeRule>>
  /** Like `types`, for those that mean nothing without arguments, as `Optional`. */
  readonly forms?: Readonly<Record<string, TypeRule>>
  /** Calls that make a type, as `constr(…)`. */
  readonly typeCalls?: Readonly<Record<string, (call: Described, context: Context) => Type>>
  /** What stands after the type in `Annotated`. */
  readonly metadata?: Readonly<Record<string, MetadataRule>>
  /** Metadata that shows an alias to be wiring and not data, as `Depends`. */
  readonly wiring?: readonly string[]
  /** Methods that have a class resolve its forward references anew, among the names of the caller. */
  readonly rebuilders?: readonly string[]
  /** Sentinels that leave a key out of the dump, and their types. */
  readonly absences?: readonly string[]
  readonly kind?: (cls: Class) => ClassKind | undefined
  /** Whether a class carries one of this library's export markers. */
  marks?(cls: Class): boolean
  /** The names of its functions and methods that mark a type for export. */
  readonly marking?: readonly string[]
  readonly requests?: RequestRules
}

/** The libraries' tables, merged. */
export interface Rules {
  readonly kinds: readonly NonNullable<Library['kind']>[]
  /** Those that have a way to mark types for export. */
  readonly markers: readonly Library[]
  /** Finds the name of one of those, or a directive, in source text. */
  readonly marking: RegExp
  readonly types: ReadonlyMap<string, TypeRule>
  readonly forms: ReadonlyMap<string, TypeRule>
  readonly typeCalls: ReadonlyMap<string, (call: Described, context: Context) => Type>
  readonly metadata: ReadonlyMap<string, MetadataRule>
  readonly wiring: ReadonlySet<string>
  readonly absences: ReadonlySet<string>
  readonly rebuilders: ReadonlySet<string>
  readonly requests: readonly RequestRules[]
  readonly results: ReadonlyMap<string, string>
  /** Finds one of their `effects` in source text. */
  readonly effects: RegExp
}

declare module '../interpret/program.js' {
  interface Program {
    /** Set by `createProgram`. The interpreter itself has no use for them. */
    rules: Rules
  }
}

export function createProgram(
  fs: FileSystem,
  options: PythonOptions,
  libraries: readonly Library[],
): Program {
  const setOf = (pick: (library: Library) => readonly string[] | undefined): Set<string> =>
    new Set(libraries.flatMap((library) => pick(library) ?? []))
  const tables = {
    types: tableOf(libraries, (library) => library.types),
    forms: tableOf(libraries, (library) => library.forms),
    typeCalls: tableOf(libraries, (library) => library.typeCalls),
    metadata: tableOf(libraries, (library) => library.metadata),
    wiring: setOf((library) => library.wiring),
    absences: setOf((library) => library.absences),
  }
  const program = new Program(
    fs,
    options,
    mergeNatives(
      libraries,
      Object.values(tables).flatMap((each) => [...each.keys()]),
    ),
  )
  const markers = libraries.filter((library) => library.marks ?? library.marking)
  program.rules = {
    ...tables,
    rebuilders: setOf((library) => library.rebuilders),
    requests: libraries.flatMap((library) => library.requests ?? []),
    effects: new RegExp(`\\b(${[...setOf((library) => library.requests?.effects)].join('|')})\\b`),
    results: tableOf(libraries, (library) => library.requests?.results),
    kinds: libraries.flatMap((library) => library.kind ?? []),
    markers,
    marking: new RegExp(`py-interfaces|\\b(${markers.flatMap(({ packages }) => packages).join('|')})\\b`),
  }
  return program
}
