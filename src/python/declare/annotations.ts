/** Looks into annotations without turning them into types. */

import { type Call, callOf, decoratorCall, reduce } from '../resolve/calls.js'
import { externalName, original, resolve } from '../resolve/names.js'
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

const QUALIFIERS = new Map<string, Qualifier>([
  ['typing.ClassVar', 'ClassVar'],
  ['typing.TypeAlias', 'ClassVar'],
  ['typing.Final', 'Final'],
  ['typing.Required', 'Required'],
  ['typing.NotRequired', 'NotRequired'],
  ['typing.ReadOnly', 'ReadOnly'],
  ['dataclasses.InitVar', 'InitVar'],
  ['dataclasses.KW_ONLY', 'KW_ONLY'],
])

export interface Peeled {
  /** What is left inside. */
  readonly core: Term
  readonly qualifiers: ReadonlySet<Qualifier>
  /** From the innermost `Annotated` to the outermost. */
  readonly metadata: readonly Call[]
}

export const metadataCall = (term: Term): Call => callOf(term) ?? decoratorCall(term)

const MAX_LAYERS = 64
const NO_QUALIFIERS: ReadonlySet<Qualifier> = new Set()

/**
 * Takes off the layers that speak of a field rather than of its type. It passes through plain
 * aliases, which Python has replaced by then, and stops at `type` statements, which it has not.
 */
export function peel(annotation: Term): Peeled {
  let qualifiers = NO_QUALIFIERS
  let metadata: Call[] = []
  let core = annotation
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const { node, scope } = core
    let next: Term | undefined
    if (node.kind === 'string') next = unquote(core)
    else if (node.kind === 'call') next = reduce(core)
    else if (node.kind === 'name' || node.kind === 'attribute' || node.kind === 'subscript') {
      const [first, ...rest] = node.kind === 'subscript' ? termsOf(node.args, scope) : []
      const head = resolve(node.kind === 'subscript' ? { node: node.object, scope } : core)
      const target = first ? original(head) : head
      if (target.kind === 'variable') next = target.node.kind === 'type' ? undefined : target.value
      else if (target.kind === 'expression') next = target
      else if (target.kind === 'external') {
        const qualifier = QUALIFIERS.get(target.name)
        if (qualifier) qualifiers = new Set([...qualifiers, qualifier])
        if (target.name === 'typing.Annotated') metadata = [...rest.map(metadataCall), ...metadata]
        if (qualifier || target.name === 'typing.Annotated') next = first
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

/** Whether a field can hold a sentinel, such as `MISSING`, that leaves its key out of the dump. */
export function mayBeLeftOut(annotation: Term | undefined, given: Term | undefined): boolean {
  // A default says it if there is one, and else a union with the sentinel's type.
  const term = given ?? annotation
  const kinds = given ? ['name', 'attribute'] : ['binary', 'subscript']
  if (!term || !kinds.includes(term.node.kind)) return false
  const { absences } = term.scope.module.world.libraries
  return symbolsIn(term).some((each) => each.kind === 'external' && absences.has(each.name))
}
