import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './root.js'

const WINDOWS = process.platform === 'win32'
const home = (name) => join(ROOT, '.cache/python', name)

/** A program in the virtual environment of `test/requirements/<name>.txt`. */
export const pythonBin = (program = 'python', name = 'backend') =>
  join(home(name), WINDOWS ? 'Scripts' : 'bin', program)

/** Creates that environment, unless it already holds exactly these requirements. */
export function installPython(name) {
  const requirements = join(ROOT, 'test/requirements', `${name}.txt`)
  const stamp = join(home(name), 'installed.txt')
  const wanted = readFileSync(requirements, 'utf8')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return
  console.log(`Installing the Python environment "${name}"`)
  rmSync(home(name), { recursive: true, force: true })
  mkdirSync(home(name), { recursive: true })
  const python = process.env.PYTHON ?? (WINDOWS ? 'python' : 'python3')
  execFileSync(python, ['-m', 'venv', home(name)], { stdio: 'inherit' })
  execFileSync(pythonBin('python', name), ['-m', 'pip', 'install', '-q', '-r', requirements], {
    stdio: 'inherit',
  })
  writeFileSync(stamp, wanted)
}

/** Runs Python and returns what it prints. */
export function runPython(args, { env = 'backend', cwd = ROOT, input = '' } = {}) {
  return execFileSync(pythonBin('python', env), ['-B', '-X', 'utf8', ...args], {
    cwd,
    input,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 1 << 28,
  })
}
