/** Reads the TypeScript that `typeMap` gives. Simple types join the model, so that every writer knows them. */

import { BOOLEAN, FLOAT, NEVER, NULL, STRING, UNKNOWN, array, literal, union } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import type { MappedType } from '../options.js'

const KEYWORDS = new Map<string, Type>([
  ['string', STRING],
  ['number', FLOAT],
  ['boolean', BOOLEAN],
  ['null', NULL],
  ['unknown', UNKNOWN],
  ['never', NEVER],
  ['true', literal(true)],
  ['false', literal(false)],
])

/** How a type argument is shown to a `typeMap` function. */
export const argumentText = (type: Type, index: number): string =>
  KEYWORDS.has(type.kind) && !type.constraints ? type.kind : `$${index}`

function simpleMember(text: string, args: readonly Type[]): Type | undefined {
  if (text.endsWith('[]')) {
    const items = simpleMember(text.slice(0, -2), args)
    return items && array(items)
  }
  if (/^\$\d+$/.test(text)) return args[Number(text.slice(1))] ?? UNKNOWN
  if (/^-?\d+(\.\d+)?$/.test(text)) return literal(Number(text))
  return /^(['"])[^'"\\]*\1$/.test(text) ? literal(text.slice(1, -1)) : KEYWORDS.get(text)
}

function resolvePath(root: string, path: string): string {
  const parts = root.split('/')
  for (const part of path.split(/[/\\]/)) {
    if (part === '..') parts.pop()
    else if (part !== '.' && part !== '') parts.push(part)
  }
  return parts.join('/')
}

export function typeFromText(mapped: MappedType, args: readonly Type[], root: string): Type {
  const { type: text, from } = typeof mapped === 'string' ? { type: mapped, from: undefined } : mapped
  const members = text.split('|').map((member) => simpleMember(member.trim(), args))
  if (members.every((member) => member !== undefined)) return union(members)
  const parts = text
    .split(/(?<![\w$])\$(\d+)/)
    .map((part, index) => (index % 2 === 0 ? part : (args[Number(part)] ?? UNKNOWN)))
    .filter((part) => part !== '')
  const name = /[\p{ID_Start}_][\p{ID_Continue}$]*/u.exec(text)?.[0]
  if (from === undefined || name === undefined) return { kind: 'custom', parts }
  return {
    kind: 'custom',
    parts,
    import: { name, from: from.startsWith('.') ? resolvePath(root, from) : from },
  }
}
