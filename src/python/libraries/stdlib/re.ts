/** As much of `re` as functions that build names use. */

import { STRING } from '../../../model/build.js'
import type { Library } from '../../declare/library.js'
import { type Pure, asIndex, asText, notModelled, pure } from '../../interpret/builtins/pure.js'
import { invoke } from '../../interpret/calls.js'
import { listOf, objectOf, tupleOf } from '../../interpret/heap.js'
import { within } from '../../interpret/natives.js'
import { type Call, type Native, type Slot, type Value, is, known, native } from '../../interpret/values.js'

/** Names are short. On longer text a pattern that backtracks could run for hours. */
const MAX_SUBJECT = 200
/** Syntax that the two languages read differently, and repetition of repetition. */
const UNSAFE = /\\[AZzN]|\(\?[^:=!<P]|[*+?}]\+|[*+}]\)[*+{]|\|[^()]*\)[*+{]|\{,/

function compile(pattern: Value | undefined): RegExp {
  const source = asText(is(pattern, 'instance') ? pattern.keywords.get('pattern') : pattern)
  if (UNSAFE.test(source)) notModelled()
  try {
    return new RegExp(source.replaceAll('(?P<', '(?<'), 'g')
  } catch {
    return notModelled()
  }
}

function matchesOf(pattern: Value | undefined, subject: Value | undefined): RegExpExecArray[] {
  const text = asText(subject)
  return text.length > MAX_SUBJECT ? notModelled() : [...text.matchAll(compile(pattern))]
}

const groupOf = (match: RegExpExecArray, key: Value): string | null =>
  (typeof key === 'string' ? match.groups?.[key] : match[asIndex(key)]) ?? null

function matchValue(match: RegExpExecArray | undefined, site: Call): Slot {
  if (!match) return null
  const group = native(pure(([key = 0n, more]) => (more === undefined ? groupOf(match, key) : notModelled())))
  const groups = native((at) =>
    tupleOf(
      match.slice(1).map((each) => each ?? null),
      at,
    ),
  )
  return objectOf('re.Match', site, { group, groups })
}

function expand(template: string, match: RegExpExecArray): string {
  return template.replace(
    /\\(?:(\d+)|g<(\w+)>|(.))/g,
    (_, digits?: string, name?: string, other?: string) => {
      const key = digits ?? name
      if (key === undefined) return other === '\\' ? other : notModelled()
      return groupOf(match, /^\d+$/.test(key) ? BigInt(key) : key) ?? ''
    },
  )
}

/** The text between the matches, with whatever `between` makes of each match in its place. */
function cut(
  pattern: Value | undefined,
  subject: Value | undefined,
  between: (match: RegExpExecArray) => Slot[],
): Slot[] {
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
const exactly = (count: number, fn: Pure): Native['call'] =>
  pure((args, site, keywords) =>
    args.length === count && keywords.size === 0 ? fn(args, site, keywords) : notModelled(),
  )

const FUNCTIONS: Record<string, Native['call']> = {
  sub: exactly(3, ([pattern, by = null, subject], site) => {
    const replace = (match: RegExpExecArray): Slot =>
      typeof by === 'string' ? expand(by, match) : invoke(by, [matchValue(match, site)], site)
    return cut(pattern, subject, (match) => [replace(match)])
      .map(asText)
      .join('')
  }),
  split: exactly(2, ([pattern, subject], site) =>
    listOf(
      cut(pattern, subject, (match) => match.slice(1).map((group) => group ?? null)),
      site,
    ),
  ),
  findall: exactly(2, ([pattern, subject], site) =>
    listOf(
      matchesOf(pattern, subject).map((match) => (match.length > 2 ? notModelled() : (match.at(-1) ?? ''))),
      site,
    ),
  ),
  search: exactly(2, ([pattern, subject], site) => matchValue(matchesOf(pattern, subject)[0], site)),
  match: exactly(2, ([pattern, subject], site) =>
    matchValue(
      matchesOf(pattern, subject).find(({ index }) => index === 0),
      site,
    ),
  ),
}

export const re: Library = {
  packages: ['re'],
  types: { 're.Pattern': STRING },
  functions: {
    ...within('re', FUNCTIONS),
    're.compile': exactly(1, ([pattern], site) => objectOf('re.Pattern', site, { pattern })),
  },
  behaviours: {
    're.Pattern': {
      attribute: (self, name) =>
        Object.hasOwn(FUNCTIONS, name) ? { kind: 'method', fn: known(`re.${name}`), self } : undefined,
    },
    're.Match': {
      attribute: (self, name) => (name === '__getitem__' ? self.keywords.get('group') : undefined),
    },
  },
}
