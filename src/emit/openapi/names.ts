/** The names that Pydantic, and so FastAPI, gives to the schemas of a document. */

import type { Declaration, View } from '../../model/declarations.js'
import { lastPart } from '../../model/naming.js'
import type { Reference, StringFormat, Type } from '../../model/types.js'
import { classPath } from '../../model/variants.js'
import { children } from '../../model/walk.js'
import type { Resolver } from '../resolver.js'
import { claim } from './endpoints.js'

const CLASSES: Partial<Record<StringFormat | Type['kind'], string>> = {
  date: 'date',
  'date-time': 'datetime',
  time: 'time',
  duration: 'timedelta',
  uuid: 'UUID',
  decimal: 'Decimal',
  email: 'EmailStr',
  binary: 'bytes',
  null: 'NoneType',
  boolean: 'bool',
  file: 'UploadFile',
  array: 'list',
  tuple: 'tuple',
  map: 'dict',
  union: 'Union',
}

/** A type as Python prints it: `Page[list[User]]`. */
function spell(type: Type, nameOf: (id: string) => string): string {
  if (type.kind === 'number') return type.integer ? 'int' : 'float'
  if (type.kind === 'string') return (type.format && CLASSES[type.format]) ?? 'str'
  if (type.kind === 'literal') return `Literal['${type.value}']`
  const name = type.kind === 'ref' ? nameOf(type.id) : CLASSES[type.kind]
  if (name === undefined) return 'Any'
  const args = children(type).map((child) => spell(child, nameOf))
  return args.length > 0 ? `${name}[${args.join(', ')}]` : name
}

/** OpenAPI allows no other characters in the name of a component. */
export const normalise = (name: string): string => name.replace(/[^\w.-]/gu, '_').replaceAll('.', '__')

export interface Wishes {
  /** Those of a lower rank choose first, so that what FastAPI does not name never displaces what it does. */
  readonly rank: number
  /** The name that it has if nothing else wants that. */
  readonly short: string
  /** Names to fall back on, best first. */
  readonly others: readonly string[]
}

export function wishesOf(reference: Reference, resolver: Resolver): Wishes {
  const { view } = resolver
  const label = (nameOf: (declaration: Declaration) => string): string =>
    normalise(spell(reference, (id) => nameOf(resolver.declaration(id))))
  const short = label((declaration) => lastPart(classPath(declaration)))
  const own = label(({ path }) => lastPart(path))
  const full = label(({ module, path }) => `${module}.${path}`)
  const { kind } = resolver.definition(reference.id)
  return {
    rank: own !== short ? 2 : kind === 'object' || kind === 'enum' ? 0 : 1,
    short,
    others: [own, nameInView(own, view), full, nameInView(full, view)],
  }
}

export const nameInView = (name: string, view: View): string =>
  `${name}-${view === 'input' ? 'Input' : 'Output'}`

export function tally(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>()
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1)
  return counts
}

/** Each group is one schema, and gets the first name that no other schema of its rank could have. */
export function chooseNames<Group extends readonly Wishes[]>(groups: readonly Group[]): Map<Group, string> {
  const names = new Map<Group, string>()
  const taken = new Set<string>()
  const rankOf = (group: Group): number => Math.min(...group.map(({ rank }) => rank))
  const namesakes = tally(groups.map(([first]) => first?.short ?? ''))
  const wantedBy = (group: Group): string[] => [
    ...new Set(
      group.flatMap((each) => (namesakes.get(each.short) === 1 ? each.short : [each.short, ...each.others])),
    ),
  ]
  for (const rank of [0, 1, 2]) {
    const choices = groups
      .filter((group) => rankOf(group) === rank)
      .map((group) => ({ group, wanted: wantedBy(group) }))
    const demand = tally(choices.flatMap(({ wanted }) => wanted))
    for (const { group, wanted } of choices) {
      const free = wanted.find((name) => demand.get(name) === 1 && !taken.has(name))
      names.set(group, claim(free ?? wanted.at(-1) ?? '', taken, '__'))
    }
    for (const { wanted } of choices) taken.add(wanted[0] ?? '')
  }
  return names
}
