import { execSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/root.js'

export const TOOLS = join(ROOT, 'test/matrix/tools')

/** Installs the pinned tools, unless they are there already. */
export function setup() {
  const wanted = readFileSync(join(TOOLS, 'package-lock.json'), 'utf8')
  const stamp = join(TOOLS, 'node_modules/.installed')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return
  const options = { cwd: TOOLS, stdio: 'inherit' }
  execSync('npm ci --ignore-scripts --no-audit --no-fund --no-bin-links --loglevel error', options)
  // The `node` package gets the binary for this platform in its install script.
  execSync('npm rebuild node --no-bin-links', options)
  writeFileSync(stamp, wanted)
}
