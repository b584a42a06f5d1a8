/** Attributes such as `@table("users")`, and what those that are constraints do to a type. */

import type { SyntaxNode } from '@lezer/common'
import { constrain, membersOf } from '../model/build.js'
import {
  type Attribute,
  type Constraints,
  type Json,
  STRING_FORMATS,
  type StringFormat,
  type Type,
} from '../model/types.js'
import { type Source, childrenOf, textOf, wordOf } from './parse.js'

const WORDS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
])

function valueOf(source: Source, node: SyntaxNode | null): Json {
  const word = wordOf(source, node)
  switch (node?.name) {
    case 'Number':
      return Number(word)
    case 'Name':
      return WORDS.has(word) ? (WORDS.get(word) ?? null) : word
    case 'List':
      return childrenOf(node).map((item) => valueOf(source, item))
    case 'Record':
      return Object.fromEntries(
        childrenOf(node).map((entry) => [wordOf(source, entry.firstChild), valueOf(source, entry.lastChild)]),
      )
    default:
      return word
  }
}

export const readAttribute = (source: Source, node: SyntaxNode): Attribute => ({
  name: textOf(source, node.firstChild).slice(1),
  args: childrenOf(node)
    .slice(1)
    .map((arg) => valueOf(source, arg)),
})

interface Rule {
  readonly key: keyof Constraints
  readonly accepts: (value: Json) => boolean
  readonly wants: string
}

function isPattern(value: Json): boolean {
  try {
    return typeof value === 'string' && Boolean(new RegExp(value))
  } catch {
    return false
  }
}

const bound = (key: Rule['key']): Rule => ({ key, accepts: Number.isFinite, wants: 'one number' })
const length = (key: Rule['key']): Rule => ({
  key,
  accepts: (value) => Number.isSafeInteger(value) && Number(value) >= 0,
  wants: 'one whole number, 0 or more',
})
const PATTERN: Rule = { key: 'pattern', accepts: isPattern, wants: 'one regular expression, as a string' }

const RULES = new Map<string, Rule>([
  ['min', bound('minimum')],
  ['max', bound('maximum')],
  ['minimum', bound('minimum')],
  ['maximum', bound('maximum')],
  ['exclusiveMinimum', bound('exclusiveMinimum')],
  ['exclusiveMaximum', bound('exclusiveMaximum')],
  [
    'multipleOf',
    {
      key: 'multipleOf',
      accepts: (value) => Number.isFinite(value) && Number(value) > 0,
      wants: 'one number above 0',
    },
  ],
  ['minLength', length('minLength')],
  ['maxLength', length('maxLength')],
  ['minItems', length('minLength')],
  ['maxItems', length('maxLength')],
  ['pattern', PATTERN],
  ['regex', PATTERN],
  [
    'uniqueItems',
    { key: 'uniqueItems', accepts: (value) => typeof value === 'boolean', wants: 'no argument' },
  ],
])

function withFormat(type: Type, format: StringFormat): Type {
  if (type.kind === 'string') return { ...type, format }
  if (type.kind !== 'union') return type
  return { ...type, members: type.members.map((member) => withFormat(member, format)) }
}

/** The type as the attribute narrows it, or the reason why it cannot. Most attributes change nothing. */
export function applyAttribute(type: Type, { name, args }: Attribute): Type | string {
  const format = name === 'format' ? STRING_FORMATS.find((known) => known === args[0]) : undefined
  if (format) return withFormat(type, format)
  const rule = RULES.get(name)
  if (!rule) return type
  const [value = true] = args
  if (args.length > 1 || !rule.accepts(value)) return `@${name} is not enforced. Give it ${rule.wants}.`
  const narrowed = constrain(type, { [rule.key]: value })
  const members = membersOf(narrowed)
  if (members.some((member) => member.constraints?.[rule.key] !== undefined)) return narrowed
  return `@${name} does not apply to this kind of type and is not enforced. Remove it or change the type.`
}
