/** The module-level values that the user asked for. */

import type { Json } from '../../model/types.js'
import { evaluate } from '../evaluate/evaluate.js'
import { toJson } from '../evaluate/values.js'
import { type VariableSymbol, qualifiedName, warn } from '../resolve/symbols.js'

export const constantValue = (symbol: VariableSymbol): Json | undefined => toJson(evaluate(symbol.value))

function matches(pattern: string, symbol: VariableSymbol): boolean {
  const source = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
  // Only a pattern that spells the underscore reaches a private name.
  if (symbol.name.startsWith('_') && !/(^|\.)_[^.]*$/.test(pattern)) return false
  return new RegExp(`(^|\\.)${source}$`).test(pattern.includes('.') ? qualifiedName(symbol) : symbol.name)
}

/** Warns about one that was asked for by name and cannot be worked out. */
export function isWantedConstant(symbol: VariableSymbol): boolean {
  const { constants } = symbol.scope.module.world.options
  const named =
    symbol.node.directive === 'export' ||
    (typeof constants === 'object' && constants.some((pattern) => matches(pattern, symbol)))
  if (!named && (typeof constants === 'object' || symbol.name.startsWith('_'))) return false
  const value = constantValue(symbol)
  if (value === undefined && named) {
    const problem = `Source cannot tell the value of ${qualifiedName(symbol)}, so it is left out`
    warn('dynamic-value', symbol, `${problem}. Write it as a literal, or narrow the constants option.`)
  }
  return constants === 'strings' && !named ? typeof value === 'string' : value !== undefined
}
