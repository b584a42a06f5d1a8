/** Makes a value that stands for all those which an annotation allows. */

import { NONE, STRING, membersOf } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { peel } from '../declare/annotations.js'
import { convert } from '../declare/convert.js'
import { freeContext, typeVariable } from '../declare/generics.js'
import { kindOf } from '../declare/kinds.js'
import type { Context } from '../declare/library.js'
import type { Class } from '../interpret/classes.js'
import { dictOf, instanceOf, sequenceOf } from '../interpret/heap.js'
import { programOf, quietly } from '../interpret/program.js'
import { scalarClassOf } from '../interpret/scalars.js'
import { type Term, force, termAt } from '../interpret/terms.js'
import { choice, doubtOf, many, unknown } from '../interpret/unknown.js'
import {
  type AnyObject,
  ELLIPSIS,
  type External,
  type Instance,
  type Place,
  type Sequence,
  type Site,
  type Slot,
  type TypeArgument,
  argument,
  is,
  nameOf,
} from '../interpret/values.js'
import { AS_HELD, valueOfType } from './wire-types.js'

export type Variables = TypeArgument['variables']
export const NO_VARIABLES: Variables = new Map()

/** What an annotation may refer to, beside the names in its scope. */
export interface Generics {
  readonly variables: Variables
  /** What `Self` is. */
  readonly self?: Slot | undefined
}

/** An alias may hold itself. */
const MAX_DEPTH = 6

/** Reads declarations as it would be done outside the request, and without their warnings. */
export function aside<T>(near: Pick<Place, 'scope'>, read: () => T): T {
  const program = programOf(near)
  const { task } = program
  program.task = undefined
  try {
    return program.budget.afresh(() => quietly(near, read))
  } finally {
    program.task = task
  }
}

function contextOf(variables: Variables, near: Pick<Place, 'scope'>): Context {
  const types = [...variables].map(
    ([symbol, given]) => [symbol, convert(given.term, contextOf(given.variables, near))] as const,
  )
  return { ...freeContext(programOf(near), 'output'), variables: new Map(types) }
}

const wireTypeOf = (term: Term, variables: Variables): Type =>
  aside(term, () => convert(term, contextOf(variables, term)))

/** What is sent for an object of a class, by the rules of the class's library. */
export function declaredType(cls: Class, given: AnyObject['typeArguments'] = NONE, at: Place = cls): Type {
  const origin = termAt(at, cls)
  const args = given.map(({ term }) => term)
  const term = args.length > 0 ? termAt(at, { kind: 'subscripted', origin, args }) : origin
  return wireTypeOf(term, given[0]?.variables ?? NO_VARIABLES)
}

export const anySequence = (kind: Sequence['kind'], item: Slot, at: Site): Sequence =>
  Object.assign(sequenceOf(kind, [many(item, unknown(at))], at), { annotated: true })

export function anyDict(key: Slot, value: Slot, at: Site): Slot {
  const cause = unknown(at)
  return Object.assign(dictOf(at, [[many(key, cause), many(value, cause)]]), { annotated: true })
}

export const anyObject = (cls: Class, at: Site, facts: Partial<AnyObject> = {}): Instance =>
  Object.assign(instanceOf(cls, at), { any: { exact: false, assigned: [], ...facts } })

/** Any value of a class: an object, unless the class is an enum, a `TypedDict` or one that derives from a built-in. */
export function valueOfClass(cls: Class, at: Site, facts: Partial<AnyObject> = {}): Slot {
  const { types } = programOf(at).rules
  const isValue =
    kindOf(cls).isEnum ||
    [...cls.externals].some(
      (name) =>
        /^typing\.(TypedDict|NamedTuple)$/.test(name) || (types.has(name) && name !== 'builtins.object'),
    )
  if (!isValue) return anyObject(cls, at, facts)
  if (cls.externals.has('typing.NamedTuple')) return unknown(at)
  return valueOfType(declaredType(cls, facts.typeArguments, at), AS_HELD, at)
}

const SEQUENCES: readonly (readonly [RegExp, Sequence['kind']])[] = [
  [/^(builtins\.list|typing\.(List|(Mutable)?Sequence|Deque|Collection)|collections\.deque)$/, 'list'],
  [/^(builtins\.(frozen)?set|typing\.(Mutable|Abstract|Frozen)?Set)$/, 'set'],
  [/^typing\.(Async)?(Iterable|Iterator|Generator|ContextManager)$|^contextlib\.Abstract/, 'iterator'],
]
const ABSTRACT = /\.(Sequence|Collection|Iterable)$/
const MAPPING =
  /^(builtins\.dict|typing\.((Default|Ordered)?Dict|(Mutable)?Mapping)|collections\.\w+[dD]ict)$/

/** A string, a number or the like, of a library's class. */
function scalarOf(term: Term, name: string | undefined, variables: Variables, at: Site): Slot | undefined {
  const whole = wireTypeOf(term, variables)
  if (!membersOf(whole).every(({ kind }) => /^(string|number|boolean|literal|null|custom)$/.test(kind)))
    return undefined
  const value = valueOfType(whole, AS_HELD, at)
  const isOther = whole === STRING && name !== undefined && !name.startsWith('typing.')
  return is(value, 'unknown') && isOther && scalarClassOf(value) !== name ? { ...value, cls: name } : value
}

function ofLibrary(
  origin: External,
  args: readonly Term[],
  term: Term,
  generics: Generics,
  at: Site,
  inner: (part: Term | undefined) => Slot,
): Slot {
  const { name } = origin
  const [, kind] = SEQUENCES.find(([names]) => names.test(name)) ?? []
  if (kind) return Object.assign(anySequence(kind, inner(args[0]), at), { abstract: ABSTRACT.test(name) })
  if (MAPPING.test(name)) return anyDict(inner(args[0]), inner(args[1]), at)
  switch (name) {
    case 'builtins.tuple':
    case 'typing.Tuple':
      return args.length === 0 || nameOf(force(args[1])) === ELLIPSIS.name
        ? anySequence('tuple', inner(args[0]), at)
        : sequenceOf('tuple', args.map(inner), at)
    case 'typing.Optional':
      return choice([inner(args[0]), null], unknown(at))
    case 'typing.Union':
      return args.length > 0 ? choice(args.map(inner), unknown(at)) : unknown(at)
    case 'typing.Awaitable':
    case 'typing.Coroutine':
      return inner(args.at(-1))
    case 'typing.Self':
      return generics.self ?? unknown(at)
    case 'typing.Never':
    case 'typing.NoReturn':
      return unknown(at, 'raised')
    case 'types.NoneType':
      return null
    case 'builtins.type':
    case 'typing.Type': {
      const object = force(inner(args[0]))
      return is(object, 'instance') ? object.cls : unknown(at)
    }
    default:
  }
  const scalar = scalarOf(term, name, generics.variables, at)
  if (scalar !== undefined) return scalar
  if (!origin.known) return doubtOf(origin, at) ?? unknown(at)
  return /^(typing|builtins)\./.test(name) ||
    (programOf(at).rules.types.has(name) && wireTypeOf(term, generics.variables).kind !== 'file')
    ? unknown(at)
    : instanceOf(origin, at, { args: args.map((each) => termAt(at, inner(each))), keywords: new Map() })
}

export function valueOfAnnotation(
  annotation: Term | undefined,
  at: Site,
  generics: Generics = { variables: NO_VARIABLES },
  depth = 0,
): Slot {
  if (!annotation || depth > MAX_DEPTH) return unknown(at)
  programOf(at).budget.spend(4)
  const { variables } = generics
  const inner = (part: Term | undefined): Slot => valueOfAnnotation(part, at, generics, depth + 1)
  const [core, value, origin] = aside(at, () => {
    const { core } = peel(annotation)
    const whole = force(core)
    return [core, whole, is(whole, 'subscripted') ? force(whole.origin) : whole] as const
  })
  const args = is(value, 'subscripted') ? value.args : NONE
  if (value === null) return null
  if (is(value, 'union')) return choice(value.members.map(inner), unknown(at))
  if (is(origin, 'external')) return ofLibrary(origin, args, core, generics, at, inner)
  if (is(origin, 'class'))
    return valueOfClass(origin, at, { typeArguments: args.map((term) => ({ term, variables })) })
  if (!is(value, 'instance')) return unknown(at)
  if (typeVariable(value)) {
    const given = variables.get(value)
    return valueOfAnnotation(
      given?.term,
      at,
      { ...generics, variables: given?.variables ?? variables },
      depth + 1,
    )
  }
  if (/^typing\.(NewType|TypeAliasType)$/.test(value.name ?? ''))
    return inner(argument(value, 1, value.name === 'typing.NewType' ? 'tp' : 'value'))
  return scalarOf(core, undefined, variables, at) ?? unknown(at)
}

/** `x: int = None` may be `None`, and so may `x: int = Field(None)`. */
export function withDefault(slot: Slot, given: Pick<Term, 'node'> | undefined, at: Site): Slot {
  const node = given?.node
  const value =
    node?.kind === 'call'
      ? (node.args[0] ?? node.keywords.find(({ name }) => name === 'default')?.value)
      : node
  return value?.kind === 'none' ? choice([slot, null], unknown(at)) : slot
}
