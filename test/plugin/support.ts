import { join } from 'node:path'
import { createLogger, createServer } from 'vite'
import { onTestFinished } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { dataclass, enumeration } from '../support/backend.js'
import { scratch } from '../support/files.js'

export const DTS = 'web/src/py-interfaces.d.ts'

/** An app in web/ with its backend beside it in api/. */
export const project = (files = {}, packages = []) =>
  scratch(
    {
      'api/role.py': enumeration('Role', ['admin']),
      'api/user.py': dataclass('User'),
      'web/package.json': '{ "type": "module" }',
      'web/index.html': '<p id="roles"></p><script type="module" src="/src/main.js"></script>',
      'web/src/main.js': `export { Role } from 'virtual:py-interfaces'`,
      ...files,
    },
    packages,
  )

export function recordingLogger() {
  const lines = []
  const record = (line) => void lines.push(line)
  return { lines, logger: { ...createLogger('silent'), info: record, warn: record, error: record } }
}

export async function serve(
  folder,
  options = {},
  settings = { middlewareMode: true, ws: false },
  config = {},
) {
  const { lines, logger } = recordingLogger()
  const server = await createServer({
    root: join(folder, 'web'),
    configFile: false,
    customLogger: logger,
    optimizeDeps: { noDiscovery: true },
    server: settings,
    plugins: [options].flat().map((each) => pyInterfaces({ include: '../api', ...each })),
    ...config,
  })
  onTestFinished(() => server.close())
  return { server, lines }
}
