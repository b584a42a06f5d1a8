/** What runs when a class is made: its metaclass, `__init_subclass__` and the hooks of libraries. */

import { addTo } from '../../model/groups.js'
import { memo } from '../query/memo.js'
import type { ClassStatement } from '../syntax/summary.js'
import { bound } from './attributes.js'
import { call, callWith } from './calls.js'
import { type Attribute, Class, behavioursOf, findMember, markOpen, memberOf, mro } from './classes.js'
import { runModule } from './effects.js'
import { outcomeOf } from './globals.js'
import { dictOf, entryOf, gapIn, tupleOf } from './heap.js'
import { itemsOf, pairsOf } from './iteration.js'
import type { Module } from './module.js'
import { programOf } from './program.js'
import { lastName } from './scopes.js'
import { force, siteOf, termAt } from './terms.js'
import { doubtOf, present, unknown } from './unknown.js'
import { type Call, type Dict, type Place, type Site, type Slot, is, isAbsent, unwrap } from './values.js'

/** Whether a class or an ancestor has a hook for subclasses. Most have none, and a line of descent can be long. */
const hasHooks: (cls: Class) => boolean = memo(
  (cls: Class) =>
    [...cls.members.keys()].some((name) => name.endsWith('_init_subclass__')) || cls.parents.some(hasHooks),
)

const liveHeirs = (cls: Class): Class[] =>
  (cls.heirs &&= cls.heirs.filter(({ owner }) => owner.state !== 'dropped')) ?? []

export function completeClass(cls: Class): Class {
  const { module, kind, index } = cls.scope
  if (kind !== 'module' || module.statements[index]?.node !== cls.node) {
    // What a trial makes is kept only by classes that go with it.
    for (const parent of cls.parents)
      if (!programOf(cls).task?.undo || parent.owner === cls.owner) (parent.heirs ??= []).push(cls)
  }
  if (!cls.parents.some(hasHooks)) return cls
  const at = siteOf(cls)
  const hook = mro(cls)
    .slice(1)
    .map(({ members }) => members.get('__init_subclass__')?.value)
    .find(Boolean)
  const keywords = new Map([...cls.keywords].filter(([name]) => name !== 'metaclass'))
  if (hook) call(bound(force(hook), undefined, cls, at), callWith(at, [], keywords))
  for (const behaviour of behavioursOf(cls)) behaviour.subclassed?.(cls, at)
  return cls
}

export const annotationsOf = (cls: Class, at: Place): Dict =>
  dictOf(
    at,
    [...cls.members.values()].flatMap(({ name, annotation }) =>
      annotation ? [[name, annotation] as const] : [],
    ),
  )

export function namespaceOf(cls: Class, at: Place): Dict {
  const own = [...cls.members.values()].flatMap(({ name, value }) => (value ? [[name, value] as const] : []))
  return dictOf(at, [
    ['__module__', cls.scope.module.name],
    ['__qualname__', cls.scope.prefix + cls.title],
    ['__annotations__', annotationsOf(cls, at)],
    ...own,
  ])
}

/** The classes whose statements have run, and whose metaclass has yet to make them. */
const drafts = (): Class[] => []

const IMPLICIT = new Set(['__module__', '__qualname__', '__annotations__', '__doc__'])

/** `type(name, bases, namespace)`. */
export function classFrom(site: Call, [title, bases, namespace]: readonly Slot[], metaclass?: Class): Slot {
  const name = unwrap(force(title))
  const table = unwrap(force(namespace))
  if (bases === undefined || !is(table, 'dict')) return doubtOf(table, site) ?? unknown(site)
  const last = programOf(site).state(drafts).at(-1)
  const draft = last?.title === name ? last : undefined
  const written = itemsOf(bases, site).map(
    (each) => draft?.bases.find(({ target }) => target === force(each))?.term ?? each,
  )
  const cls = new Class(typeof name === 'string' ? name : 'Made', draft ?? site, written)
  const keywords = new Map([...(draft?.keywords ?? []), ...site.keywords])
  Object.assign(cls, {
    anonymous: draft?.anonymous ?? true,
    doc: draft?.doc,
    typeParameters: draft?.typeParameters ?? [],
    keywords,
  })
  cls.metaclass = metaclass ?? cls.metaclass
  cls.open = draft?.open ?? gapIn(table)
  const annotations = entryOf(table, '__annotations__')
  const attributes = new Map<string, Attribute>()
  const note = (pairs: readonly (readonly [unknown, Slot])[], part: 'annotation' | 'value'): void => {
    for (const [key, slot] of pairs) {
      if (typeof key !== 'string') cls.open ??= doubtOf(key as never, site) ?? unknown(site)
      if (typeof key !== 'string' || IMPLICIT.has(key)) continue
      const { node, scope, doc, defined } = draft?.members.get(key) ?? {
        ...site,
        doc: undefined,
        defined: undefined,
      }
      const known = attributes.get(key) ?? {
        name: key,
        node,
        scope,
        doc,
        defined,
        annotation: undefined,
        value: undefined,
      }
      attributes.set(key, {
        ...known,
        [part]: termAt(known, present(slot)),
        uncertain: known.uncertain ?? (isAbsent(slot) || undefined),
      })
    }
  }
  if (annotations !== undefined) note(pairsOf(annotations, site), 'annotation')
  note(pairsOf(table, site), 'value')
  cls.members = new Map([...attributes].map(([key, attribute]) => [key, memberOf(attribute, cls)]))
  return completeClass(cls)
}

/** Hands the class that a statement describes to its metaclass, if that is one whose source is read. */
export function throughMetaclass(draft: Class, complete: (cls: Class) => Class): Class {
  const named = force(draft.keywords.get('metaclass'))
  if (is(named, 'class')) draft.metaclass = named
  else if (named !== undefined && !(is(named, 'external') && named.known))
    draft.open ??= doubtOf(named, draft.keywords.get('metaclass') ?? draft)
  const { metaclass } = draft
  const [make, initialise] = ['__new__', '__init__'].map(
    (name) => metaclass && findMember(metaclass, name)?.value,
  )
  if (!metaclass || (!make && !initialise)) return complete(draft)

  const at = siteOf(draft)
  const args = [
    draft.title,
    tupleOf(
      draft.bases.map(({ target }) => target),
      at,
    ),
    namespaceOf(draft, at),
  ]
  const keywords = new Map([...draft.keywords].filter(([name]) => name !== 'metaclass'))
  const open = programOf(draft).state(drafts)
  open.push(draft)
  let made
  try {
    made = make ? force(call(make, callWith(at, [metaclass, ...args], keywords))) : complete(draft)
  } finally {
    open.pop()
  }
  const cls = is(made, 'class') ? made : draft
  if (cls !== made) markOpen(cls, doubtOf(made, at) ?? unknown(at), at)
  if (initialise) call(initialise, callWith(at, [cls, ...args], keywords))
  return cls
}

/** The top-level classes of a module, by the name of each base as it is defined, so that only those need be run. */
const classesByBase = memo((module: Module) => {
  const found = new Map<string | undefined, Module['statements'][number][]>()
  for (const statement of module.statements) {
    for (const base of statement.node.kind === 'class' ? statement.node.bases : []) {
      const written = lastName(base)
      const source = module.definitions.get(written ?? '')?.at(-1)?.term?.source
      const name = (typeof source === 'object' && source.name) || written
      addTo(found, name, statement)
    }
  }
  return found
})

/** `cls.__subclasses__()`: those at the top of the included modules, of its own, and of the one that asks, and those that code has made. */
export function subclassesOf(cls: Class, at: Site): Class[] {
  const program = programOf(at)
  const modules = new Set([
    cls.scope.module,
    ...program.included(),
    program.task?.scope.module ?? at.scope.module,
  ])
  if (program.task) runModule(program.task.scope.module, program.task.scope.index)
  const written = [...modules].flatMap((module) =>
    (classesByBase(module).get(cls.name) ?? []).flatMap((statement) => {
      if (statement.index >= (module.running?.index ?? Infinity)) return []
      const made = force(outcomeOf(statement).scope.get((statement.node as ClassStatement).name))
      return is(made, 'class') && made.parents.includes(cls) ? [made] : []
    }),
  )
  return [...new Set([...written, ...liveHeirs(cls)])]
}
