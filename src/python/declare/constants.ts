/** The module-level values that the user asked for. */

import type { Json } from '../../model/types.js'
import { globalIn } from '../interpret/globals.js'
import type { Definition } from '../interpret/module.js'
import { Program, programOf, warn } from '../interpret/program.js'
import type { Variable } from '../interpret/terms.js'
import { qualifiedName } from './entities.js'
import { toJson } from './values.js'

type Named = Pick<Variable, 'name' | 'scope'>

/** As it is once its module has run. */
export const constantValue = ({ name, scope, value }: Variable): Json | undefined =>
  toJson(scope.prefix ? value : globalIn(scope.module, name, Infinity))

function matcher(pattern: string): (symbol: Named) => boolean {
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
export function warnOfIdlePatterns(patterns: readonly string[], program: Program): void {
  const modules = program.included()
  for (const pattern of patterns) {
    const matches = matcher(pattern)
    const assigns = ({ statement }: Definition): boolean =>
      !/^(class|function|import|from)$/.test(statement.node.kind)
    if (
      modules.some(({ scope, definitions }) =>
        [...definitions].some(([name, all]) => all.some(assigns) && matches({ name, scope })),
      )
    )
      continue
    const message = `constants: no included file assigns "${pattern}" at its top level. Correct the pattern, or include that file.`
    program.queries.report({ severity: 'warning', code: 'no-input', message })
  }
}

/** Warns about one that was asked for by name and cannot be worked out. */
export function isWantedConstant(symbol: Variable): boolean {
  const { constants } = programOf(symbol).options
  const named =
    symbol.node.directive === 'export' ||
    (typeof constants === 'object' && constants.some((pattern) => matcher(pattern)(symbol)))
  if (!named && (typeof constants === 'object' || symbol.name.startsWith('_'))) return false
  const value = constantValue(symbol)
  if (value === undefined && named) {
    const problem = `Cannot work out the value of ${qualifiedName(symbol)} without running the code, so it is left out`
    warn('dynamic-value', symbol, `${problem}. Write it as a literal, or narrow the constants option.`)
  }
  return constants === 'strings' && !named ? typeof value === 'string' : value !== undefined
}
