/** How much of the diagnostics is printed. A log gets every warning, and a terminal the first few of each kind. */

import type { Diagnostic } from '../../model/diagnostics.js'
import type { Task } from '../options/tasks.js'

const SHOWN_PER_CODE = 3

function withDetails(diagnostic: Diagnostic, verbose: boolean): Diagnostic[] {
  const { details, message, code } = diagnostic
  if (!details) return [diagnostic]
  if (!verbose) return [{ ...diagnostic, message: `${message} The verbose option lists them all.` }]
  return [diagnostic, ...details.map((line): Diagnostic => ({ severity: 'info', code, message: line }))]
}

function firstOfEachCode(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = new Map<string | Diagnostic, Diagnostic[]>()
  for (const diagnostic of diagnostics) {
    const key = diagnostic.severity === 'warning' ? diagnostic.code : diagnostic
    const group = groups.get(key) ?? []
    group.push(diagnostic)
    groups.set(key, group)
  }
  return [...groups.values()].flatMap((group) => {
    const [next, ...others] = group.slice(SHOWN_PER_CODE)
    // A line that stood for just one warning would save nothing.
    if (!next || others.length === 0) return group
    const message = `And ${others.length + 1} more of this kind. The verbose option shows them all.`
    return [...group.slice(0, SHOWN_PER_CODE), { severity: 'warning', code: next.code, message }]
  })
}

export function digest(
  diagnostics: readonly Diagnostic[],
  tasks: readonly Task[],
  isTerminal = process.stderr.isTTY,
): Diagnostic[] {
  const verbose = tasks.some(({ settings }) => settings.verbose)
  const shown = isTerminal && !verbose ? firstOfEachCode(diagnostics) : diagnostics
  return shown.flatMap((diagnostic) => withDetails(diagnostic, verbose))
}
