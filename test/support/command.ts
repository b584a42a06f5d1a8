import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './root.js'

export const CLI = join(ROOT, 'dist/cli.js')

/** Runs the built command. */
export function command(cwd, args = [], env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    env: { ...process.env, VIRTUAL_ENV: '', ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
  return { status, stdout, stderr }
}

export const read = (folder, name) => readFileSync(join(folder, name), 'utf8')
