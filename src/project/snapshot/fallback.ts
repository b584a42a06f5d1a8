/** Decides when the snapshot serves in the place of the sources, and what becomes of the other outputs then. */

import type { Diagnostic } from '../../model/diagnostics.js'
import { below, parentOf, relative } from '../files/paths.js'
import { findEntry } from '../files/storage.js'
import type { Job } from '../job.js'
import type { Destination } from '../options/tasks.js'
import { readContent } from '../output/write.js'
import type { Revision } from '../project.js'
import { isError } from '../reporting/filter.js'

const absences = ({ inputs }: Revision): Diagnostic[] =>
  inputs.diagnostics.filter((each) => isError(each) && each.code === 'no-input')

const writesSnapshot = ({ destinations }: Job): boolean =>
  destinations.some(({ kind }) => kind === 'snapshot')

/** What the virtual modules are made from when the sources are absent, or lack packages that the snapshot had. */
export async function fallbackFor(job: Job, current: Revision): Promise<Revision | undefined> {
  const { snapshot: path, settings } = job
  const content = path && writesSnapshot(job) ? readContent(path) : undefined
  if (!path || !content) return undefined
  const isAbsent = absences(current).length > 0
  if (!isAbsent && !(await job.plan({ kind: 'snapshot', path }, current)).keptFor) return undefined
  const backend = settings.include.length > 0 ? settings.include : (settings.python.app ?? [])
  const notice: Diagnostic = {
    severity: 'info',
    code: 'from-snapshot',
    message: `The backend (${backend.join(', ')}) is not here, so the types come from ${relative(settings.root, path)}.`,
  }
  const { snapshotRevision } = await import('./revision.js')
  return snapshotRevision(content, path, { ...current.inputs, diagnostics: isAbsent ? [notice] : [] })
}

/**
 * The destinations of a job that can be planned. Where a snapshot stands in for an absent backend, the
 * committed files that are made from that backend stay as they are, and its folder is not created.
 */
export async function openDestinations(job: Job, jobs: readonly Job[]): Promise<readonly Destination[]> {
  const { snapshot, settings, destinations } = job
  const main =
    snapshot && findEntry(snapshot) && jobs.find((each) => each.snapshot === snapshot && writesSnapshot(each))
  if (!main || absences(await main.project.current()).length === 0) return destinations
  const hasSources = absences(await job.project.current()).length === 0
  return destinations.filter(({ kind, path }) => {
    if (kind === 'ambient' || path === undefined) return true
    const hasPlace =
      below(settings.root, path) !== undefined || findEntry(parentOf(path) ?? path) !== undefined
    return hasPlace && (hasSources || !findEntry(path))
  })
}
