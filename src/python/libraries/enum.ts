import { FLOAT, INTEGER, STRING, UNKNOWN } from '../../model/build.js'
import type { EnumMember, EnumShape } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { type ClassKind, type Context, type Library, all, each } from '../declare/library.js'
import { annotatedMembers } from '../declare/records.js'
import { callerOf, evaluate } from '../evaluate/evaluate.js'
import {
  type Instance,
  type Member,
  type Value,
  attempt,
  show,
  toJson,
  unknowable,
  unwrap,
} from '../evaluate/values.js'
import type { Attribute, ClassBody } from '../resolve/bodies.js'
import { type Call, argument, bodyOf, callOf, directCall } from '../resolve/calls.js'
import { type Class, descendsInto, findMethod, mro, perClass } from '../resolve/classes.js'
import { meaning } from '../resolve/names.js'
import { termFor } from '../resolve/scopes.js'
import { type FunctionSymbol, type Term, positionOf, qualifiedName, warn } from '../resolve/symbols.js'
import type { Expression } from '../syntax/summary.js'
import { basesIn, rowsOf } from './class-calls.js'
import { isSentByName } from './pydantic/custom-types.js'

/** What sets one family of enums apart. */
export interface EnumRules {
  /** The type that values are converted to, if a base fixes one. */
  readonly type?: 'str' | 'int' | undefined
  /** The value of `auto()`, where it is not a count. */
  auto?(name: string): Value
  /** Separates a member's value from a description that is written beside it. */
  split?(value: Term): { value: Term; doc: string | undefined }
}

interface Read {
  readonly attribute: Attribute
  readonly value: Value | undefined
  readonly doc: string | undefined
}

const CONSTRUCTORS = ['__init__', '__new__']

const isFlag = ({ externals }: Class): boolean => externals.has('enum.Flag') || externals.has('enum.IntFlag')

function valueType({ externals }: Class, rules: EnumRules): 'str' | 'int' | 'float' | undefined {
  return rules.type ?? (['str', 'int', 'float'] as const).find((name) => externals.has(`builtins.${name}`))
}

function nextValue(
  cls: Class,
  rules: EnumRules,
  name: string,
  earlier: readonly (Value | undefined)[],
): Value | undefined {
  const start = evaluate(cls.keywords.get('start')) ?? 1n
  const custom = findMethod(cls, '_generate_next_value_')
  if (custom)
    return callerOf(termFor(custom))([
      name,
      start,
      BigInt(earlier.length),
      earlier.map((value) => value ?? null),
    ])
  if (rules.auto) return rules.auto(name)
  if (earlier.includes(undefined)) return undefined
  const numbers = earlier.filter((value) => typeof value === 'bigint')
  if (numbers.length === 0) return start
  const highest = numbers.reduce((a, b) => (a > b ? a : b))
  return isFlag(cls) ? 1n << BigInt(highest === 0n ? 0 : highest.toString(2).length) : highest + 1n
}

/** What a method assigns to `_value_`, given a member's arguments. */
function assignedValue(
  method: FunctionSymbol,
  args: readonly Value[],
  count: number,
): { value: Value | undefined } | undefined {
  const [owner, ...params] = method.node.params
  const locals = new Map<string, Value>(
    params
      .slice(0, args.length)
      .map(({ name, star }, index) => [name, star ? args.slice(index) : (args[index] ?? null)]),
  )
  // Enough of the class for `len(cls.__members__) + 1`, the recipe for numbering members.
  const members = Array.from({ length: count }, () => UNREAD)
  if (owner)
    locals.set(owner.name, {
      kind: 'instance',
      attribute: (name) => (name === '__members__' ? members : unknowable()),
    })
  for (const node of bodyOf(method) ?? []) {
    if (node.kind !== 'assign' || !node.value) continue
    const value = evaluate({ node: node.value, scope: method.scope }, { locals })
    for (const target of node.targets) {
      if (target.kind === 'attribute' && target.name === '_value_') return { value }
      if (target.kind === 'name') locals.set(target.id, value === undefined ? UNREAD : value)
    }
  }
  return undefined
}

/** A member's value is what `__init__` or `__new__` assigns to `_value_`, or what a dataclass base makes. */
function constructed(cls: Class, value: Value, count: number): Value | undefined {
  const args = Array.isArray(value) ? value : [value]
  for (const name of CONSTRUCTORS) {
    const method = findMethod(cls, name)
    const assigned = method && assignedValue(method, args, count)
    if (assigned) return assigned.value
  }
  const mixin = mro(cls).find(({ decorators }) =>
    decorators.some(({ name }) => name === 'dataclasses.dataclass'),
  )
  if (mixin?.externals.size === 0) {
    const names = annotatedMembers(mixin).map(({ name }) => name)
    return names.length === args.length
      ? new Map(names.map((name, index) => [name, args[index] ?? null]))
      : undefined
  }
  return findMethod(cls, '__new__') && valueType(cls, {}) ? args[0] : value
}

function converted(value: Value | undefined, type: ReturnType<typeof valueType>): Value | undefined {
  const only = unwrap(type && Array.isArray(value) && value.length === 1 ? value[0] : value)
  if (only === undefined || !type) return only
  if (type === 'str') return attempt(() => show(only))
  if (type === 'float') return typeof only === 'bigint' || typeof only === 'number' ? Number(only) : undefined
  return typeof only === 'bigint'
    ? only
    : typeof only === 'string' && /^-?\d+$/.test(only)
      ? BigInt(only)
      : undefined
}

/** The assigned expression, unless the attribute is no member. */
function memberTerm({ name, value }: Attribute, ignored: readonly string[]): Term | undefined {
  if (!value || /^__|^_[^_].*_$/.test(name) || ignored.includes(name)) return undefined
  if (value.node.kind === 'lambda' || meaning(value).kind === 'function') return undefined
  const call = value.node.kind === 'call' ? directCall(value) : undefined
  if (call?.name === 'enum.member') return call.args[0]
  return /^(enum\.(nonmember|property)|functools\.cached_property|builtins\.(property|classmethod|staticmethod))$/.test(
    call?.name ?? '',
  )
    ? undefined
    : value
}

function readMembers(cls: Class, rules: EnumRules): Read[] {
  const ignored = (rowsOf(cls.attributes.find(({ name }) => name === '_ignore_')?.value) ?? []).map(
    ([name]) => name,
  )
  const locals = new Map<string, Value>()
  const earlier: (Value | undefined)[] = []
  return cls.attributes.flatMap((attribute): Read[] => {
    const written = memberTerm(attribute, ignored)
    if (!written) return []
    const { value: term, doc } = rules.split?.(written) ?? { value: written, doc: undefined }
    const isAuto = (node: Expression): boolean =>
      node === AUTO || (node.kind === 'call' && callOf({ node, scope: term.scope })?.name === 'enum.auto')
    const of = (node: Expression): Value | undefined =>
      isAuto(node)
        ? nextValue(cls, rules, attribute.name, earlier)
        : evaluate({ node, scope: term.scope }, { locals })
    const items = term.node.kind === 'tuple' ? term.node.items.map(of) : undefined
    // The parts of a tuple that do not make the value need not be known.
    const raw = items ? items.map((item) => (item === undefined ? UNREAD : item)) : of(term.node)
    // An `auto()` inside a tuple counts on from the one before it.
    const counted = term.node.kind === 'tuple' ? term.node.items.findIndex(isAuto) : -1
    const count = earlier.length
    earlier.push(counted < 0 ? raw : items?.[counted])
    if (raw !== undefined) locals.set(attribute.name, raw)
    if (cls.symbol.scope.module.world.options.enumNames && !valueType(cls, rules))
      return [{ attribute, value: attribute.name, doc: attribute.doc ?? doc }]
    const value = converted(
      raw === undefined ? undefined : constructed(cls, raw, count),
      valueType(cls, rules),
    )
    return [{ attribute, value, doc: attribute.doc ?? doc }]
  })
}

const UNREAD: Instance = { kind: 'instance', attribute: unknowable }
/** Stands for the values of `Enum("Color", "RED GREEN")`. */
const AUTO: Expression = { kind: 'opaque', at: 0 }
const OPEN_TYPES: Record<string, Type> = { str: STRING, int: INTEGER, float: FLOAT }

/** For each member, the first that has its value, of which it is only another name. */
function originalsOf(read: readonly Read[]): Read[] {
  const first = new Map<unknown, Read>()
  return read.map((member) => {
    const key = member.value ?? member
    if (!first.has(key)) first.set(key, member)
    return first.get(key) ?? member
  })
}

function asNames(read: readonly Read[]): Read[] {
  const originals = originalsOf(read)
  return read.map(({ attribute, doc }, index) => ({
    attribute,
    doc,
    value: originals[index]?.attribute.name,
  }))
}

function enumShape(cls: Class, rules: EnumRules, read: readonly Read[]): EnumShape {
  const members: EnumMember[] = []
  for (const { attribute, value, doc } of read) {
    const json = toJson(value)
    if (json !== undefined)
      members.push({ name: attribute.name, value: json, doc, position: positionOf(attribute) })
  }
  const lost = read.find(({ value }) => toJson(value) === undefined)?.attribute
  if (lost || cls.open) {
    const problem = `Source cannot tell all the values of ${qualifiedName(cls.symbol)}, so its type allows any`
    warn(
      'dynamic-value',
      lost ?? cls.symbol,
      `${problem}. Write them as literals, or give it a type with typeMap.`,
    )
  }
  // An enum without members is a base, and stands for the members of its subclasses.
  const open =
    lost || cls.open || members.length === 0
      ? (OPEN_TYPES[valueType(cls, rules) ?? ''] ?? UNKNOWN)
      : undefined
  return { kind: 'enum', members, open: isFlag(cls) ? INTEGER : open }
}

export function enumKind(rules: EnumRules): (cls: Class) => ClassKind {
  const read = perClass(
    (cls) => readMembers(cls, rules),
    () => [],
  )
  const value = perClass(
    (cls): Instance => {
      const textual = rules.type !== undefined
      const members = new Map<string, Member | undefined>(
        read(cls).map(({ attribute: { name }, value: own }) => {
          if (own === undefined) return [name, undefined]
          return [
            name,
            {
              kind: 'member',
              owner: cls.symbol,
              name,
              value: own,
              text: textual ? attempt(() => show(own)) : undefined,
            },
          ]
        }),
      )
      const member = (name: Value | undefined): Member =>
        (typeof name === 'string' && members.get(name)) || unknowable()
      return {
        kind: 'instance',
        attribute: (name) =>
          name === '__iter__'
            ? [...new Set(originalsOf(read(cls)))].map(({ attribute }) => member(attribute.name))
            : name === '__getitem__'
              ? ([key]) => member(key)
              : member(name),
      }
    },
    () => UNREAD,
  )
  const shape = (cls: Class, context: Context): EnumShape =>
    enumShape(cls, rules, isSentByName(cls, context) ? asNames(read(cls)) : read(cls))
  const data: ClassKind = { role: 'data', shape, value }
  const base: ClassKind = { role: 'other', shape, value }
  return (cls) => (cls.open || cls.attributes.some((attribute) => memberTerm(attribute, [])) ? data : base)
}

/** The body of `Enum("Color", …)`. */
export function enumCall(call: Call): ClassBody {
  const rows = rowsOf(argument(call, 1, 'names'))
  const attributes = (rows ?? []).map(([name, { node, scope }, value]): Attribute => ({
    name,
    node,
    scope,
    annotation: undefined,
    value: value ?? { node: AUTO, scope },
  }))
  return {
    bases: [...basesIn(call.keywords.get('type')), call.name ?? ''],
    keywords: call.keywords,
    attributes,
    open: !rows,
  }
}

const KINDS: [string, (cls: Class) => ClassKind][] = [
  ['enum.StrEnum', enumKind({ type: 'str', auto: (name) => name.toLowerCase() })],
  ...each('enum', 'IntEnum IntFlag').map((name): (typeof KINDS)[number] => [name, enumKind({ type: 'int' })]),
  ...each('enum', 'Enum Flag ReprEnum').map((name): (typeof KINDS)[number] => [name, enumKind({})]),
]

export const enums: Library = {
  packages: ['enum'],
  names: each('enum', 'auto member nonmember unique'),
  classCalls: all('enum', 'Enum StrEnum IntEnum Flag IntFlag', enumCall),
  kind: (cls) =>
    descendsInto(cls, 'enum.') ? KINDS.find(([name]) => cls.externals.has(name))?.[1](cls) : undefined,
}
