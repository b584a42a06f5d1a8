/** Which files may be replaced or removed. Nothing that a person wrote is lost unless they named it. */

import { hasHeader } from '../../emit/header.js'
import type { Diagnostic } from '../../model/diagnostics.js'
import { isSkippedFolder } from '../files/inputs.js'
import { childOf, relative } from '../files/paths.js'
import { findEntry, listChildren } from '../files/storage.js'
import { opening } from './compare.js'
import { type FileChange, isGenerated } from './write.js'

export interface Guard {
  readonly root: string
  /** Whether the output is made from this file, included or merely imported. */
  readonly isSource: (path: string) => boolean
  /** Whether a file without our header may be replaced. */
  readonly replaces: boolean
}

export const badOutput = (message: string): Diagnostic => ({ severity: 'error', code: 'bad-output', message })

export function objection({ path, before }: FileChange, guard: Guard): Diagnostic[] {
  const name = relative(guard.root, path)
  if (guard.isSource(path))
    return [badOutput(`${name} is an input, so it is not overwritten. Choose another output.`)]
  if (guard.replaces || hasHeader(opening(before)) || !before?.toString().trim()) return []
  return [
    badOutput(
      `${name} lacks the generated header, so it is not overwritten. Delete it, or choose another output.`,
    ),
  ]
}

/** TypeScript ignores `x.d.ts` when there is an `x.ts` beside it. */
export function shadowWarning(file: string, root: string): Diagnostic[] {
  const rival = ['.ts', '.tsx']
    .map((ending) => file.replace(/\.d\.ts$/, ending))
    .find((path) => path !== file && findEntry(path))
  if (!rival) return []
  const message = `TypeScript ignores ${relative(root, file)} because of ${relative(root, rival)}. Rename that file, or set the dts option.`
  return [{ ...badOutput(message), severity: 'warning' }]
}

/** The modules that an earlier run wrote into a folder. Links are not followed: they lead to others' files. */
export function generatedModules(folder: string, suffix: string): string[] {
  const children = listChildren(folder)
  if ('refused' in children) return []
  return children.flatMap(({ name, kind }) => {
    const path = childOf(folder, name)
    if (kind === 'folder') return isSkippedFolder(name) ? [] : generatedModules(path, suffix)
    return kind === 'file' && name.endsWith(suffix) && !name.endsWith('.d.ts') && isGenerated(path)
      ? [path]
      : []
  })
}
