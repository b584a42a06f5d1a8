/** Looks into annotations without turning them into types. */

import { NONE } from '../../model/build.js'
import { type Call, callOf, decoratorCall, reduce } from '../resolve/calls.js'
import { externalName, isName, original, resolve } from '../resolve/names.js'
import { type Symbol, type Term, termsOf } from '../resolve/symbols.js'
import { parseExpression } from '../syntax/index.js'
import type { Expression } from '../syntax/summary.js'

const parsed = new WeakMap<Expression, Expression | undefined>()

/** The expression inside a forward reference, or `undefined` if the text is none. */
export function unquote({ node, scope }: Term): Term | undefined {
  if (node.kind !== 'string') return undefined
  if (!parsed.has(node)) parsed.set(node, parseExpression(node.value, node.at))
  const inner = parsed.get(node)
  return inner && { node: inner, scope }
}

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
  readonly metadata: readonly Call[]
}

export const metadataCall = (term: Term): Call => callOf(term) ?? decoratorCall(term)

const MAX_LAYERS = 64
export const NO_QUALIFIERS: ReadonlySet<Qualifier> = new Set()

/**
 * Takes off the layers that speak of a field rather than of its type. It passes through plain
 * aliases, which Python has replaced by then, and stops at `type` statements, which it has not.
 */
export function peel(annotation: Term): Peeled {
  let qualifiers = NO_QUALIFIERS
  let metadata: readonly Call[] = NONE
  let core = annotation
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const { node, scope } = core
    let next: Term | undefined
    if (node.kind === 'string') next = unquote(core)
    else if (node.kind === 'call') next = reduce(core)
    else if (node.kind === 'name' || node.kind === 'attribute' || node.kind === 'subscript') {
      const args = node.kind === 'subscript' ? node.args : NONE
      const target =
        node.kind === 'subscript' ? original(resolve({ node: node.object, scope })) : resolve(core)
      if (target.kind === 'variable') next = target.node.kind === 'type' ? undefined : target.value
      else if (target.kind === 'expression') next = target
      else if (target.kind === 'external') {
        const added = QUALIFIERS.get(target.name)
        const annotates = target.name === 'typing.Annotated'
        if (added) qualifiers = qualifiers.size > 0 ? new Set([...qualifiers, ...added]) : added
        if (annotates) metadata = [...termsOf(args.slice(1), scope).map(metadataCall), ...metadata]
        if (added || annotates) next = args[0] && { node: args[0], scope }
      }
    }
    if (!next || next.node === node) break
    core = next
  }
  return { core, qualifiers, metadata }
}

/** Every name that an annotation uses as a type or as wiring, without following aliases. */
export function symbolsIn(term: Term, found: Symbol[] = []): Symbol[] {
  const { node, scope } = term
  const visit = (parts: readonly Expression[]): void => {
    for (const part of parts) symbolsIn({ node: part, scope }, found)
  }
  switch (node.kind) {
    case 'name':
    case 'attribute':
      found.push(resolve(term))
      break
    case 'string': {
      const inner = unquote(term)
      if (inner) symbolsIn(inner, found)
      break
    }
    case 'subscript': {
      const head = externalName({ node: node.object, scope })
      visit([node.object])
      if (head === 'typing.Literal') break
      visit(head === 'typing.Annotated' ? node.args.slice(0, 1) : node.args)
      for (const extra of head === 'typing.Annotated' ? termsOf(node.args.slice(1), scope) : []) {
        const { callee } = metadataCall(extra)
        if (callee.kind === 'external' && scope.module.world.libraries.wiring.has(callee.name))
          found.push(callee)
      }
      break
    }
    case 'binary':
      visit(node.operands)
      break
    case 'star':
      visit([node.value])
      break
    case 'call':
      visit(node.args.filter((arg, index) => index > 0 || arg.kind !== 'string'))
      break
    default:
  }
  return found
}

/** Whether this is a sentinel or the type of one, or has that as an alternative. One inside a container does not count. */
function isAbsence(term: Term): boolean {
  const { node, scope } = term
  const anyOf = (parts: readonly Expression[]): boolean => termsOf(parts, scope).some(isAbsence)
  if (node.kind === 'binary') return anyOf(node.operands)
  if (node.kind === 'subscript') {
    const head = externalName({ node: node.object, scope }) ?? ''
    if (head === 'typing.Literal' || scope.module.world.libraries.types.has(head)) return false
    return anyOf(head === 'typing.Annotated' ? node.args.slice(0, 1) : node.args)
  }
  const inner = unquote(term)
  return inner ? isAbsence(inner) : scope.module.world.libraries.absences.has(externalName(term) ?? '')
}

/** Whether a field can hold a sentinel, such as `MISSING`, that leaves its key out of the dump. */
export function mayBeLeftOut(annotation: Term | undefined, given: Term | undefined): boolean {
  // A default says it if there is one, and else a union with the sentinel's type.
  if (given) return isName(given.node) && isAbsence(given)
  const kind = annotation?.node.kind
  return !!annotation && (kind === 'binary' || kind === 'subscript') && isAbsence(annotation)
}
