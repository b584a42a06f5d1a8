/** Looks into annotations without turning them into types. */

import { NONE } from '../../model/build.js'
import { MAX_NESTING } from '../../model/diagnostics.js'
import { programOf } from '../interpret/program.js'
import { Term, force, originOf, postponed } from '../interpret/terms.js'
import { ELLIPSIS, type Subscripted, is, known, nameOf } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { parseExpression } from '../syntax/index.js'
import { type Resolved, isVariable, resolve } from './aliases.js'
import { typeVariable } from './generics.js'
import { type Described, described, externalName } from './values.js'

const inQuotes = memo((term: Term): Term | undefined => {
  const text = force(term)
  const node = typeof text === 'string' ? parseExpression(text, term.node.at) : undefined
  const scope = term.scope.forAnnotation(true)
  scope.time = term.scope.time
  return node && postponed(node, scope)
})

/** The expression inside a forward reference, or `undefined` if the term is none. */
export const unquote = (term: Term): Term | undefined =>
  typeof force(term) === 'string' ? inQuotes(originOf(term)) : undefined

export type Qualifier = 'ClassVar' | 'Final' | 'Required' | 'NotRequired' | 'ReadOnly' | 'InitVar' | 'KW_ONLY'

/** As sets, since nearly every field that has a qualifier has just one. */
const QUALIFIERS = new Map(
  Object.entries<Qualifier>({
    'typing.ClassVar': 'ClassVar',
    'typing.TypeAlias': 'ClassVar',
    'typing.Final': 'Final',
    'typing.Required': 'Required',
    'typing.NotRequired': 'NotRequired',
    'typing.ReadOnly': 'ReadOnly',
    'dataclasses.InitVar': 'InitVar',
    'dataclasses.KW_ONLY': 'KW_ONLY',
  }).map(([name, qualifier]) => [name, new Set([qualifier])]),
)

export interface Peeled {
  /** What is left inside. */
  readonly core: Term
  readonly qualifiers: ReadonlySet<Qualifier>
  /** From the innermost `Annotated` to the outermost. */
  readonly metadata: readonly Described[]
}

const MAX_LAYERS = 64
export const NO_QUALIFIERS: ReadonlySet<Qualifier> = new Set()

/**
 * Takes off the layers that speak of a field rather than of its type. It passes through plain
 * aliases, which Python has replaced by then, and stops at `type` statements, which it has not.
 */
export function peel(annotation: Term): Peeled {
  let qualifiers = NO_QUALIFIERS
  let metadata: readonly Described[] = NONE
  let core = annotation
  /** The arguments of a generic alias that is being passed through. */
  let applied: readonly Term[] | undefined
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const value = force(core)
    const origin = is(value, 'subscripted') ? force(value.origin) : value
    const args = is(value, 'subscripted') ? value.args : NONE
    let next: Term | undefined
    if (typeof value === 'string') next = unquote(core)
    else if (
      is(value, 'subscripted') &&
      is(origin, 'subscripted') &&
      !applied &&
      peel(value.origin).metadata.length > 0
    )
      [next, applied] = [value.origin, args]
    else if (is(origin, 'external')) {
      const added = QUALIFIERS.get(origin.name)
      const annotates = origin.name === 'typing.Annotated'
      if (added) qualifiers = qualifiers.size > 0 ? new Set([...qualifiers, ...added]) : added
      if (annotates) metadata = [...args.slice(1).map(described), ...metadata]
      if (added || annotates) [next] = args
    }
    if (!next) break
    core = next
  }
  if (applied) {
    const value: Subscripted = { kind: 'subscripted', origin: core, args: applied }
    core = (typeVariable(force(core)) && applied[0]) || new Term(annotation.node, annotation.scope, value)
  }
  return { core: metadata.length > 0 ? withoutAlias(core) : core, qualifiers, metadata }
}

/** What stands inside `Annotated` is written out, as Python has it by then. */
function withoutAlias(term: Term): Term {
  const { target } = resolve(term)
  return isVariable(target) && target.node.kind !== 'type' && !is(force(term), 'instance')
    ? originOf(term)
    : term
}

const MAX_PARTS_SEEN = 2000

/** Everything that an annotation uses as a type or as wiring, without following aliases. */
export function partsOf(term: Term, found: Resolved['target'][] = [], depth = 0): Resolved['target'][] {
  const { target } = resolve(term)
  const visit = (parts: readonly Term[]): void => {
    if (depth < MAX_NESTING)
      for (const part of parts) if (found.length < MAX_PARTS_SEEN) partsOf(part, found, depth + 1)
  }
  if (isVariable(target)) found.push(target)
  else if (typeof target === 'string') visit([unquote(term) ?? []].flat())
  else if (is(target, 'union')) visit(target.members)
  else if (is(target, 'instance') && programOf(term).rules.typeCalls.has(target.name ?? '')) {
    visit([
      ...target.args.filter((arg, index) => index > 0 || typeof force(arg) !== 'string'),
      ...[target.keywords.get('value') ?? []].flat(),
    ])
  } else if (is(target, 'subscripted')) {
    const head = externalName(target.origin)
    visit([target.origin])
    if (head !== 'typing.Literal') visit(head === 'typing.Annotated' ? target.args.slice(0, 1) : target.args)
    for (const { name } of head === 'typing.Annotated' ? target.args.slice(1).map(described) : NONE)
      if (name && programOf(term).rules.wiring.has(name)) found.push(known(name))
  } else if (target !== ELLIPSIS) found.push(target)
  return found
}

/** Whether this is a sentinel or the type of one, or has that as an alternative. One inside a container does not count. */
function isAbsence(term: Term, depth = 0): boolean {
  const value = force(term)
  const { types, absences } = programOf(term).rules
  const anyOf = (parts: readonly Term[]): boolean =>
    depth < 4 && parts.some((part) => isAbsence(part, depth + 1))
  if (is(value, 'union')) return anyOf(value.members)
  if (is(value, 'subscripted')) {
    const head = externalName(value.origin) ?? ''
    if (head === 'typing.Literal' || types.has(head)) return false
    return anyOf(head === 'typing.Annotated' ? value.args.slice(0, 1) : [value.origin, ...value.args])
  }
  const inner = unquote(term)
  return inner ? anyOf([inner]) : absences.has(nameOf(value) ?? '')
}

/** Whether a field can hold a sentinel, such as `MISSING`, that leaves its key out of the dump. */
export function mayBeLeftOut(annotation: Term | undefined, given: Term | undefined): boolean {
  // A default says it if there is one, and else a union with the sentinel's type.
  if (given)
    return (
      (given.node.kind === 'name' || given.node.kind === 'attribute') &&
      is(force(given), 'external') &&
      isAbsence(given)
    )
  return !!annotation && !is(force(annotation), 'external') && isAbsence(annotation)
}
