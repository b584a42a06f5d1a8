/** Keeps a generated file from getting poorer on a machine that lacks some of the backend's packages. */

import { hasHeader } from '../../emit/header.js'
import type { Diagnostic } from '../../model/diagnostics.js'
import type { Environment } from '../files/site-packages.js'
import { losesLines, opening, recordedPackages } from './compare.js'
import type { FileChange } from './write.js'

/**
 * The missing packages for whose sake these changes must not be made. A package that a file was
 * already made without does not count, so a project that never has an environment still follows edits.
 */
export function blockingPackages(changes: readonly FileChange[], missing: readonly string[]): string[] {
  const blocking = changes.flatMap(({ before, after }) => {
    const recorded = recordedPackages(before)
    const unrecorded = missing.filter((name) => !recorded.includes(name))
    return unrecorded.length > 0 && hasHeader(opening(before)) && losesLines(before, after) ? unrecorded : []
  })
  return [...new Set(blocking)]
}

const MODULES_FROM = {
  snapshot: ' The snapshot serves the virtual modules.',
  sources: ' Enums and schemas in the virtual modules lack what comes from them, unless you set snapshot.',
}

/** `modulesFrom` says what the virtual modules are made from, if there are any. */
export function missingPackagesWarning(
  packages: readonly string[],
  { searched }: Environment,
  modulesFrom: keyof typeof MODULES_FROM | undefined,
): Diagnostic {
  const names = [...new Set(packages)].toSorted().join(', ')
  const values = modulesFrom ? MODULES_FROM[modulesFrom] : ''
  const message = [
    `Python packages are missing: ${names}. ${searched}`,
    `Generated files that need them are kept as they are, and are not updated.${values}`,
    'Install the packages or set pythonPath. To generate without them, delete those files.',
  ].join(' ')
  return { severity: 'warning', code: 'missing-package', message }
}
