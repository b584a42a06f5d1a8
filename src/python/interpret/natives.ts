/** What the interpreter must be told about a library whose source it does not read. Names are canonical and dotted. */

import type { Class } from './classes.js'
import type { Parameter } from './functions.js'
import type { Term } from './terms.js'
import type { Call, External, Instance, Native, Site, Slot, Unknown, Value } from './values.js'

/** What a library's class does for itself and its subclasses, or a library's decorator for a class. */
export interface Behaviour {
  /** `undefined` means that the class has no such attribute. */
  classAttribute?(cls: Class, name: string, at: Site): Slot | undefined
  /** Likewise, for an object. A method comes bound. It is asked for `__init__` when an object is made. */
  attribute?(self: Instance, name: string, at: Site): Slot | undefined
  /** Takes the place of making an object, unless it gives `undefined`. */
  construct?(cls: Class, call: Call): Slot | undefined
  signature?(cls: Class, at: Site): readonly Parameter[] | undefined
  /** What the library's class itself takes. */
  parameters?(at: Site): readonly Parameter[]
  /** Hears of each subclass, once it is complete. */
  subclassed?(cls: Class, at: Site): void
  /** Hears that an attribute of an object was set. */
  assigned?(self: Instance, name: string, at: Site): void
  /** Takes the place of marking an object as open, when code that cannot be followed is given it. */
  escaped?(self: Instance, cause: Unknown, at: Site): void
  /** What a class keeps of the attributes that its body sets. Without this, all. */
  hides?(cls: Class, name: string): boolean
  /** The methods that the library's class has and does not hand on, so that a mixin after it has no say in them. */
  readonly final?: RegExp
  /** Likewise, for a library of many classes: whether one of them has a name and comes before `owner` for `cls`. */
  outranks?(cls: Class, owner: Class, name: string): boolean
  /** Its objects have no attributes but those that are set. */
  readonly closed?: boolean
  /** Its objects take their values from the environment, so one that no code makes is much like any other. */
  readonly holdsSettings?: boolean
  /** Its objects record what is done to them, so a call that is given one is never put off. */
  readonly records?: boolean
  /** It calls `noteRead` itself, so code that only passes one of its objects on does not depend on who changes that. */
  readonly notesReads?: boolean
}

type Subscript = (args: readonly Term[], at: Site) => Slot

export interface NativeLibrary {
  /** The top-level packages that it stands for, or single modules of a package whose others are read. */
  readonly packages: readonly string[]
  /** Python source that is read where a package is not installed, by its path below an import root. */
  readonly standIns?: Readonly<Record<string, string>>
  /** Other packages build on it, so their modules that import it are followed as far as the backend's own. */
  readonly builtOn?: boolean
  /** One name for things that can be imported from several places. */
  canonical?(name: string): string
  /** Further names that it is known to have, and that a star import may bring. */
  readonly names?: readonly string[]
  /** Names that it has, but that a star import does not bring. */
  readonly unlisted?: readonly string[]
  readonly functions?: Readonly<Record<string, Native['call']>>
  /** What `name[…]` gives, where that is more than a type with arguments. */
  readonly subscripts?: Readonly<Record<string, Subscript>>
  readonly values?: Readonly<Record<string, (at: Site) => Value>>
  readonly behaviours?: Readonly<Record<string, Behaviour>>
  /** The classes that a class derives from, all the way up, where code may ask. */
  readonly ancestors?: Readonly<Record<string, readonly string[]>>
  /** Decorators that are also applied by a call, as in `dataclass(cls)`. After an `@`, any name of a library is one. */
  readonly decorators?: readonly string[]
  /** Packages or names that change neither a signature nor what they are given, installed or not. */
  readonly harmless?: readonly string[]
  /** The names of methods that add to an object that records. A call of one is never put off. */
  readonly recording?: readonly string[]
  /** Finds source text that sets up objects that record. A function that has some is followed at any length. */
  readonly setUp?: RegExp
  /** Hears of a call whose callee is unknown. */
  calledUnknown?(callee: Unknown, call: Call): void
}

export interface Natives {
  covers(dotted: string): boolean
  /** Whether it is a library's module inside a package that is read. */
  coversAlone(dotted: string): boolean
  canonical(name: string): string
  /** The value of a library's module, or of a name in it. */
  external(parent: string, member?: string): External
  has(name: string): boolean
  readonly unlisted: ReadonlySet<string>
  /** By their bare names. */
  readonly builtins: ReadonlyMap<string, External>
  isHarmless(name: string): boolean
  /** Finds an import of a library that other packages build on. */
  readonly buildsOn: RegExp
  readonly setUp: RegExp
  readonly functions: ReadonlyMap<string, Native['call']>
  readonly subscripts: ReadonlyMap<string, Subscript>
  readonly standIns: ReadonlyMap<string, string>
  readonly values: ReadonlyMap<string, (at: Site) => Value>
  readonly behaviours: ReadonlyMap<string, Behaviour>
  readonly ancestors: ReadonlyMap<string, readonly string[]>
  readonly decorators: ReadonlySet<string>
  readonly recording: ReadonlySet<string>
  readonly listeners: readonly NativeLibrary[]
}

export const tableOf = <Library, Entry>(
  libraries: readonly Library[],
  pick: (library: Library) => Readonly<Record<string, Entry>> | undefined,
): Map<string, Entry> => new Map(libraries.flatMap((library) => Object.entries(pick(library) ?? {})))

/** `declared` are the names that the libraries have in tables of other layers. */
export function mergeNatives(libraries: readonly NativeLibrary[], declared: readonly string[]): Natives {
  const owners = new Map(libraries.flatMap((library) => library.packages.map((name) => [name, library])))
  function ownerOf(dotted: string): NativeLibrary | undefined {
    const dot = dotted.indexOf('.')
    return owners.get(dot < 0 ? dotted : dotted.slice(0, dot))
  }
  const tables = {
    functions: tableOf(libraries, (library) => library.functions),
    subscripts: tableOf(libraries, (library) => library.subscripts),
    values: tableOf(libraries, (library) => library.values),
    behaviours: tableOf(libraries, (library) => library.behaviours),
    ancestors: tableOf(libraries, (library) => library.ancestors),
    decorators: new Set(libraries.flatMap((library) => library.decorators ?? [])),
  }
  const listed = [...Object.values(tables).flatMap((each) => [...each.keys()]), ...declared]
  // Each name gives the table's own string, which a look-up matches without comparing characters.
  const names = new Map(
    [...listed, ...libraries.flatMap((library) => library.names ?? [])].map((name) => [name, name]),
  )
  const harmless = libraries.flatMap((library) => library.harmless ?? [])
  const canonical = (name: string): string => ownerOf(name)?.canonical?.(name) ?? name

  const externals = new Map<string, Map<string, External>>()
  function external(parent: string, member = ''): External {
    let members = externals.get(parent)
    if (!members) externals.set(parent, (members = new Map()))
    let value = members.get(member)
    if (!value) {
      const name = canonical(member ? `${parent}.${member}` : parent)
      members.set(member, (value = { kind: 'external', name: names.get(name) ?? name, known: true }))
    }
    return value
  }

  return {
    ...tables,
    builtins: new Map(
      [...names.keys()]
        .flatMap((name) => /^builtins\.([A-Za-z]\w*|__import__)$/.exec(name)?.[1] ?? [])
        .map((name) => [name, external('builtins', name)]),
    ),
    unlisted: new Set(libraries.flatMap((library) => library.unlisted ?? [])),
    recording: new Set(libraries.flatMap((library) => library.recording ?? [])),
    standIns: tableOf(libraries, (library) => library.standIns),
    listeners: libraries.filter((library) => library.calledUnknown),
    covers: (dotted) => ownerOf(dotted) !== undefined || owners.has(dotted),
    coversAlone: (dotted) => owners.has(dotted) && dotted.includes('.'),
    setUp: new RegExp(libraries.flatMap(({ setUp }) => setUp?.source ?? []).join('|')),
    buildsOn: new RegExp(
      `^[ \\t]*(from|import) (${libraries.flatMap((library) => (library.builtOn ? library.packages : [])).join('|')})`,
      'm',
    ),
    canonical,
    external,
    has: (name) => names.has(name),
    isHarmless: (name) => harmless.some((each) => name === each || name.startsWith(`${each}.`)),
  }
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

/** A table whose keys are the names of one module. */
export const within = <Entry>(
  module: string,
  entries: Readonly<Record<string, Entry>>,
): Record<string, Entry> =>
  Object.fromEntries(Object.entries(entries).map(([name, entry]) => [`${module}.${name}`, entry]))
