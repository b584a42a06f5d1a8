import { spawn } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { scratch } from '../support/files.js'
import { pythonBin } from '../support/python.js'
import { ROOT } from '../support/root.js'

export const PLAYGROUND = join(ROOT, 'playground')

/** A copy that a test may edit. */
export function copyPlayground() {
  const packages = ['vite', 'vite-plugin-py-interfaces', 'openapi-fetch', 'zod']
  const folder = scratch({ 'package.json': '{ "type": "module" }' }, packages)
  cpSync(PLAYGROUND, folder, { recursive: true, filter: (path) => !path.endsWith('node_modules') })
  return folder
}

/** Runs the backend under uvicorn on a free loopback port, until the test ends. Gives its URL. */
export function startBackend() {
  const args = ['-B', '-m', 'uvicorn', 'nursery.main:app', '--host', '127.0.0.1', '--port', '0']
  const child = spawn(pythonBin(), args, {
    cwd: join(PLAYGROUND, 'backend'),
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  onTestFinished(() => void child.kill())
  return new Promise((resolve, reject) => {
    let log = ''
    child.stderr.on('data', (chunk) => {
      log += chunk
      const url = /http:\/\/127\.0\.0\.1:\d+(?=\s)/.exec(log)?.[0]
      if (url) resolve(url)
    })
    child.on('error', reject).on('exit', () => reject(new Error(log)))
  })
}
