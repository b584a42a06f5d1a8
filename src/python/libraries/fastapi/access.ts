import { textOf } from '../../evaluate/evaluate.js'
import { directCall } from '../../resolve/calls.js'
import { meaning } from '../../resolve/names.js'
import { type Term, termsOf } from '../../resolve/symbols.js'

export interface Access {
  readonly owner: Term
  /** `undefined` when source cannot tell it. */
  readonly name: string | undefined
}

/** The `owner.name` or `getattr(owner, name)` that a term comes to. */
export function accessIn(term: Term): Access | undefined {
  const symbol = meaning(term)
  const { node, scope } = symbol.kind === 'expression' ? symbol : term
  if (node.kind === 'attribute') return { owner: { node: node.object, scope }, name: node.name }
  if (node.kind !== 'call' || node.callee.kind !== 'name' || node.callee.id !== 'getattr') return undefined
  const [owner, name] = termsOf(node.args, scope)
  return owner && { owner, name: textOf(name) }
}

/** The function that a name holds by way of `functools.partial`, or else the name. */
export function behindPartial(term: Term): Term {
  const call = term.node.kind === 'name' ? directCall(term) : undefined
  return (call?.name === 'functools.partial' && call.args[0]) || term
}
