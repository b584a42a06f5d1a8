import { exec } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { ROOT } from '../support/root.js'

export const TOOLS = join(ROOT, 'test/matrix/tools')
export const HOSTS = join(ROOT, 'test/matrix/hosts')
export const CLIENTS = join(ROOT, 'test/matrix/clients')

/** Installs the packages that a folder pins, unless they are there already. */
export async function install(folder) {
  const wanted = readFileSync(join(folder, 'package-lock.json'), 'utf8')
  const stamp = join(folder, 'node_modules/.installed')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return
  const npm = (line) => promisify(exec)(`npm ${line} --no-bin-links --loglevel error`, { cwd: folder })
  await npm('ci --ignore-scripts --no-audit --no-fund')
  // The `node` package gets the binary for this platform in its install script.
  await npm('rebuild node')
  writeFileSync(stamp, wanted)
}

export async function setup() {
  await Promise.all([TOOLS, HOSTS].map(install))
}
