import { readTypeScript } from '../../src/typescript/reader.js'
import { outline } from '../support/outline.js'
import { memoryFiles } from '../support/read.js'

/** The first file is the input; the others are there to be imported. */
export const readFiles = async (files, selection) =>
  outline(
    await readTypeScript(
      Object.keys(files).slice(0, 1),
      memoryFiles(new Map(Object.entries(files))),
      selection,
    ),
  )
export const read = (text, selection) => readFiles({ '/p/a.ts': text }, selection)
