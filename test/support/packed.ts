import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { read } from './command.js'
import { scratch } from './files.js'
import { ROOT } from './root.js'

/** Runs a command line and returns what it prints. */
export function shell(line, cwd, env = {}) {
  try {
    return execSync(line, { cwd, env: { ...process.env, ...env }, encoding: 'utf8', stdio: 'pipe' })
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error })
  }
}

let installed

/** The package as it would be published, and a folder in which npm has installed it. */
export function packed() {
  if (installed) return installed
  // Packing runs `prepare`, which would rebuild dist under the other tests. So a copy is packed, without it.
  const { scripts: _, ...manifest } = JSON.parse(read(ROOT, 'package.json'))
  const copy = scratch({ 'package.json': JSON.stringify(manifest) })
  for (const name of manifest.files) cpSync(join(ROOT, name), join(copy, name), { recursive: true })
  const folder = scratch({ 'package.json': '{}' })
  const tarball = shell(`npm pack --silent "${copy}"`, folder).trim()
  shell(`npm install --prefer-offline --no-audit --no-fund ./${tarball}`, folder)
  return (installed = { folder, tarball: join(folder, tarball) })
}

/** An app outside the checkout that has the packed package, and no other but `packages`: name to folder. */
export function installedApp(files, packages = {}) {
  const app = scratch({ 'package.json': '{ "type": "module" }', ...files })
  const modules = join(app, 'node_modules')
  cpSync(join(packed().folder, 'node_modules'), modules, { recursive: true, verbatimSymlinks: true })
  for (const [name, folder] of Object.entries(packages)) {
    if (existsSync(join(modules, name))) continue
    mkdirSync(dirname(join(modules, name)), { recursive: true })
    symlinkSync(folder, join(modules, name), 'junction')
  }
  return app
}
