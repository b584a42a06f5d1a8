/** As much of `re` as functions that rename fields use. */

import { STRING } from '../../model/build.js'
import type { Library } from '../declare/library.js'
import { sized } from '../evaluate/operators.js'
import {
  type Callable,
  type Instance,
  type Value,
  asIndex,
  asText,
  isInstance,
  unknowable,
} from '../evaluate/values.js'

/** Names are short. On longer text a pattern that backtracks could run for hours. */
const MAX_SUBJECT = 200
/** Syntax that the two languages read differently, and repetition of repetition. */
const UNSAFE = /\\[AZzN]|\(\?[^:=!<P]|[*+?}]\+|[*+}]\)[*+{]|\|[^()]*\)[*+{]|\{,/

function compile(pattern: Value | undefined): RegExp {
  const source = asText(pattern !== undefined && isInstance(pattern) ? pattern.attribute('pattern') : pattern)
  if (UNSAFE.test(source)) unknowable()
  try {
    return new RegExp(source.replaceAll('(?P<', '(?<'), 'g')
  } catch {
    return unknowable()
  }
}

function matchesOf(pattern: Value | undefined, subject: Value | undefined): RegExpExecArray[] {
  const text = asText(subject)
  return text.length > MAX_SUBJECT ? unknowable() : [...text.matchAll(compile(pattern))]
}

const groupOf = (match: RegExpExecArray, key: Value): string | null =>
  (typeof key === 'string' ? match.groups?.[key] : match[asIndex(key)]) ?? null

function matchValue(match: RegExpExecArray | undefined): Value {
  if (!match) return null
  const group: Callable = ([key = 0n]) => groupOf(match, key)
  return {
    kind: 'instance',
    attribute: (name) => (name === 'group' || name === '__getitem__' ? group : unknowable()),
  }
}

function expand(template: string, match: RegExpExecArray): string {
  return template.replace(
    /\\(?:(\d+)|g<(\w+)>|(.))/g,
    (_, digits?: string, name?: string, other?: string) => {
      const key = digits ?? name
      if (key === undefined) return other === '\\' ? other : unknowable()
      return groupOf(match, /^\d+$/.test(key) ? BigInt(key) : key) ?? ''
    },
  )
}

/** The text between the matches, with whatever `between` makes of each match in its place. */
function cut(
  pattern: Value | undefined,
  subject: Value | undefined,
  between: (match: RegExpExecArray) => Value[],
): Value[] {
  const text = asText(subject)
  let from = 0
  const parts = matchesOf(pattern, subject).flatMap((match) => {
    const before = text.slice(from, match.index)
    from = match.index + match[0].length
    return [before, ...between(match)]
  })
  return [...parts, text.slice(from)]
}

/** Each takes exactly these arguments: a count or flags would change the meaning. */
const exactly =
  (count: number, fn: (args: readonly Value[]) => Value): Callable =>
  (args, keywords) =>
    args.length === count && keywords.size === 0 ? fn(args) : unknowable()

const FUNCTIONS = new Map<string, Callable>([
  [
    'sub',
    exactly(3, ([pattern, by, subject]) => {
      const replace = (match: RegExpExecArray): Value =>
        typeof by === 'function' ? by([matchValue(match)], new Map()) : expand(asText(by), match)
      return sized(
        cut(pattern, subject, (match) => [replace(match)])
          .map(asText)
          .join(''),
      )
    }),
  ],
  [
    'split',
    exactly(2, ([pattern, subject]) =>
      cut(pattern, subject, (match) => match.slice(1).map((group) => group ?? null)),
    ),
  ],
  [
    'findall',
    exactly(2, ([pattern, subject]) =>
      matchesOf(pattern, subject).map((match) => (match.length > 2 ? unknowable() : (match.at(-1) ?? ''))),
    ),
  ],
  ['search', exactly(2, ([pattern, subject]) => matchValue(matchesOf(pattern, subject)[0]))],
  [
    'match',
    exactly(2, ([pattern, subject]) =>
      matchValue(matchesOf(pattern, subject).find(({ index }) => index === 0)),
    ),
  ],
])

const compiled = exactly(1, ([pattern = null]): Instance => ({
  kind: 'instance',
  attribute(name) {
    if (name === 'pattern') return pattern
    const fn = FUNCTIONS.get(name) ?? unknowable()
    return (args, keywords) => fn([pattern, ...args], keywords)
  },
}))

export const re: Library = {
  packages: ['re'],
  types: { 're.Pattern': STRING },
  values: {
    're.compile': compiled,
    ...Object.fromEntries([...FUNCTIONS].map(([name, fn]) => [`re.${name}`, fn])),
  },
}
