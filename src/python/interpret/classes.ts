/** Classes, with their bases, members and method resolution order. */

import { NONE } from '../../model/build.js'
import type { Field, Reference } from '../../model/types.js'
import { type Key, memo } from '../query/memo.js'
import type { Cell } from '../query/queries.js'
import type { Assignment, FieldForm } from '../syntax/summary.js'
import { isPlaceholder } from './globals.js'
import { willChange } from './heap.js'
import type { Behaviour } from './natives.js'
import { programOf, spell } from './program.js'
import type { Scope } from './scopes.js'
import { type Term, force, peek, termAt } from './terms.js'
import { present } from './unknown.js'
import {
  type External,
  type Func,
  type HeapObject,
  type Instance,
  NO_KEYWORDS,
  type Place,
  type Slot,
  type Unknown,
  is,
  isAbsent,
  missing,
} from './values.js'

/** A name that a class annotates or has a value for. Copy one with `memberOf`: a spread would miss getters. */
export interface Member extends Place {
  readonly name: string
  readonly owner: Class
  readonly annotation: Term | undefined
  readonly value: Term | undefined
  readonly doc?: string | undefined
  /** It stands under a condition that is not known. */
  readonly uncertain?: boolean | undefined
  /** A `def`, `class` or `type` statement binds it. */
  readonly defined?: 'function' | 'class' | 'type' | undefined
  /** For a computed field: its getter. */
  readonly method?: Func | undefined
  /** What it shares with all fields that are written alike, if anything. */
  readonly form?: FieldForm | undefined
  /** In a plain class body: the offset from which its name means this member. */
  readonly until?: number | undefined
  /** The field that was last made of it, for the other view or an heir to share. */
  latest?: Field | undefined
}

export type Attribute = Omit<Member, 'owner'>

/** Spelt out, because Node 20 gives each spread copy that gains a key a hidden class of its own. */
export function memberOf(
  { name, node, scope, annotation, value, doc, uncertain, defined, until }: Attribute,
  owner: Class,
): Member {
  return { name, node, scope, annotation, value, doc, uncertain, defined, until, owner, latest: undefined }
}

export interface Base extends Place {
  readonly term: Term
  readonly target: Class | External
  /** The type arguments, as in `Page[User]`. */
  readonly args: readonly Term[]
  /** Set when it is one of several, or not known at all. */
  readonly doubt: Unknown | undefined
}

/** The first of a name's definitions under unknown conditions. An import that fails gives way to a stand-in. */
export function definitionsIn(options: readonly Slot[], name: string): Slot[] {
  const telling = options.filter((option) => !isPlaceholder(option, name))
  const isLost = (option: Slot): boolean => (force(option) as Partial<External> | null)?.known === false
  const standIns = telling.filter((option) => !isLost(option) && !(is(option, 'term') && option.variable))
  return !telling.some(isLost) ? telling : standIns.length > 0 ? standIns : telling.filter(isLost).slice(0, 1)
}

function baseOf(term: Term): Base {
  const { node, scope } = term
  let value = force(term)
  let args: readonly Term[] = NONE
  let doubt: Unknown | undefined
  for (let turns = 0; turns < 16; turns++) {
    if (is(value, 'class') || is(value, 'external')) return { term, node, scope, target: value, args, doubt }
    if (is(value, 'subscripted')) {
      if (args.length === 0) ({ args } = value)
      value = force(value.origin)
    } else if (is(value, 'unknown') && value.options) {
      const found = definitionsIn(value.options, spell(node))
      if (found.length > 1) doubt = value
      value = force(found[0] ?? null)
    } else break
  }
  // A library's function may make a base, as `declarative_base()` does.
  if (is(value, 'instance') && value.cls.kind === 'external')
    return { term, node, scope, target: value.cls, args, doubt }
  return {
    term,
    node,
    scope,
    target: missing(spell(node)),
    args,
    doubt: is(value, 'unknown') ? value : undefined,
  }
}

const NO_NAMES: ReadonlySet<string> = new Set()

export class Class implements HeapObject, Key, Place {
  readonly kind = 'class'
  /** Its `__name__`. */
  title: string
  /** The name that it is declared by, which is that of a variable if a call made it. */
  name: string
  node: Pick<Assignment, 'at' | 'doc' | 'directive'>
  scope: Scope
  /** A function makes it out of its arguments, or nothing names it, so it is written out where it is used. */
  anonymous = false
  doc: string | undefined = undefined
  readonly bases: readonly Base[]
  /** Those of the bases whose source was read. */
  readonly parents: readonly Class[] = NONE
  /** The dotted names of all ancestors in libraries, and of those that lead nowhere. */
  readonly externals = NO_NAMES
  /** The name of an ancestor that cannot be found, if there is one. */
  readonly lostBase: string | undefined = undefined
  /** Its line of descent runs in a circle, so its bases are not used. */
  readonly circular: boolean
  metaclass: Class | undefined = undefined
  keywords: ReadonlyMap<string, Term> = NO_KEYWORDS
  /** The decorators of known libraries, the outermost first. */
  decorators: readonly Instance[] = NONE
  /** Those in brackets after its name. */
  typeParameters: readonly Instance[] = NONE
  members = new Map<string, Member>()
  /** It has only methods and public annotated names. */
  plain = false
  /** Why it may have other members than these. */
  open: Unknown | undefined = undefined
  /** Set by the layer that declares it. */
  reference: Reference | undefined = undefined
  readonly owner: Cell
  readonly born: number
  cells: Cell | undefined = undefined
  /** The subclasses that functions, loops and calls have made, which no search of the source finds. */
  heirs: Class[] | undefined = undefined
  /** Set by `attributes`, and dropped on any change. */
  listed: readonly Member[] | undefined = undefined

  constructor(name: string, { node, scope }: Place, written: readonly Slot[]) {
    const program = programOf({ scope })
    program.budget.spend(20)
    this.title = this.name = name
    this.node = node
    this.scope = scope
    this.owner = program.queries.active
    this.born = ++program.clock
    // A base that depends on a setting counts as it does by default.
    const usual = written.flatMap((each) => {
      const held = peek(each)
      return isAbsent(held) && held.byDefault !== undefined ? (held.byDefault ? [present(held)] : []) : [each]
    })
    const bases = usual.map((each) => baseOf(termAt({ node, scope }, each)))
    this.circular =
      !scope.inFunction &&
      bases.some(({ target, doubt }) =>
        target.kind === 'class' ? target.circular : doubt?.reason === 'cycle',
      )
    this.bases = this.circular ? NONE : bases
    for (const { target } of this.bases) {
      const names = target.kind === 'class' ? target.externals : new Set([target.name])
      this.externals = this.externals.size === 0 ? names : new Set([...this.externals, ...names])
      this.lostBase ??= target.kind === 'class' ? target.lostBase : target.known ? undefined : target.name
      if (target.kind !== 'class') continue
      this.parents = this.parents === NONE ? [target] : [...this.parents, target]
      this.metaclass ??= target.metaclass
    }
  }

  /** The members that an assignment or an annotation gives. */
  get attributes(): readonly Member[] {
    return (this.listed ??= [...this.members.values()].filter(
      (member) => member.annotation !== undefined || !member.defined,
    ))
  }

  /** Without a `member`, the name is removed. */
  define(name: string, member: Attribute | undefined, at: Place): void {
    willChange(this, at)
    if (member) this.members.set(name, memberOf(member, this))
    else this.members.delete(name)
    this.listed = undefined
    this.plain = false
  }
}

export function markOpen(cls: Class, cause: Unknown, at: Place): void {
  willChange(cls, at)
  cls.open ??= cause
}

/** Whether an ancestor lies in a library: `prefix` is its package, with the dot. */
export function descendsInto({ externals }: Class, prefix: string): boolean {
  for (const name of externals) if (name.startsWith(prefix)) return true
  return false
}

/** C3. Where Python would refuse the order, the leftmost base goes first. */
const mergedOrder = memo((cls: Class): readonly Class[] => {
  const lines = [...cls.parents.map(mro), [...cls.parents]]
  const order: Class[] = []
  const { task, budget } = programOf(cls)
  if (task) budget.spend((lines.reduce((sum, line) => sum + line.length, 0) ** 2) >> 2)
  for (;;) {
    const heads = lines.flatMap((line) => line[0] ?? [])
    const next = heads.find((head) => lines.every((line) => !line.includes(head, 1))) ?? heads[0]
    if (!next) return order
    order.push(next)
    for (const line of lines) if (line.includes(next)) line.splice(line.indexOf(next), 1)
  }
})

/** The class and those of its ancestors whose source was read, nearest first. */
export function mro(cls: Class): Class[] {
  const order = [cls]
  let last = cls
  while (last.parents.length === 1 && last.parents[0]) order.push((last = last.parents[0]))
  return last.parents.length > 1 ? order.concat(mergedOrder(last)) : order
}

/** The classes of `mro` that come before the bases in libraries: all but the mixins that are listed after those. */
export function aheadOfLibraries(cls: Class): Class[] {
  const line = mro(cls)
  const last = line.findLastIndex(({ externals }) => externals.size > 0 && !isBuiltIn(externals))
  const bases = line[last]?.bases ?? NONE
  const first = bases.findIndex(
    ({ target }) => target.kind === 'external' && !isBuiltIn(new Set([target.name])),
  )
  const ahead = bases.slice(0, first).flatMap(({ target }) => (target.kind === 'class' ? mro(target) : []))
  return last < 0 ? line : line.filter((owner, index) => index <= last || ahead.includes(owner))
}

const isBuiltIn = (names: ReadonlySet<string>): boolean =>
  [...names].every((name) => /^(builtins|abc|typing)\./.test(name))

/** The nearest member of this name that has a value. */
export function findMember(cls: Class, name: string): Member | undefined {
  for (const owner of mro(cls)) {
    const member = owner.members.get(name)
    if (member?.value) return member
  }
  return undefined
}

/** By the `externals` of a class, which its heirs mostly share. Each look-up of an attribute asks for them. */
const fromBases = new WeakMap<ReadonlySet<string>, readonly Behaviour[]>()

function behavioursNamed(names: Iterable<string>, cls: Class): readonly Behaviour[] {
  const { behaviours } = programOf(cls).natives
  return [...new Set([...names].flatMap((name) => behaviours.get(name) ?? []))]
}

/** What its bases in libraries make it do. */
export function behavioursOfBases(cls: Class): readonly Behaviour[] {
  let found = fromBases.get(cls.externals)
  if (!found) fromBases.set(cls.externals, (found = behavioursNamed(cls.externals, cls)))
  return found
}

/** What its decorators and its bases in libraries make it do. */
export function behavioursOf(cls: Class): readonly Behaviour[] {
  const line = mro(cls)
  if (line.every(({ decorators }) => decorators.length === 0)) return behavioursOfBases(cls)
  const names = line.flatMap(({ decorators }) => decorators.map(({ name }) => name ?? ''))
  return behavioursNamed([...names, ...cls.externals], cls)
}
