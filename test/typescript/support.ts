import { readFileSync, realpathSync, statSync } from 'node:fs'
import { readTypeScript } from '../../src/typescript/reader.js'
import { memoryFiles, outline } from '../support/outline.js'

/** The first file is the input; the others are there to be imported. */
export const readFiles = async (files) =>
  outline(await readTypeScript(Object.keys(files).slice(0, 1), memoryFiles(files)))
export const read = (text) => readFiles({ '/p/a.ts': text })

export const forward = (path) => path.replaceAll('\\', '/')

export const DISK = {
  find(path) {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats && { kind: stats.isFile() ? 'file' : 'folder', path: forward(realpathSync(path)) }
  },
  read: (path) => (DISK.find(path)?.kind === 'file' ? readFileSync(path) : undefined),
}
