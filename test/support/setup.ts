import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ROOT } from './root.js'
import { installPython } from './python.js'

export function setup() {
  for (const file of readdirSync(join(ROOT, 'test/requirements'))) installPython(basename(file, '.txt'))
}
