/** The kinds of value that options take: how each is checked, and how it is spelled as a flag. */

import { suggestion, UsageError } from './usage.js'

export interface Kind {
  /** Throws a `UsageError` that calls the option `name`. */
  check(value: unknown, name: string): void
  /** Stands for the flag's argument in the help. A kind without one is a switch. */
  readonly argument?: string
  /** The value for the arguments of all uses of the flag. By default, the last. */
  fromFlags?(texts: readonly string[], flag: string): unknown
  /** `--no-NAME` gives `false`. */
  readonly negatable?: boolean
}

export type Table = Readonly<Record<string, { readonly kind: Kind }>>

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]'

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'function') return 'a function'
  return Array.isArray(value) ? 'a list' : isRecord(value) ? 'an object' : String(value)
}

function refuse(name: string, expected: string, value: unknown, hint = ''): never {
  throw new UsageError(`${name} must be ${expected}, not ${show(value)}.${hint}`)
}

function simple(expected: string, accepts: (value: unknown) => boolean): Kind {
  return { check: (value, name) => accepts(value) || refuse(name, expected, value) }
}

export const toggle: Kind = {
  ...simple('true or false', (value) => typeof value === 'boolean'),
  negatable: true,
}

export const text = (argument: string): Kind => ({
  ...simple('a string that is not empty', isText),
  argument,
})

/** TypeScript cannot declare a module whose name is a path. */
export const moduleName: Kind = {
  ...simple(
    'a name such as "virtual:api"',
    (value) => isText(value) && !/^(\.{0,2}[/\\]|\.{1,2}$)/.test(value),
  ),
  argument: 'ID',
}

const DOTTED = String.raw`[\p{ID_Continue}-]+(?:\.[\p{ID_Continue}-]+)*`
const ENTRY_POINT = new RegExp(String.raw`^${DOTTED}(?::${DOTTED}(?:\(\))?)?$`, 'u')

export const entryPoint: Kind = {
  argument: 'MODULE:NAME',
  check(value, name) {
    if (typeof value === 'string' && ENTRY_POINT.test(value) && !/\.py(?::|$)/.test(value)) return
    refuse(name, 'a dotted module and a name in it, such as "shop.main:app"', value)
  },
}

export const pattern: Kind = {
  ...simple('a glob, a path or a regular expression', (value) => isText(value) || value instanceof RegExp),
  argument: 'GLOB',
}

/** `others` are accepted too, but not advertised. */
export function choice(values: readonly string[], others: readonly string[] = []): Kind {
  const all = [...values, ...others]
  return {
    argument: values.join('|'),
    check(value, name) {
      if (all.some((each) => each === value)) return
      const hint = typeof value === 'string' ? suggestion(value, all) : ''
      refuse(name, `one of ${values.map(show).join(', ')}`, value, hint)
    },
  }
}

/** Lets through values of one more JavaScript type. */
export const or = (type: 'boolean' | 'function', kind: Kind): Kind => ({
  ...kind,
  negatable: type === 'boolean',
  check: (value, name) => typeof value === type || kind.check(value, name),
})

export const list = (item: Kind): Kind => ({
  ...item,
  fromFlags: (texts) => texts,
  check(value, name) {
    if (!Array.isArray(value)) refuse(name, 'a list', value)
    for (const [index, each] of value.entries()) item.check(each, `${name}[${index}]`)
  },
})

export const oneOrMore = (item: Kind): Kind => ({
  ...list(item),
  check: (value, name) => (Array.isArray(value) ? list(item) : item).check(value, name),
})

/** Splits `KEY=VALUE` at its first `=`. */
export function splitPair(pair: string, flag: string): [string, string] {
  const at = pair.indexOf('=')
  if (at < 1) throw new UsageError(`${flag} takes KEY=VALUE, not ${show(pair)}.`)
  return [pair.slice(0, at), pair.slice(at + 1)]
}

export const record = (argument: string, item: Kind): Kind => ({
  argument,
  fromFlags: (texts, flag) => Object.fromEntries(texts.map((pair) => splitPair(pair, flag))),
  check(value, name) {
    if (!isRecord(value)) refuse(name, 'an object', value)
    for (const [key, each] of Object.entries(value)) item.check(each, `${name}[${show(key)}]`)
  },
})

/** Unlike `text`, it may be empty. */
export const anyText: Kind = simple('a string', (value) => typeof value === 'string')

/** An object with the keys of a table. An empty `name` stands for the options as a whole. */
export const shape = (table: Table, required: readonly string[] = []): Kind => ({
  check(value, name) {
    if (!isRecord(value)) refuse(name || 'The options', 'an object', value)
    const known = Object.keys(table)
    for (const key of new Set([...Object.keys(value), ...required])) {
      const path = name ? `${name}.${key}` : key
      if (!known.includes(key)) {
        const hint = suggestion(key, known) || ` The options are ${known.join(', ')}.`
        throw new UsageError(`Unknown option "${path}".${hint}`)
      }
      if (value[key] !== undefined || required.includes(key)) table[key]?.kind.check(value[key], path)
    }
  },
})

const typeText = text('TYPE')
const importedType = shape({ type: { kind: typeText }, from: { kind: text('MODULE') } }, ['type'])
const mappedType: Kind = {
  check: (value, name) => (isRecord(value) ? importedType : typeText).check(value, name),
}
const mappedFields = shape({ fields: { kind: record('KEY=TYPE', mappedType) } })

/** A value of `typeMap`. */
export const mapping: Kind = or('function', {
  check: (value, name) =>
    (isRecord(value) && 'fields' in value ? mappedFields : mappedType).check(value, name),
})
