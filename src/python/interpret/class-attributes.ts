/** Gets and sets the attributes of a class. */

import { bound, firstOf, inherited } from './attributes.js'
import { annotationsOf, classFrom, namespaceOf, subclassesOf } from './class-hooks.js'
import { type Class, markOpen, mro } from './classes.js'
import { conditionally, instanceOf, listOf, store, tupleOf, willChange } from './heap.js'
import { pairsOf } from './iteration.js'
import { programOf } from './program.js'
import { subscripted } from './subscripts.js'
import { force, termAt } from './terms.js'
import { typeArgumentsOf } from './type-forms.js'
import { doubtOf, present, unknown } from './unknown.js'
import {
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  known,
  missing,
  native,
  unwrap,
} from './values.js'

const PLAIN_BASES = /^(builtins\.|abc\.ABC$|typing\.(Generic|Protocol)$)/

/** What a base that is not read may have. */
export function fromUnreadBase(cls: Class, name: string, at: Site): Unknown | undefined {
  if (name.startsWith('__') && name !== '__init__') return undefined
  if (cls.lostBase !== undefined) return doubtOf(missing(cls.lostBase), at)
  const { behaviours } = programOf(at).natives
  const unread = [...cls.externals].some((each) => !PLAIN_BASES.test(each) && !behaviours.has(each))
  return unread ? unknown(at, 'library') : undefined
}

const NOTHING = native(() => null)

const NEW = native((site) => {
  const [first, ...rest] = site.args
  const cls = force(first)
  if (rest.length >= 3 && is(unwrap(force(rest[2])), 'dict'))
    return classFrom(site, rest, is(cls, 'class') ? cls : undefined)
  if (!is(cls, 'class')) return unknown(site)
  return Object.assign(instanceOf(cls, site), { primitive: rest[0] && unwrap(force(rest[0])) })
})

/** What every object has from `object`. */
export function ofAnyObject(self: Value | undefined, name: string): Slot | undefined {
  if (name === '__new__') return NEW
  if (name === '__init__' || name === '__init_subclass__') return NOTHING
  if (name === '__class_getitem__' && self !== undefined)
    return native((site) =>
      subscripted(termAt(site, self), typeArgumentsOf(site.args[0] ?? null, site, true), site),
    )
  if (name !== '__setattr__') return undefined
  return native((site) => {
    const [object, key, slot] = self === undefined ? site.args : [self, ...site.args]
    const [target, text] = [force(object), force(key)]
    if (is(target, 'instance') && typeof text === 'string') store(target, text, slot ?? null, site)
    return null
  })
}

export function ofClass(cls: Class, name: string, at: Site): Slot | undefined {
  switch (name) {
    case '__name__':
      return cls.title
    case '__qualname__':
      return cls.scope.prefix.replace(/\./g, (dot) => (cls.scope.inFunction ? '.<locals>.' : dot)) + cls.title
    case '__module__':
      return cls.scope.module.name
    case '__doc__':
      return cls.doc === undefined
        ? null
        : termAt(
            { node: { kind: 'string', at: cls.node.at, value: cls.doc } as never, scope: cls.scope },
            cls.doc,
          )
    case '__bases__':
      return tupleOf(
        cls.bases.map(({ target }) => target),
        at,
      )
    case '__orig_bases__':
      return tupleOf(
        cls.bases.map(({ term }) => term),
        at,
      )
    case '__mro__':
      return tupleOf([...mro(cls), ...[...cls.externals].map(known), known('builtins.object')], at)
    case 'mro':
      return native(() => ofClass(cls, '__mro__', at) ?? null)
    case '__subclasses__':
      return native((site) => listOf(subclassesOf(cls, site), site))
    case '__dict__':
      return namespaceOf(cls, at)
    case '__class__':
      return cls.metaclass ?? known('builtins.type')
    case '__annotations__':
      return cls.members.get(name)?.value ?? watchedAnnotations(cls, at)
    default:
  }
  const { metaclass } = cls
  return firstOf(
    [
      () => inherited(mro(cls), cls, undefined, name, at),
      () =>
        metaclass &&
        firstOf(mro(metaclass), ({ members }) => {
          const value = force(members.get(name)?.value)
          return value === undefined ? undefined : bound(value, cls, metaclass, at)
        }),
      () => fromUnreadBase(cls, name, at),
      () => (name === '__class_getitem__' ? undefined : ofAnyObject(undefined, name)),
    ],
    (get) => get(),
  )
}

/** A change to the dict changes the class, which a decorator such as `dataclass` may then read. */
function watchedAnnotations(cls: Class, at: Site): Slot {
  const dict = annotationsOf(cls, at)
  dict.changed = (site) => setAnnotations(cls, dict, site)
  return dict
}

function setAnnotations(cls: Class, slot: Slot, at: Site): void {
  const pairs = pairsOf(slot, at)
  for (const member of cls.attributes)
    if (member.annotation && !pairs.some(([key]) => key === member.name))
      cls.define(
        member.name,
        member.value && {
          ...member,
          name: member.name,
          node: member.node,
          scope: member.scope,
          value: member.value,
          annotation: undefined,
        },
        at,
      )
  for (const [key, annotation] of pairs) {
    const old = typeof key === 'string' ? cls.members.get(key) : undefined
    if (typeof key !== 'string') markOpen(cls, doubtOf(key, at) ?? unknown(at), at)
    else if (old?.annotation?.node.at !== (annotation as Site).node?.at)
      cls.define(
        key,
        {
          name: key,
          node: old?.node ?? at.node,
          scope: old?.scope ?? at.scope,
          doc: old?.doc,
          value: old?.value,
          annotation: termAt(at, present(annotation)),
          uncertain: isAbsent(annotation),
        },
        at,
      )
  }
}

export function setOnClass(cls: Class, name: string, slot: Slot | undefined, at: Site): void {
  const text = force(name === '__name__' || name === '__doc__' ? slot : undefined)
  if (name === '__annotations__' && slot !== undefined) return setAnnotations(cls, slot, at)
  if (/^__(name|qualname|module|doc)__$/.test(name)) {
    willChange(cls, at)
    if (name === '__name__' && typeof text === 'string') cls.title = text
    return
  }
  const old = cls.members.get(name)
  const value = slot === undefined ? undefined : termAt(at, present(conditionally(at, cls, slot, old?.value)))
  const kept = value ?? old?.annotation
  // What is set on a class afterwards is no field of it, as a method is none.
  cls.define(
    name,
    kept && {
      name,
      node: old?.node ?? at.node,
      scope: old?.scope ?? at.scope,
      doc: old?.doc,
      annotation: old?.annotation,
      value,
      defined: old ? old.defined : 'function',
    },
    at,
  )
}
