/** Statements that unpack a value or change one in place, as plain assignments to names. */

import type { Assignment, Expression, Statement } from '../syntax/summary.js'

/** `a += b`, `a.append(b)`, `a[k] = v` and the like, as the `a = a + b` that has the same result. */
function asAssignment(statement: Statement): Assignment | undefined {
  const { at } = statement
  const rebind = (target: Expression, operator: string, operand: Expression): Assignment => ({
    kind: 'assign',
    at,
    targets: [target],
    annotation: undefined,
    value: { kind: 'binary', at, operator, operands: [target, operand] },
  })
  if (statement.kind === 'augment') return rebind(statement.target, statement.operator, statement.value)
  if (statement.kind === 'assign') {
    const [target] = statement.targets
    if (target?.kind !== 'subscript' || !statement.value) return undefined
    return rebind(target.object, '|', {
      kind: 'dict',
      at,
      entries: [{ key: target.args[0], value: statement.value }],
    })
  }
  if (statement.kind !== 'expression' || statement.value.callee.kind !== 'attribute') return undefined
  const { object, name } = statement.value.callee
  const { args } = statement.value
  switch (name) {
    case 'append':
    case 'add':
      return rebind(object, '+', { kind: 'list', at, items: args })
    case 'extend':
      return rebind(object, '+', {
        kind: 'list',
        at,
        items: args.map((value) => ({ kind: 'star', at, value })),
      })
    case 'update':
      return rebind(object, '|', args[0] ?? { ...statement.value, callee: { kind: 'name', at, id: 'dict' } })
    case 'insert':
    case 'remove':
    case 'pop':
    case 'clear':
    case 'sort':
    case 'reverse':
    case 'setdefault':
      return rebind(object, '+', { kind: 'opaque', at })
    default:
      return undefined
  }
}

/** The statement as a new value for a variable of this scope, if it changes one in place. */
export function mutation(
  statement: Statement,
): { name: string; node: Assignment; value: Expression } | undefined {
  const { kind } = statement
  const mayChange =
    kind === 'assign'
      ? statement.targets[0]?.kind === 'subscript'
      : kind === 'augment' || kind === 'expression'
  const node = mayChange ? asAssignment(statement) : undefined
  const target = node?.targets[0]
  return node?.value && target?.kind === 'name' ? { name: target.id, node, value: node.value } : undefined
}

/** Each name in a target, with its share of the value. */
export function unpack(target: Expression, value: Expression): [name: string, value: Expression][] {
  if (target.kind === 'name') return [[target.id, value]]
  if (target.kind !== 'tuple' && target.kind !== 'list') return []
  const { at } = value
  const number = (index: number): Expression => ({ kind: 'number', at, value: index, float: false })
  const star = target.items.findIndex((item) => item.kind === 'star')
  return target.items.flatMap((item, index) => {
    const fromEnd = index - target.items.length
    if (item.kind === 'star') {
      const to = fromEnd === -1 ? undefined : number(fromEnd + 1)
      const slice: Expression = { kind: 'slice', at, from: number(index), to, step: undefined }
      return unpack(item.value, { kind: 'subscript', at, object: value, args: [slice] })
    }
    const plain =
      (star < 0 || index < star) &&
      value.kind === 'tuple' &&
      value.items.every((each) => each.kind !== 'star')
    const args = [number(star >= 0 && index > star ? fromEnd : index)]
    return unpack(item, (plain && value.items[index]) || { kind: 'subscript', at, object: value, args })
  })
}
