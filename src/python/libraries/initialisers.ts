/** The `__init__` that a library writes for a class with fields. */

import { type Described, callOf } from '../declare/values.js'
import { attributeOf } from '../interpret/attributes.js'
import { callWith, invoke } from '../interpret/calls.js'
import { Class, type Member, findMember, mro } from '../interpret/classes.js'
import type { Parameter } from '../interpret/functions.js'
import { instanceOf, store } from '../interpret/heap.js'
import { callLazily, packageBehind } from '../interpret/laziness.js'
import { Term, peek, siteOf, termAt } from '../interpret/terms.js'
import { choice, derived, present, unknown } from '../interpret/unknown.js'
import {
  type Instance,
  type Native,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  known,
  nameOf,
  native,
} from '../interpret/values.js'

export interface InitField {
  readonly member: Member
  /** The name of its parameter. */
  readonly key: string
  readonly default: Term | undefined
  readonly factory: Term | undefined
  /** Whether `__init__` takes it. */
  readonly init: boolean
}

export const HAS_FACTORY = known('dataclasses._HAS_DEFAULT_FACTORY')

/** The library call that a member's value is. What lies in an installed package is not looked into for this. */
export function specIn(value: Term | undefined): Described | undefined {
  const node = value?.node
  if (!value || node?.kind !== 'call') return value && is(peek(value), 'instance') ? callOf(value) : undefined
  return packageBehind(new Term(node.callee, value.scope)) === undefined ? callOf(value) : undefined
}

export const defaultOf = ({ default: given, factory }: InitField, at: Site): Slot | undefined =>
  given ?? (factory && callLazily(factory, callWith(at, []), false))

/** Sets each field from its argument or default, and then runs the class's hook. `unset` makes the value of one that gets no argument. */
export function initialiser(
  self: Instance,
  fields: readonly InitField[],
  hook: string,
  unset = (field: InitField, at: Site): Slot | undefined => defaultOf(field, at),
): Native {
  return native((site) => {
    let next = 0
    for (const field of fields) {
      const { member, key, init } = field
      const given = init
        ? (site.args[next++] ?? site.keywords.get(key) ?? site.keywords.get(member.name))
        : undefined
      const usual = given === undefined || isAbsent(given.held) ? unset(field, site) : undefined
      const slot =
        given && !isAbsent(given.held)
          ? given
          : given && isAbsent(given.held)
            ? choice([present(given.held), ...(usual === undefined ? [] : [usual])], given.held)
            : site.open && init
              ? derived(site.open, { byDefault: usual })
              : usual
      if (slot !== undefined || init)
        store(self, member.name, slot === undefined ? unknown(siteOf(member), 'input') : slot, site)
    }
    const after =
      self.cls.kind === 'class' && findMember(self.cls, hook) ? attributeOf(self, hook, site) : undefined
    if (after !== undefined) invoke(after, [], site)
    return null
  })
}

export const parametersFrom = (fields: readonly InitField[]): Parameter[] =>
  fields
    .filter(({ init }) => init)
    .map(({ member, key, default: given, factory }) => ({
      name: key,
      kind: 'either',
      node: member.node,
      scope: member.scope,
      annotation: member.annotation,
      doc: member.doc,
      default: given ?? (factory && termAt(factory, HAS_FACTORY)),
    }))

/** The members of a class and its ancestors that `pick` gives, each in the place where it first appears. */
export function alongDescent(cls: Class, pick: (owner: Class) => readonly Member[]): Member[] {
  const members = new Map<string, Member>()
  for (const owner of mro(cls).toReversed())
    for (const member of pick(owner)) members.set(member.name, member)
  return [...members.values()]
}

/** Only a written `ClassVar` counts here, so that making an object does not read every type that its class names. */
export function isClassVariable({ annotation }: Member): boolean {
  const node = annotation?.node
  const head = node?.kind === 'subscript' ? node.object : node
  const name =
    head?.kind === 'name'
      ? head.id
      : head?.kind === 'attribute'
        ? head.name
        : head?.kind === 'string'
          ? head.value
          : ''
  return (
    /^(\w+\.)?(ClassVar|KW_ONLY)\b/.test(name) ||
    nameOf(peek(annotation ?? null) as Value) === 'typing.ClassVar'
  )
}

/** A copy of an object, with other values for some attributes. */
export function copyOf(self: Instance, changes: Iterable<readonly [string, Term]> = []): Instance {
  return Object.assign(instanceOf(self.cls, self, self), {
    keywords: new Map([...self.keywords, ...changes]),
    primitive: self.primitive,
    ...(self.any && { any: { ...self.any, assigned: [...self.any.assigned] } }),
  })
}
