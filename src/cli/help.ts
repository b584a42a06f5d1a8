import type { Row } from '../project/options/table.js'
import { flagOf, negationOf, SECTIONS } from './arguments.js'

const INTRODUCTION = `Usage: py-interfaces [inputs...] [-o FILE|FOLDER] [-t TARGET] [options]

Inputs are files, folders or globs of Python, Typelang or TypeScript. The result goes to
standard output when there is no -o. With no inputs, the plugin's options are read from the
Vite config, and the file that declares the virtual modules is written.`

const CONCLUSION = `Flags that take a list or NAME=VALUE may be repeated.
Exit code: 0; 1 for errors, stale output or a difference; 2 for wrong usage.

Examples:
  py-interfaces && tsc -b
  py-interfaces backend -o src/api.ts --watch
  py-interfaces backend -o src/api.ts --check
  py-interfaces backend --app shop.main:app --verify openapi.json
  py-interfaces backend -t zod --view input -o src/forms.ts
  py-interfaces models.py --type-map bson.ObjectId=string --constants 'PAGE_*'
  py-interfaces src/events.ts -t py-pydantic -o backend/events.py
  py-interfaces --preset py-to-ts-interfaces backend src/types`

const COLUMN = 34

function describe([name, { kind, help, flags = [] }]: [string, Row]): string {
  const short = flags.filter((flag) => !flag.startsWith('--'))
  const own = kind.argument ? `${flagOf(name)} ${kind.argument}` : flagOf(name)
  const usage = `  ${[...short, own, ...(kind.negatable ? [negationOf(name)] : [])].join(', ')}`
  return usage.length + 2 > COLUMN ? `${usage}\n${' '.repeat(COLUMN)}${help}` : usage.padEnd(COLUMN) + help
}

export function helpText(): string {
  const sections = Object.entries(SECTIONS).map(([title, rows]) =>
    [`${title}:`, ...Object.entries(rows).map(describe)].join('\n'),
  )
  return `${[INTRODUCTION, ...sections, CONCLUSION].join('\n\n')}\n`
}
