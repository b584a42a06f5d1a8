/** The values of constants. An annotation hides the value from the checker, so initializers are read too. */

import type { ts } from 'ts-morph'
import { MAX_NESTING } from '../model/diagnostics.js'
import type { Json } from '../model/types.js'
import { literalValue } from './classify.js'
import { type Tools, resolveAlias } from './context.js'

/** Constants that each name the one before twice double in size at every step. */
const MAX_STEPS = 100_000

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
}

type Evaluate = (node: ts.Expression) => Json | undefined

const isText = (value: Json | undefined): value is string | number =>
  typeof value === 'string' || typeof value === 'number'

function operate(operator: string, left: Json | undefined, right: Json | undefined): Json | undefined {
  if (typeof left !== 'number' || typeof right !== 'number')
    return operator === '+' && isText(left) && isText(right) ? `${left}${right}` : undefined
  const result = ARITHMETIC[operator]?.(left, right)
  return Number.isFinite(result) ? result : undefined
}

export function constDeclaration({ ts }: Tools, symbol: ts.Symbol): ts.VariableDeclaration | undefined {
  const node = symbol.declarations?.find(ts.isVariableDeclaration)
  return node && ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const ? node : undefined
}

function soleValue(tools: Tools, type: ts.Type): Json | undefined {
  return type.flags & tools.ts.TypeFlags.Null ? null : literalValue(tools, type)
}

function objectValue(
  { ts, checker }: Tools,
  node: ts.ObjectLiteralExpression,
  inner: Evaluate,
): Json | undefined {
  const entries: [string, Json][] = []
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const spread = inner(property.expression)
      if (typeof spread !== 'object') return undefined
      entries.push(...Object.entries(spread ?? {}))
      continue
    }
    const { name } = property
    const key = ts.isComputedPropertyName(name)
      ? inner(name.expression)
      : checker.getSymbolAtLocation(name)?.name
    const given = ts.isShorthandPropertyAssignment(property) ? property.name : undefined
    const expression = ts.isPropertyAssignment(property) ? property.initializer : given
    const value = expression && inner(expression)
    if (!isText(key) || value === undefined) return undefined
    entries.push([String(key), value])
  }
  return Object.fromEntries(entries)
}

function arrayValue({ ts }: Tools, node: ts.ArrayLiteralExpression, inner: Evaluate): Json | undefined {
  const items = node.elements.flatMap((element): (Json | undefined)[] => {
    if (!ts.isSpreadElement(element)) return [inner(element)]
    const spread = inner(element.expression)
    return Array.isArray(spread) ? spread : [undefined]
  })
  return items.every((item) => item !== undefined) ? items : undefined
}

function expressionValue(tools: Tools, node: ts.Expression, inner: Evaluate): Json | undefined {
  const { ts, checker } = tools
  if (ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node) || ts.isSatisfiesExpression(node))
    return inner(node.expression)
  if (ts.isObjectLiteralExpression(node)) return objectValue(tools, node, inner)
  if (ts.isArrayLiteralExpression(node)) return arrayValue(tools, node, inner)
  if (ts.isBinaryExpression(node))
    return operate(node.operatorToken.getText(), inner(node.left), inner(node.right))
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return operate('-', 0, inner(node.operand))
  if (ts.isTemplateExpression(node)) {
    const parts = node.templateSpans.flatMap((span) => [inner(span.expression), span.literal.text])
    return parts.every(isText) ? node.head.text + parts.join('') : undefined
  }
  const symbol = checker.getShorthandAssignmentValueSymbol(node.parent) ?? checker.getSymbolAtLocation(node)
  const initializer = symbol && constDeclaration(tools, resolveAlias(tools, symbol))?.initializer
  return initializer ? inner(initializer) : soleValue(tools, checker.getTypeAtLocation(node))
}

/** Of a constant or a property. `undefined` if it cannot be worked out without running the code. */
export function constantValue(tools: Tools, symbol: ts.Symbol): Json | undefined {
  const known = soleValue(tools, tools.checker.getTypeOfSymbol(symbol))
  const initializer = constDeclaration(tools, symbol)?.initializer
  if (known !== undefined || !initializer) return known
  let steps = 0
  const evaluate = (node: ts.Expression, depth: number): Json | undefined =>
    depth > MAX_NESTING || ++steps > MAX_STEPS
      ? undefined
      : expressionValue(tools, node, (inner) => evaluate(inner, depth + 1))
  return evaluate(initializer, 0)
}
