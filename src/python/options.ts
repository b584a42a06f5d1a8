/** The options that change how Python is read. */

/** A declaration of an included file, as a `select` predicate sees it. */
export interface Candidate {
  /** `Outer.Inner` */
  readonly name: string
  /** `shop.models` */
  readonly module: string
  /** Absolute, with forward slashes. */
  readonly file: string
  readonly kind: 'class' | 'enum' | 'alias'
  /** The dotted names of all its ancestors. */
  readonly bases: readonly string[]
  /** Whether a marker base, decorator or comment asks for it. */
  readonly marked: boolean
  /** Whether `select: 'all'` would take it. */
  readonly data: boolean
}

export type Select = 'auto' | 'all' | 'marked' | ((candidate: Candidate) => boolean)

/** A Python type, as a `typeMap` function sees it. */
export interface PythonType {
  /** `bson.ObjectId` */
  readonly name: string
  /** Its type arguments, to be placed in the result: `args => \`Set<${args[0]}>\``. */
  readonly args: readonly string[]
  /** The dotted names of all its ancestors that source tells. */
  readonly bases: readonly string[]
  /** What its body and those of its ancestors assign, such as the columns of an ORM class. */
  readonly attributes: readonly PythonAttribute[]
  readonly view: 'output' | 'input'
}

/** `title = models.CharField(null=True)` in a class body. */
export interface PythonAttribute {
  readonly name: string
  /** The dotted name of what is called: `django.db.models.CharField`. */
  readonly call: string | undefined
  /** The call's arguments: the value of a constant, the dotted name of a class, else `undefined`. */
  readonly args: readonly unknown[]
  readonly keywords: Readonly<Record<string, unknown>>
}

/**
 * TypeScript for a Python type. In text, `$0`, `$1` and so on stand for the type arguments.
 * `from` imports the first identifier of `type`, from a package or from a path relative to the root.
 */
export type MappedType = string | { readonly type: string; readonly from?: string }

/** `fields` makes the class an interface. A key that ends in `?` is optional. */
export type Mapping = MappedType | { readonly fields: Readonly<Record<string, MappedType>> }

/** Returns `undefined` to leave a type as it is. */
export type TypeMapper = (type: PythonType) => Mapping | undefined

export type TypeMap = TypeMapper | Readonly<Record<string, Mapping | TypeMapper>>

export interface PythonOptions {
  /** No output shows the input view, so it is not read and each declaration has its output view twice. */
  readonly outputOnly?: boolean
  /** No output shows routes, so what a handler sends is inferred only where that decides the exports. */
  readonly hidesRoutes?: boolean
  /** No change is expected, so the reader keeps no account of what rests on what, and cannot be told of one. */
  readonly once?: boolean
  /** What relative paths in `typeMap` start from. */
  readonly root: string
  /** Import roots that the user gave. They are searched first. */
  readonly pythonPath: readonly string[]
  /** Folders of installed packages. They are searched last. */
  readonly sitePackages: readonly string[]
  /** Entry points, as the user gave them: `shop.main:app`. Absent rather than empty. */
  readonly app?: readonly string[] | undefined
  /** What is worked out from the bodies of handlers. Without it, `responses`. */
  readonly infer?: 'responses' | 'all' | false | undefined
  readonly select: Select
  /** Name patterns with `*` and `?`; all public constants; or the public ones that are strings. */
  readonly constants: readonly string[] | true | 'strings'
  readonly typeMap: TypeMap
  readonly fieldCase: 'preserve' | 'camel'
  /** Takes plain annotated classes for data types too, so that `select: 'all'` exports them. */
  readonly plainClasses: boolean
  /** A member of an enum that is no `str`, `int` or `float` is sent as its name. */
  readonly enumNames?: boolean | undefined
  /** Camel case is made with `str.title`: `player_ID` gives `playerId`, and `from_` gives `from`. */
  readonly titleCase?: boolean | undefined
  /** Route prefixes that are known only at run time, by the source text or dotted name of their expression. */
  readonly routePrefixes?: Readonly<Record<string, string>>
}
