/**
 * Turns a pattern of Python's `re` or of Rust's `regex`, which Pydantic uses, into one for JavaScript's
 * `u` mode. Where the two read a pattern differently, Rust is followed. One that cannot be carried over is
 * left out, since a validator must not refuse good data; `patternWarnings` tells the user.
 */

import { MAX_NESTING } from '../../model/diagnostics.js'
import {
  type CharacterSet,
  POSIX_CLASSES,
  combine,
  compiles,
  escapeCharacter,
  matcher,
  negate,
  perlClass,
  unicodeProperty,
  unite,
  withOtherCases,
} from './characters.js'

export interface Pattern {
  readonly source: string
  /** Besides `u`. */
  readonly flags: string
}

export interface PatternOptions {
  /** No flag can be given, as in JSON Schema, so both cases of each letter are spelled out. */
  readonly flagless?: boolean
  /** The text may have white space around it, which the backend strips before it matches. */
  readonly padded?: boolean
}

interface Parser {
  readonly text: string
  at: number
  depth: number
  /** The flags in force. `a` stands for Python's `a` and Rust's `-u`. */
  flags: ReadonlySet<string>
  /** JavaScript's `i` flag will be set. */
  readonly ignoresCase: boolean
  readonly padding: string
}

class Untranslatable extends Error {}

function refuse(): never {
  throw new Untranslatable()
}

/** `token` must be sticky. */
function take(parser: Parser, token: RegExp): RegExpExecArray | undefined {
  token.lastIndex = parser.at
  const match = token.exec(parser.text) ?? undefined
  if (match) parser.at = token.lastIndex
  return match
}

const isAscii = ({ flags }: Parser): boolean => flags.has('a')
const spellsCases = ({ flags, ignoresCase }: Parser): boolean => flags.has('i') && !ignoresCase
const folded = (parser: Parser, set: CharacterSet): CharacterSet =>
  spellsCases(parser) ? withOtherCases(set, isAscii(parser)) : set

const CONTROLS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}

/** One character, plain or escaped. */
function readCharacter(parser: Parser): string {
  const hex = take(parser, /\\(?:[xuU]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/y)
  const octal = hex ? undefined : take(parser, /\\([0-3][0-7]{2}|0[0-7]?)/y)
  if (hex ?? octal) {
    const code = Number.parseInt((hex ?? octal ?? []).slice(1).join(''), hex ? 16 : 8)
    return code > 0x10ffff ? refuse() : String.fromCodePoint(code)
  }
  const [, escape, character = ''] = take(parser, /(\\)?(.)/suy) ?? refuse()
  return escape && /[A-Za-z\d]/.test(character) ? (CONTROLS[character] ?? refuse()) : character
}

/** `\d`, `\pN`, `\P{Greek}` and their kin. */
function readNamedSet(parser: Parser): CharacterSet | undefined {
  const [, letter, braced, bare] = take(parser, /\\([dswDSW]|[pP](?=\{([^}]*)\}|(\w)))/y) ?? []
  if (letter === undefined) return undefined
  const lower = letter.toLowerCase()
  if (lower !== 'p') {
    const set = { items: perlClass(lower, isAscii(parser)) }
    return letter === lower ? set : negate(set)
  }
  take(parser, /\{[^}]*\}|\w/y)
  const name = braced ?? bare ?? ''
  const set = folded(parser, { items: unicodeProperty(name.replace('!=', '=')) ?? refuse() })
  return (letter === lower) === name.includes('!=') ? negate(set) : set
}

function readClassItem(parser: Parser): CharacterSet {
  const [, not, name = ''] = take(parser, /\[:(\^?)([a-z]+):\]/y) ?? []
  if (name) {
    const set = folded(parser, { items: POSIX_CLASSES.get(name) ?? refuse() })
    return not ? negate(set) : set
  }
  if (take(parser, /\[/y)) return readClass(parser)
  const named = readNamedSet(parser)
  if (named) return named
  const ends = [readCharacter(parser)]
  if (take(parser, /-(?![\]-])/y)) ends.push(readCharacter(parser))
  const items = ends.map((end) => escapeCharacter(end, true)).join('-')
  return compiles(`[${items}]`) ? folded(parser, { items }) : refuse()
}

/** From just after the opening bracket. */
function readClass(parser: Parser): CharacterSet {
  if (++parser.depth > MAX_NESTING) refuse()
  const isNegated = take(parser, /\^/y)
  const readOperand = (): CharacterSet => {
    const sets = [readClassItem(parser)]
    while (!take(parser, /(?=\]|&&|--|~~)/y)) sets.push(readClassItem(parser))
    return unite(sets)
  }
  let set = readOperand()
  while (!take(parser, /\]/y)) set = combine(set, take(parser, /../y)?.[0] ?? '', readOperand())
  parser.depth--
  return isNegated ? negate(set) : set
}

/** Rust's `U` only swaps greedy for lazy, which does not change what matches. */
function setFlags(parser: Parser, on: string, off: string): void {
  if (/[^aimsuxU]/.test(on + off)) refuse()
  const flags = new Set([...parser.flags, ...on.split(''), ...(off.includes('u') ? ['a'] : [])])
  for (const flag of on.includes('u') ? `${off}a` : off) flags.delete(flag)
  parser.flags = flags
}

/** From just after the opening parenthesis. */
function readGroup(parser: Parser): string {
  const outer = parser.flags
  const [, on, off = '', end] = take(parser, /\?([a-zA-Z]*)(?:-([a-zA-Z]+))?([:)])/y) ?? []
  if (on !== undefined) setFlags(parser, on, off)
  if (end === ')') return ''
  const opening = end
    ? '?:'
    : (take(parser, /\?(?:<?[=!]|P?<\w+>)|(?!\?)/y) ?? refuse())[0].replace('?P', '?')
  if (++parser.depth > MAX_NESTING) refuse()
  const inner = readSequence(parser)
  if (!take(parser, /\)/y)) refuse()
  parser.depth--
  parser.flags = outer
  return `(${opening}${inner})`
}

function assertion(parser: Parser, token: string): string {
  const word = `[${perlClass('w', isAscii(parser))}]`
  const [start, end] = [`(?<!${word})(?=${word})`, `(?<=${word})(?!${word})`]
  const byLine = parser.flags.has('m')
  switch (token) {
    case '^':
    case '\\A':
      return (byLine && token === '^' ? String.raw`(?<![^\n])` : '^') + parser.padding
    case '\\b':
      return `(?:${end}|${start})`
    case '\\B':
      return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`
    case '\\b{start}':
      return start
    case '\\b{end}':
      return end
    default:
      return parser.padding + (byLine && token === '$' ? String.raw`(?![^\n])` : '$')
  }
}

function readAtom(parser: Parser): string {
  const [, number, name] = take(parser, /\\(?![0-3][0-7]{2})([1-9]\d?)|(?:\(\?P=|\\k<)(\w+)[)>]/y) ?? []
  if (number ?? name) return spellsCases(parser) ? refuse() : name ? `\\k<${name}>` : `(?:\\${number})`
  if (take(parser, /\(/y)) return readGroup(parser)
  if (take(parser, /\[/y)) return matcher(readClass(parser))
  if (take(parser, /\./y)) return parser.flags.has('s') ? String.raw`[\s\S]` : String.raw`[^\n]`
  if (take(parser, /\\b\{(?:start|end)-half\}/y)) refuse()
  const anchor = take(parser, /[$^]|\\b\{(?:start|end)\}|\\[AZzbB]/y)
  if (anchor) return assertion(parser, anchor[0])
  const named = readNamedSet(parser)
  if (named) return matcher(named)
  const character = readCharacter(parser)
  return spellsCases(parser) && character.toLowerCase() !== character.toUpperCase()
    ? matcher(folded(parser, { items: character }))
    : escapeCharacter(character, false)
}

/** Up to a closing parenthesis or the end. */
function readSequence(parser: Parser): string {
  const parts: string[] = []
  let isRepeated = false
  for (;;) {
    while (take(parser, /\(\?#[^)]*\)/y) ?? (parser.flags.has('x') && take(parser, /\s+|#.*/y)));
    if (take(parser, /$|(?=\))/y)) return parts.join('')
    // A further `+` makes a repeat possessive for Python and repeats it for Rust. Only Rust's matches more.
    const [, repeat, suffix] = take(parser, /([*+?]|\{\d+\}|\{\d*,\d*\})([?+]?)/y) ?? []
    if (repeat === undefined) parts.push(take(parser, /\|/y) ? '|' : readAtom(parser))
    else {
      if (suffix === '+' && repeat !== '*' && repeat !== '+') refuse()
      const last = parts.pop() ?? refuse()
      parts.push(
        `${isRepeated ? `(?:${last})` : last}${repeat.replace('{,', '{0,')}${suffix === '?' ? '?' : ''}`,
      )
    }
    isRepeated = repeat !== undefined
  }
}

/** `i` is set at the start, and no later flag takes it back or limits it to ASCII. */
const ignoresCaseThroughout = (pattern: string): boolean =>
  /^(?:\(\?[a-zA-Z]+\))*\(\?[a-zA-Z]*i[a-zA-Z]*\)/.test(pattern) &&
  !/\(\?[a-zA-Z]*[a-][a-zA-Z-]*[:)]/.test(pattern)

export function translatePattern(
  text: string,
  { flagless, padded }: PatternOptions = {},
): Pattern | undefined {
  const ignoresCase = !flagless && ignoresCaseThroughout(text)
  const padding = padded ? `${perlClass('s', false)}*` : ''
  const parser: Parser = { text, at: 0, depth: 0, flags: new Set(), ignoresCase, padding }
  try {
    const source = readSequence(parser)
    return parser.at === text.length && compiles(source)
      ? { source, flags: ignoresCase ? 'i' : '' }
      : undefined
  } catch (error) {
    if (error instanceof Untranslatable) return undefined
    throw error
  }
}
