// What the benchmarks need from PyPI and npm, kept below .cache.
import { execFileSync, execSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))
const WINDOWS = process.platform === 'win32'

/** Fills `home` afresh, unless it already holds exactly these packages. */
function once(home, packages, install) {
  const stamp = join(home, 'installed.txt')
  const wanted = packages.join('\n')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return
  console.error(`Installing into ${home}`)
  rmSync(home, { recursive: true, force: true })
  mkdirSync(home, { recursive: true })
  install()
  writeFileSync(stamp, wanted)
}

/** A virtual environment. pip compiles what it installs, so imports find their .pyc files. */
export function installPython(name, requirements) {
  const home = join(ROOT, '.cache/python', `bench-${name}`)
  const bin = (program) => join(home, WINDOWS ? 'Scripts' : 'bin', program)
  const python = bin('python')
  once(home, requirements, () => {
    const system = process.env.PYTHON ?? (WINDOWS ? 'python' : 'python3')
    execFileSync(system, ['-m', 'venv', home], { stdio: 'inherit' })
    execFileSync(python, ['-m', 'pip', 'install', '-q', ...requirements], { stdio: 'inherit' })
  })
  const site = execFileSync(python, ['-c', 'import sysconfig; print(sysconfig.get_path("purelib"))'])
  return { home, bin, python, site: site.toString().trim() }
}

/** Gives the path of a package's command. */
export function installNpm(name, packages) {
  const home = join(ROOT, '.cache/npm', `bench-${name}`)
  once(home, packages, () => {
    writeFileSync(join(home, 'package.json'), '{}')
    execSync(`npm install --silent --ignore-scripts ${packages.join(' ')}`, { cwd: home, stdio: 'inherit' })
  })
  return (owner, command) => {
    const folder = join(home, 'node_modules', owner)
    return join(folder, JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).bin[command])
  }
}
