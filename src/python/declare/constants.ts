/** The module-level values that the user asked for. */

import type { Json } from '../../model/types.js'
import { evaluate } from '../evaluate/evaluate.js'
import { toJson } from '../evaluate/values.js'
import { report } from '../resolve/memo.js'
import { type Binding, type Module, type VariableSymbol, qualifiedName, warn } from '../resolve/symbols.js'

export const constantValue = (symbol: VariableSymbol): Json | undefined => toJson(evaluate(symbol.value))

function matcher(pattern: string): (symbol: VariableSymbol) => boolean {
  const source = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
  const expression = new RegExp(`(^|\\.)${source}$`)
  // Only a pattern that spells the underscore reaches a private name.
  const reachesPrivate = /(^|\.)_[^.]*$/.test(pattern)
  return (symbol) =>
    (reachesPrivate || !symbol.name.startsWith('_')) &&
    expression.test(pattern.includes('.') ? qualifiedName(symbol) : symbol.name)
}

/** A pattern that matches nothing is most likely misspelt. */
export function warnOfIdlePatterns(patterns: readonly string[], modules: readonly Module[]): void {
  for (const pattern of patterns) {
    const matches = matcher(pattern)
    const isMatch = ({ target }: Binding): boolean => target.kind === 'variable' && matches(target)
    if (modules.some(({ scope }) => [...scope.bindings.values()].flat().some(isMatch))) continue
    const message = `constants: no included file assigns "${pattern}" at its top level. Correct the pattern, or include that file.`
    report({ severity: 'warning', code: 'no-input', message })
  }
}

/** Warns about one that was asked for by name and cannot be worked out. */
export function isWantedConstant(symbol: VariableSymbol): boolean {
  const { constants } = symbol.scope.module.world.options
  const named =
    symbol.node.directive === 'export' ||
    (typeof constants === 'object' && constants.some((pattern) => matcher(pattern)(symbol)))
  if (!named && (typeof constants === 'object' || symbol.name.startsWith('_'))) return false
  const value = constantValue(symbol)
  if (value === undefined && named) {
    const problem = `Source cannot tell the value of ${qualifiedName(symbol)}, so it is left out`
    warn('dynamic-value', symbol, `${problem}. Write it as a literal, or narrow the constants option.`)
  }
  return constants === 'strings' && !named ? typeof value === 'string' : value !== undefined
}
