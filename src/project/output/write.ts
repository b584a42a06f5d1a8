/** Changes generated files: whole or not at all, and only when their text differs. */

import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { hasHeader } from '../../emit/header.js'
import { codeOf, findEntry } from '../files/storage.js'
import { normalise, opening, recordedPackages } from './compare.js'

export interface FileChange {
  readonly path: string
  /** `undefined` for a file that is not there. */
  readonly before: Buffer | undefined
  readonly after: Buffer | undefined
}

/** What this process last wrote to each path. It spares every save the reading of a large output. */
const written = new Map<string, { readonly stamp: string | undefined; readonly content: Buffer }>()

/** Differs after any change to a file. `undefined` when there is none to be seen. */
export function stampOf(path: string): string | undefined {
  try {
    const { ino, size, ctimeMs } = statSync(path)
    return `${ino} ${size} ${ctimeMs}`
  } catch {
    return undefined
  }
}

export function readContent(path: string): Buffer | undefined {
  if (findEntry(path)?.kind !== 'file') return undefined
  const last = written.get(path)
  return last && last.stamp === stampOf(path) ? last.content : readFileSync(path)
}

export function isGenerated(path: string): boolean {
  try {
    return hasHeader(opening(readContent(path)))
  } catch {
    return false
  }
}

export function differs({ path, before, after }: FileChange): boolean {
  if (!before || !after) return before !== after
  if (before.equals(after)) return false
  // No other tool has touched what this process wrote last, which spares each save the slow comparison.
  const isUntouched = written.get(path)?.content === before
  if (isUntouched && recordedPackages(before).join() === recordedPackages(after).join()) return true
  return normalise(before) !== normalise(after)
}

const RENAME_ATTEMPTS = 10

/** Windows refuses to replace a file for as long as an editor or a virus scanner has it open. */
function replace(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to)
    } catch (error) {
      const busy = process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error))
      if (!busy || attempt === RENAME_ATTEMPTS) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10 * attempt)
    }
  }
}

export function writeAtomically(path: string, ...pieces: readonly [Uint8Array, ...Uint8Array[]]): void {
  const existing = statSync(path, { throwIfNoEntry: false })
  // A device or a pipe, such as /dev/null, is written to and must not be replaced.
  if (existing && !existing.isFile()) return writeFileSync(path, Buffer.concat(pieces))
  mkdirSync(dirname(path), { recursive: true })
  // Threads share a pid.
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`
  const temporary = join(dirname(path), `.${basename(path)}.${unique}.tmp`)
  try {
    pieces.forEach((piece, index) => writeFileSync(temporary, piece, { flag: index > 0 ? 'a' : 'w' }))
    if (existing) chmodSync(temporary, existing.mode)
    replace(temporary, path)
  } catch (error) {
    rmSync(temporary, { force: true })
    throw error
  }
}

export function applyChange({ path, after }: FileChange): void {
  written.delete(path)
  if (after === undefined) return rmSync(path, { force: true })
  writeAtomically(path, after)
  written.set(path, { stamp: stampOf(path), content: after })
}
