/** Tells when a generated file must be written again although its sources are unchanged. */

import { dirname } from 'node:path'
import type { DiagnosticCode } from '../../model/diagnostics.js'
import type { Outcome } from '../generator.js'
import { findEntry } from '../files/storage.js'
import type { Task } from '../options/tasks.js'
import { isError } from '../reporting/filter.js'
import { stampOf } from '../output/write.js'

export interface Repairs {
  /** Takes note of how a run left the files, and gives the folders that they lie in. */
  record(outcome: Outcome): ReadonlySet<string>
  /** Whether a change at one of these paths, or anywhere, calls for a run. */
  areDue(paths?: readonly string[]): boolean
}

/** After these, the result depends on what is in the generated files. */
const READS_OUTPUT: readonly DiagnosticCode[] = ['from-snapshot', 'bad-snapshot', 'missing-package']

/**
 * A file is due when it was deleted, or when it decided the last result and has changed. Any other change
 * waits for the next save, or we would fight a formatter or a second process for ever.
 */
export function createRepairs(tasks: readonly Task[]): Repairs {
  const files = tasks
    .flatMap(({ destinations }) => destinations)
    .flatMap(({ kind, path }) => (path && kind !== 'folder' ? [path] : []))
  let stamps = new Map<string, string | undefined>()
  let refused = false

  function isDue(file: string): boolean {
    if (!stamps.has(file)) return false
    const stamp = stampOf(file)
    if (stamp === stamps.get(file)) return false
    // A folder that was removed as a whole is not brought back.
    return refused || (stamp === undefined && findEntry(dirname(file)) !== undefined)
  }

  return {
    record({ diagnostics, changes, modules }) {
      // What a run removed from a folder may be a second process's, which would remove ours in turn.
      const all = changes.some(({ after }) => after === undefined) ? files : files.concat(modules)
      refused = diagnostics.some((each) =>
        each.code === 'bad-output' ? isError(each) : READS_OUTPUT.includes(each.code),
      )
      stamps = new Map(all.map((file) => [file, stampOf(file)]))
      return new Set(all.map((file) => dirname(file)))
    },
    areDue: (paths = [...stamps.keys()]) => paths.some(isDue),
  }
}
