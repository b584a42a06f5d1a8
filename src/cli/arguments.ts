/** The command line, read by the table of options. */

import { choice, text, toggle } from '../project/options/kinds.js'
import {
  FILE_OPTIONS,
  HOST_OPTIONS,
  OUTPUT_OPTIONS,
  type Row,
  TYPE_OPTIONS,
} from '../project/options/table.js'
import type { Options, Output } from '../project/options/options.js'
import { suggestion, UsageError } from '../project/options/usage.js'

interface CommandOptions {
  readonly append?: boolean
  readonly check?: boolean
  readonly verify?: string
  readonly watch?: boolean
  readonly config?: string
  readonly help?: boolean
  readonly version?: boolean
}

const action = { ...toggle, negatable: false }

const COMMAND_OPTIONS: Readonly<Record<keyof CommandOptions, Row>> = {
  append: { kind: action, help: 'Add to the output file; types already there are updated', flags: ['-a'] },
  check: { kind: action, help: 'Write nothing; show what is stale and exit 1' },
  verify: { kind: text('FILE|URL'), help: "Write nothing; compare with the backend's OpenAPI document" },
  watch: { kind: action, help: 'Write again on every change', flags: ['-w'] },
  config: { kind: text('FILE'), help: 'The Vite, Nuxt or Astro config to take options from', flags: ['-c'] },
  help: { kind: action, help: 'Show this text', flags: ['-h'] },
  version: { kind: action, help: 'Show the version', flags: ['-v'] },
}

export const SECTIONS: Readonly<Record<string, Readonly<Record<string, Row>>>> = {
  Command: { ...OUTPUT_OPTIONS, ...COMMAND_OPTIONS },
  Files: FILE_OPTIONS,
  Types: TYPE_OPTIONS,
  Plugin: HOST_OPTIONS,
}

export interface Arguments {
  readonly inputs: readonly string[]
  readonly command: CommandOptions & Partial<Pick<Output, keyof typeof OUTPUT_OPTIONS>>
  readonly options: Options
}

export const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
export const negationOf = (name: string): string => `--no-${flagOf(name).slice(2)}`

interface Flag {
  readonly name: string
  readonly row: Row
  readonly negated: boolean
}

const FLAGS = new Map<string, Flag>()
for (const [name, row] of Object.values(SECTIONS).flatMap((rows) => Object.entries(rows))) {
  for (const flag of [flagOf(name), ...(row.flags ?? [])]) FLAGS.set(flag, { name, row, negated: false })
  if (row.kind.negatable) FLAGS.set(negationOf(name), { name, row, negated: true })
}

function lookUp(spelling: string): Flag {
  const flag = FLAGS.get(spelling)
  if (flag) return flag
  const long = [...FLAGS.keys()].filter((each) => each.startsWith('--'))
  throw new UsageError(`Unknown option "${spelling}".${suggestion(spelling, long)}`)
}

const isFlag = (word: string): boolean => /^-./.test(word)

/** Not `util.parseArgs`: it would read `-dt`, which users of an earlier tool type, as `-d -t`. */
export function parseArguments(argv: readonly string[]): Arguments {
  const words = [...argv]
  const inputs: string[] = []
  const texts = new Map<string, string[]>()
  const command: Record<string, unknown> = {}
  const options: Record<string, unknown> = {}

  function valueOf(
    { name, row: { kind }, negated }: Flag,
    spelling: string,
    attached: string | undefined,
  ): unknown {
    if (negated || !kind.argument) {
      if (attached !== undefined) choice(negated ? ['true'] : ['true', 'false']).check(attached, spelling)
      return !negated && attached !== 'false'
    }
    const given = attached ?? (isFlag(words[0] ?? '') ? undefined : words.shift())
    if (given === undefined && kind.negatable) return true
    if (given === undefined) throw new UsageError(`${spelling} needs a value: ${kind.argument}.`)
    const all = [...(texts.get(name) ?? []), given]
    texts.set(name, all)
    if (kind.fromFlags) return kind.fromFlags(all, spelling)
    if (all.some((each) => each !== given))
      throw new UsageError(`${flagOf(name)} takes one value, and has two.`)
    return given
  }

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') inputs.push(...words.splice(0))
    else if (!isFlag(word)) inputs.push(word)
    else {
      const [spelling = word, attached] = word.split(/=(.*)/s)
      const flag = lookUp(spelling)
      const value = valueOf(flag, spelling, attached)
      flag.row.kind.check(value, spelling)
      const group = SECTIONS['Command']?.[flag.name] ? command : options
      group[flag.name] = value
    }
  }
  // An unset shell variable would otherwise stand for the whole working directory.
  if (inputs.includes('')) throw new UsageError('One of the inputs is empty.')
  return { inputs, command, options }
}
