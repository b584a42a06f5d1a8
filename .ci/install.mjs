// Installs the dependencies of a fresh clone, so that each README command is enough by itself.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'

const root = new URL('..', import.meta.url)
if (!existsSync(new URL('node_modules/.package-lock.json', root))) {
  execSync('npm ci --ignore-scripts --include=dev', { cwd: root, stdio: 'inherit' })
}
