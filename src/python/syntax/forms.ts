/** Spells out the form that a field shares with others, at the field's own place. */
import type { Assignment, Expression, FieldStatement } from './summary.js'

/** Stands for the name, which is no part of a form. */
export const STAND_IN = '_'

/** A copy at other offsets, if the expression is of the simple kinds that a form may hold. */
function shifted(node: Expression, by: number): Expression | undefined {
  const at = node.at + by
  switch (node.kind) {
    case 'name':
      return { kind: node.kind, at, id: node.id }
    case 'none':
    case 'ellipsis':
      return { kind: node.kind, at }
    case 'string':
    case 'number':
    case 'boolean':
      return { ...node, at }
    case 'list':
      return node.items.length === 0 ? { ...node, at } : undefined
    case 'attribute': {
      const object = shifted(node.object, by)
      return object && { kind: node.kind, at, object, name: node.name }
    }
    case 'subscript': {
      const object = shifted(node.object, by)
      const args = allShifted(node.args, by)
      return object && args && { kind: node.kind, at, object, args }
    }
    case 'binary': {
      const operands = allShifted(node.operands, by)
      return operands && { kind: node.kind, at, operator: node.operator, operands }
    }
    default:
      return undefined
  }
}

function allShifted(nodes: readonly Expression[], by: number): Expression[] | undefined {
  const copies = nodes.map((node) => shifted(node, by))
  return copies.every((copy) => copy !== undefined) ? copies : undefined
}

/** A part of a field's form, at the field's own place. */
export function partOf({ at, name }: FieldStatement, part: Expression): Expression {
  const copy = shifted(part, at + name.length - STAND_IN.length)
  if (!copy) throw new RangeError(`A form cannot hold a ${part.kind}`)
  return copy
}

export function assignmentOf(field: FieldStatement): Assignment {
  const { at, name, form, doc } = field
  return {
    kind: 'assign',
    at,
    targets: [{ kind: 'name', at, id: name }],
    annotation: partOf(field, form.annotation),
    value: form.value && partOf(field, form.value),
    doc,
    directive: undefined,
  }
}

export const fitsForm = (node: Expression | undefined): boolean => !node || shifted(node, 0) !== undefined
