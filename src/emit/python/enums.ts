import type { EnumShape } from '../../model/declarations.js'
import type { Json } from '../../model/types.js'
import type { Context } from './context.js'
import { ENUM_ATTRIBUTES, freeName, publicName } from './names.js'
import { docstring, indent, valueLiteral } from './text.js'

/** What the members are instances of besides the enum, which makes them equal to their values. */
export function mixinOf({ members }: EnumShape): 'str' | 'int' | undefined {
  if (members.every(({ value }) => typeof value === 'string')) return 'str'
  return members.every(({ value }) => Number.isInteger(value)) ? 'int' : undefined
}

const cache = new WeakMap<EnumShape, Map<string, string>>()

/** From the name of each member in the source to its name in Python. */
export function memberNames(shape: EnumShape): ReadonlyMap<string, string> {
  const known = cache.get(shape)
  if (known) return known
  const written = new Set(shape.members.map((member) => member.name))
  const taken = new Set(ENUM_ATTRIBUTES)
  const names = new Map<string, string>()
  for (const { name } of shape.members) {
    const chosen = freeName(
      publicName(name, 'VALUE'),
      (each) => taken.has(each) || (each !== name && written.has(each)),
    )
    taken.add(chosen)
    names.set(name, chosen)
  }
  cache.set(shape, names)
  return names
}

export function writeEnum({ module, own }: Context, shape: EnumShape): string[] {
  const mixin = mixinOf(shape)
  const bases =
    mixin === 'int' ? module.use('enum', 'IntEnum') : `${mixin ? 'str, ' : ''}${module.use('enum', 'Enum')}`
  const names = memberNames(shape)
  const latest = new Map<Json, string | undefined>()
  const members = shape.members.flatMap((member) => {
    // Linters take a repeated value for a mistake, but not the name of an earlier member.
    const value = latest.get(member.value) ?? valueLiteral(member.value)
    latest.set(member.value, names.get(member.name))
    return [`${names.get(member.name)} = ${value}`, ...docstring(member)]
  })
  const doc = docstring(own)
  return [`class ${own.name}(${bases}):`, ...indent([...doc, ...(doc.length > 0 ? [''] : []), ...members])]
}
