/** `--verify`: compares what was read with the backend's own OpenAPI document, and tells the user. */

import { createGenerator } from '../project/generator.js'
import { formatPlace } from '../project/reporting/format.js'
import { compareWithDocument, loadDocument } from '../verify/index.js'
import type { Verification } from './plan.js'
import { say, sayDiagnostics } from './run.js'

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`

/** Gives the exit code. `isSecond` says that `--check` has shown the diagnostics already. */
export async function runVerify({ task, source }: Verification, isSecond: boolean): Promise<number> {
  const document = await loadDocument(source)
  const generator = await createGenerator([task], { dryRun: true, once: true, showProgress: true })
  const outcome = await generator.run()
  if (!isSecond || !outcome.ok) sayDiagnostics(outcome, [task])
  const model = await generator.model()
  if (!model) return 1
  const { differences, compared, skipped } = compareWithDocument(model, document)
  for (const { position, message } of differences) say(formatPlace(position) + message)
  for (const line of skipped) say(line)
  const result = differences.length > 0 ? count(differences.length, 'difference') : 'no differences'
  say(`Compared ${count(compared, 'route')}: ${result}.`)
  return differences.length > 0 ? 1 : 0
}
