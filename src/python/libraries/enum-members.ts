/** Makes the members of an enum, as its metaclass does. */

import { callOf, plainOf, textOf } from '../declare/values.js'
import { getAttribute } from '../interpret/attributes.js'
import { invoke } from '../interpret/calls.js'
import { Class, type Member, findMember, mro } from '../interpret/classes.js'
import { dictOf, hashOf, instanceOf, listOf, tupleOf } from '../interpret/heap.js'
import { runTask } from '../interpret/tasks.js'
import { Term, force, termAt } from '../interpret/terms.js'
import { doubtOf, unknown } from '../interpret/unknown.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isSequence,
  known,
  unwrap,
} from '../interpret/values.js'
import { memo } from '../query/memo.js'

/** What sets one family of enums apart. */
export interface EnumRules {
  /** The type that values are converted to, if a base fixes one. */
  readonly type?: 'str' | 'int' | undefined
  /** The value of `auto()`, where it is not a count. */
  auto?(name: string): Value
  /** Separates a member's value from a description that is written beside it. */
  split?(value: Term): { value: Term; doc: string | undefined }
}

export interface Case {
  readonly attribute: Member
  /** Two names with one value have one object. */
  readonly object: Instance
  readonly doc: string | undefined
}

export const isFlag = ({ externals }: Class): boolean =>
  externals.has('enum.Flag') || externals.has('enum.IntFlag')

export function mixinOf({ externals }: Class, rules: EnumRules): 'str' | 'int' | 'float' | undefined {
  return rules.type ?? (['str', 'int', 'float'] as const).find((name) => externals.has(`builtins.${name}`))
}

/** The assigned expression, unless the attribute is no member. */
export function memberTerm({ name, value, defined, owner }: Member): Term | undefined {
  if (!value || defined || /^__|^_[^_].*_$/.test(name)) return undefined
  const ignored = plainOf(owner.members.get('_ignore_')?.value)
  if (
    (typeof ignored === 'string'
      ? ignored.split(/[\s,]+/)
      : isSequence(ignored)
        ? ignored.items.map(textOf)
        : []
    ).includes(name)
  )
    return undefined
  // Only these can be something else. A sum may name earlier members, which must be numbered first.
  if (!/^(lambda|call|name|attribute)$/.test(value.node.kind)) return value
  const call = callOf(value)
  if (call?.name === 'enum.member') return call.args[0]
  return is(force(value), 'function') || call?.name === 'enum.nonmember' ? undefined : value
}

function nextValue(cls: Class, rules: EnumRules, name: string, earlier: readonly Value[], at: Site): Value {
  const start = force(cls.keywords.get('start')) ?? 1n
  const custom = findMember(cls, '_generate_next_value_')?.value
  if (custom)
    return force(invoke(custom, [name, start, BigInt(earlier.length), listOf([...earlier], at)], at))
  if (rules.auto) return rules.auto(name)
  const doubt = earlier.find((value) => is(value, 'unknown'))
  const numbers = earlier.filter((value) => typeof value === 'bigint')
  if (doubt !== undefined || numbers.length === 0) return doubt ?? start
  const highest = numbers.reduce((a, b) => (a > b ? a : b))
  return isFlag(cls) ? 1n << BigInt(highest === 0n ? 0 : highest.toString(2).length) : highest + 1n
}

/** A member's value is what `__new__` or `__init__` assigns to `_value_`, or else what its data type makes. */
function makeMember(cls: Class, rules: EnumRules, name: string, written: Value, at: Site): Instance {
  const args = is(written, 'tuple') ? written.items : [written]
  const mixin = mixinOf(cls, rules)
  const create = findMember(cls, '__new__')?.value
  const made = create ? force(invoke(create, [cls, ...args], at)) : undefined
  const object = is(made, 'instance') ? made : instanceOf(cls, at)
  const converted = (value: Slot): Slot =>
    mixin ? invoke(known(`builtins.${mixin}`), [plainOf(value) ?? null], at) : value
  const fallback =
    create && made !== object
      ? (doubtOf(made, at) ?? unknown(at))
      : mixin
        ? converted(object.primitive ?? args[0] ?? null)
        : written
  const usual = object.keywords.get('_value_') ?? termAt(at, fallback)
  object.keywords.set('_name_', termAt(at, name)).set('_value_', usual)
  const isDataclass = mro(cls).some(
    ({ decorators, externals }) => decorators.length > 0 && externals.size === 0,
  )
  if (isDataclass || findMember(cls, '__init__')) invoke(getAttribute(object, '__init__', at), args, at)
  if (isDataclass && object.keywords.get('_value_') === usual)
    object.keywords.set(
      '_value_',
      termAt(
        at,
        dictOf(
          at,
          [...object.keywords].filter(([key]) => !/^_\w+_$/.test(key)),
        ),
      ),
    )
  if (mixin || isFlag(cls)) object.primitive ??= force(converted(object.keywords.get('_value_') ?? null))
  return object
}

function fill(cases: Case[], cls: Class, rules: EnumRules): void {
  const earlier: Value[] = []
  const byValue = new Map<unknown, Instance>()
  for (const attribute of cls.attributes) {
    const written = memberTerm(attribute)
    if (!written) continue
    const { value: term, doc } = rules.split?.(written) ?? { value: written, doc: undefined }
    const raw = force(term)
    const auto = (is(raw, 'tuple') ? raw.items.map(force) : [raw]).find(
      (each) => is(each, 'instance') && each.name === 'enum.auto',
    )
    // From now on it counts as its number, also in the expressions of later members.
    if (is(auto, 'instance')) auto.primitive ??= nextValue(cls, rules, attribute.name, earlier, term)
    const numbered = (value: Value): Value => (value === auto ? unwrap(value) : value)
    earlier.push(unwrap(auto ?? raw))
    const made = makeMember(
      cls,
      rules,
      attribute.name,
      auto && is(raw, 'tuple') ? tupleOf(raw.items.map(force).map(numbered), term) : numbered(raw),
      term,
    )
    const hash = hashOf(plainOf(made) ?? null)
    const object = byValue.get(hash) ?? made
    byValue.set(hash, object)
    cases.push({ attribute, object, doc: attribute.doc ?? doc })
  }
}

export function casesFor(rules: EnumRules): (cls: Class) => readonly Case[] {
  /** The list is there before it is filled, for a `__new__` that counts the members so far. */
  const soFar = memo<Class, Case[]>(() => [])
  return memo(
    (cls: Class) => {
      const cases = soFar(cls)
      cases.length = 0
      const failure = runTask('statement', cls, () => fill(cases, cls, rules))
      if (failure) cls.open ??= failure
      return cases
    },
    soFar,
    true,
  )
}
