/** The values of the interpreter. An `int` is a bigint, a `float` a number, and `bytes` are a string. */

import type { Type } from '../../model/types.js'
import type { ModulePlace } from '../modules/finder.js'
import type { Key } from '../query/memo.js'
import type { Cell } from '../query/queries.js'
import type { Expression, FunctionStatement, Lambda } from '../syntax/summary.js'
import type { Class } from './classes.js'
import type { Parameter } from './functions.js'
import type { Scope } from './scopes.js'
import type { Term } from './terms.js'

export interface Place {
  readonly node: { readonly at: number }
  readonly scope: Scope
}

/** The expression that an operation stands in. */
export interface Site extends Place {
  readonly node: Expression
}

export interface Arguments {
  readonly args: readonly Term[]
  readonly keywords: ReadonlyMap<string, Term>
  /** Set when a `*` or `**` argument is not known, so that there may be more. */
  readonly open?: Unknown | undefined
}

export interface Call extends Site, Arguments {}

/** What every object that can change has. */
export interface HeapObject {
  readonly owner: Cell
  /** The program's clock when it was made. */
  readonly born: number
}

/** An item may be `absent`, and one that is absent and has no options stands for any number of unknown items. */
export interface Sequence extends HeapObject {
  readonly kind: 'list' | 'tuple' | 'set' | 'iterator'
  items: Slot[]
  /** An annotation says what it holds. */
  annotated?: boolean
  /** The annotation is `Sequence`, `Iterable` or the like, so the object may be of another kind. */
  abstract?: boolean
}

export interface Dict extends HeapObject {
  readonly kind: 'dict'
  /** By `hashOf` the key. A value may be `absent`, and an unknown key stands for any number of entries. */
  entries: Map<unknown, readonly [key: Value, value: Slot]>
  /** Of a `defaultdict`. */
  factory?: Slot | undefined
  /** Hears of each change, if the dict shows a part of something else. */
  changed?: (at: Site) => void
  /** An annotation says what it holds. */
  annotated?: boolean
}

/** What is known of an object that stands for any object of its class. Annotations tell its attributes. */
export interface AnyObject {
  /** It is of no subclass. */
  readonly exact: boolean
  /** What code has set its attributes to. */
  readonly assigned: (readonly [name: string, value: Slot])[]
  /** The arguments of a generic class, and what the type variables in them stand for. */
  readonly typeArguments?: readonly TypeArgument[] | undefined
}

export interface TypeArgument {
  readonly term: Term
  readonly variables: ReadonlyMap<Instance, TypeArgument>
}

/** An object of a class of the backend's, or what a call of a library gave. The latter keeps its arguments. */
export interface Instance extends HeapObject, Key, Call {
  readonly kind: 'instance'
  readonly cls: Class | External
  args: readonly Term[]
  /** The dotted name of `cls`, if that lies in a library. */
  readonly name: string | undefined
  /** Its attributes, which for a library's object start as the keyword arguments. */
  keywords: Map<string, Term>
  /** The string, number or container that it is, when its class derives from one. */
  primitive: Value | undefined
  open: Unknown | undefined
  /** The variable that it was made for. */
  label?: string
  any?: AnyObject
}

export interface Func extends HeapObject, Key, Place {
  readonly kind: 'function'
  readonly name: string
  readonly node: FunctionStatement | Lambda
  /** Where it was defined, as of that moment. */
  readonly scope: Scope
  /** Its attributes, such as `__signature__`. */
  keywords: Map<string, Term> | undefined
  /** The decorators of known libraries that it went through. They change nothing but what declarations say. */
  readonly decorators: readonly Instance[]
  readonly role: 'property' | 'classmethod' | 'staticmethod' | undefined
  /** Set by `writtenParameters`. */
  parameters: readonly Parameter[] | undefined
}

/** A function with its first argument. */
export interface Method {
  readonly kind: 'method'
  readonly fn: Value
  readonly self: Slot
}

/** A function that is written in TypeScript. */
export interface Native {
  readonly kind: 'native'
  readonly call: (call: Call) => Slot
}

/** A name in a library that is known without reading it, or (`known: false`) one that leads nowhere. */
export interface External {
  readonly kind: 'external'
  readonly name: string
  readonly known: boolean
}

export interface ModuleValue extends ModulePlace {
  readonly kind: 'module'
  readonly name: string
  /** The file that imported it by an absolute name, whose import roots may hold more of it. */
  readonly importer: string | undefined
}

/** `origin[args]`, as a type. */
export interface Subscripted {
  readonly kind: 'subscripted'
  readonly origin: Term
  readonly args: readonly Term[]
}

/** `A | B`, as a type. */
export interface Union {
  readonly kind: 'union'
  readonly members: readonly Term[]
}

export interface Super {
  readonly kind: 'super'
  readonly after: Class
  readonly self: Value
}

export type Reason =
  /** An import or a name leads nowhere. */
  | 'missing'
  /** It comes from the environment, a setting or an argument that no code gives. */
  | 'input'
  /** A known library made it, in a way that is not modelled. Such code leaves the backend's objects alone. */
  | 'library'
  /** The code that should give it raises an exception. */
  | 'raised'
  | 'cycle'
  | 'budget'
  | 'unsupported'

/** A value that cannot be worked out. Its place is where that began. */
export interface Unknown extends Place {
  readonly kind: 'unknown'
  readonly isNotNone?: boolean | undefined
  readonly reason: Reason
  /** The dotted name that cannot be found. */
  readonly missing?: string | undefined
  /** It is one of these, depending on a condition. */
  readonly options?: readonly Slot[] | undefined
  /** As an item of a container: it may not be there at all. */
  readonly absent?: boolean | undefined
  /** As any number of items: what each of them is. */
  readonly each?: Slot | undefined
  /** What it is where no setting is changed. That may be a secret, so it may reach no output but a path. */
  readonly byDefault?: Slot | undefined
  /** As the `open` of a call: it stands for keywords, and not for positional arguments. */
  readonly ofKeywords?: boolean | undefined
  /** What it is on the wire. A change to the value takes this away. */
  type?: Type | undefined
  /** The dotted name of its class, where `type` does not tell: a `Path` is a string on the wire. */
  readonly cls?: string | undefined
  /** Tells its attributes, where its type does. */
  readonly attribute?: ((name: string) => Slot | undefined) | undefined
  /** The function or class that an unreadable decorator was given, if this is what the decorator returned. */
  readonly wraps?: Slot | undefined
}

export type Primitive = string | bigint | number | boolean | null

export type Value =
  | Primitive
  | Sequence
  | Dict
  | Instance
  | Class
  | Func
  | Method
  | Native
  | External
  | ModuleValue
  | Subscripted
  | Union
  | Super
  | Unknown

/** What a variable or a container holds: a value, or the expression that gives one. */
export type Slot = Value | Term

type Kinded = Exclude<Slot, Primitive>

export const isPrimitive = (slot: Slot | undefined): slot is Primitive =>
  slot === null || (slot !== undefined && typeof slot !== 'object')

export function is<Kind extends Kinded['kind']>(
  slot: Slot | undefined,
  kind: Kind,
): slot is Kinded & { readonly kind: Kind } {
  return typeof slot === 'object' && slot !== null && slot.kind === kind
}

export const isSequence = (slot: Slot | undefined): slot is Sequence =>
  typeof slot === 'object' && slot !== null && 'items' in slot

export const isAbsent = (slot: Slot | undefined): slot is Unknown =>
  is(slot, 'unknown') && slot.absent === true

export const known = (name: string): External => ({ kind: 'external', name, known: true })
export const missing = (name: string): External => ({ kind: 'external', name, known: false })
export const native = (call: Native['call']): Native => ({ kind: 'native', call })

export const ELLIPSIS = known('builtins.Ellipsis')
export const NO_KEYWORDS: ReadonlyMap<string, Term> = new Map()

export const nameOf = (value: Value | undefined): string | undefined =>
  is(value, 'external') ? value.name : undefined

/** The string, number or container behind an enum's member or another object that derives from one. */
export const unwrap = <T extends Value | undefined>(value: T): T | Value =>
  is(value, 'instance') && value.primitive !== undefined ? value.primitive : value

export const argument = (call: Arguments, index: number, keyword: string): Term | undefined =>
  call.keywords.get(keyword) ?? call.args[index]

/** The positional arguments of a call, and then its keywords. */
export const argumentsOf = ({ args, keywords }: Call): Term[] => [...args, ...keywords.values()]

/** A module that has been loaded, as its own code sees it. */
export const moduleValue = ({
  name,
  file,
}: {
  readonly name: string
  readonly file: string
}): ModuleValue => ({
  kind: 'module',
  name,
  file,
  folder: undefined,
  importer: undefined,
})
