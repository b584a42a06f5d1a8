import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll } from 'vitest'
import { ROOT } from './root.js'

const folders = []
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true })
})

/** Removes the indentation that a template literal has from standing in a test. */
export function dedent(text) {
  const lines = text.replace(/^\n/, '').split('\n')
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/[^ ]/)))
  return lines.map((line) => line.slice(indent)).join('\n')
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
}

/** A folder outside the checkout, removed after the test file. `packages` are linked into its node_modules. */
export function scratch(files = {}, packages = []) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'py-interfaces-')))
  folders.push(folder)
  writeFiles(folder, files)
  for (const name of packages) {
    const link = join(folder, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(
      name === 'vite-plugin-py-interfaces' ? ROOT : join(ROOT, 'node_modules', name),
      link,
      'junction',
    )
  }
  return folder
}
