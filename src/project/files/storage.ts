/** Single looks at the real file system. None of them throws. */

import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { MAX_FILE_BYTES, messageOf } from '../../model/diagnostics.js'
import type { Entry } from '../../model/files.js'
import { compareText } from '../../model/link.js'
import { absolute, childOf, parentOf, toSlashes } from './paths.js'

export interface Child {
  readonly name: string
  readonly kind: 'file' | 'folder' | 'link'
}

/** Something is there, but the system refuses it. */
export interface Refusal {
  readonly refused: string
}

export const codeOf = (error: unknown): string =>
  error instanceof Error && 'code' in error ? String(error.code) : messageOf(error)

const isAbsence = (error: unknown): boolean => ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error))

export function findEntry(path: string): Entry | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    if (!stats?.isFile() && !stats?.isDirectory()) return undefined
    const real = toSlashes(realpathSync.native(path))
    // Python tells user.py from User.py even where the file system does not.
    const [asked, found] = [basename(path), basename(real)]
    if (asked !== found && asked.endsWith('.py') && asked.toLowerCase() === found.toLowerCase())
      return undefined
    return { kind: stats.isFile() ? 'file' : 'folder', path: real }
  } catch {
    return undefined
  }
}

/** Where a path leads through symbolic links, also when its end does not exist yet. */
export function realPath(path: string, from = '.'): string {
  const full = absolute(from, path)
  const parent = parentOf(full)
  return findEntry(full)?.path ?? (parent === undefined ? full : childOf(realPath(parent), basename(full)))
}

/** Most files fit, and asking for the size of one costs as much as reading it. */
const scratch = Buffer.allocUnsafeSlow(64 * 1024)

function readInto(descriptor: number, bytes: Buffer): number {
  let length = 0
  for (let count = -1; count !== 0 && length < bytes.length; length += count) {
    count = readSync(descriptor, bytes, length, bytes.length - length, length)
  }
  return length
}

/** Stops one byte past the size limit, which is enough for a reader to refuse the file. */
export function readBytes(path: string): Buffer | Refusal | undefined {
  let descriptor: number | undefined
  try {
    descriptor = openSync(path, 'r')
    const length = readInto(descriptor, scratch)
    if (length < scratch.length) return Buffer.from(scratch.subarray(0, length))
    const bytes = Buffer.allocUnsafeSlow(Math.min(fstatSync(descriptor).size, MAX_FILE_BYTES + 1))
    return bytes.subarray(0, readInto(descriptor, bytes))
  } catch (error) {
    return isAbsence(error) || codeOf(error) === 'EISDIR' ? undefined : { refused: codeOf(error) }
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

/** Sorted by name. Empty when the folder is gone. */
export function listChildren(folder: string): Child[] | Refusal {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((each) => each.isFile() || each.isDirectory() || each.isSymbolicLink())
      .map((each): Child => ({
        name: each.name,
        kind: each.isFile() ? 'file' : each.isDirectory() ? 'folder' : 'link',
      }))
      .toSorted((a, b) => compareText(a.name, b.name))
  } catch (error) {
    return isAbsence(error) ? [] : { refused: codeOf(error) }
  }
}
