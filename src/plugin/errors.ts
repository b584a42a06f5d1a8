/** Errors in the shape that Rollup prints and Vite's overlay shows. */

import type { Diagnostic, Position } from '../model/diagnostics.js'
import { PLUGIN_NAME } from '../project/options/instances.js'
import { formatDiagnostic, frameOf } from '../project/reporting/format.js'
import { isError } from '../project/reporting/filter.js'

export interface BundlerError {
  readonly message: string
  readonly plugin: string
  readonly stack: string
  readonly id?: string
  readonly loc?: Position
  readonly frame?: string
}

const MAX_ERRORS = 20

/** One for all errors among the diagnostics, with the position and frame of the first that has them. */
export function bundlerError(diagnostics: readonly Diagnostic[]): BundlerError {
  const errors = diagnostics.filter(isError)
  const lines = errors.slice(0, MAX_ERRORS).map((each) => formatDiagnostic(each))
  if (errors.length > MAX_ERRORS) lines.push(`And ${errors.length - MAX_ERRORS} more errors.`)
  const placed = errors.find((each) => each.position)
  return {
    message: lines.join('\n'),
    plugin: PLUGIN_NAME,
    // The fault is in the backend, and our own stack would only hide that.
    stack: '',
    ...(placed?.position && { id: placed.position.file, loc: placed.position, frame: frameOf(placed) }),
  }
}
