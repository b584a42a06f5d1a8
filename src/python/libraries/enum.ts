/** Enums: as types, and as the classes that start-up code goes through. */

import { FLOAT, INTEGER, STRING, UNKNOWN } from '../../model/build.js'
import type { EnumMember, EnumShape } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { qualifiedName } from '../declare/entities.js'
import type { ClassKind, Context, Library } from '../declare/library.js'
import { plainOf, textOf, toJson } from '../declare/values.js'
import { inRole } from '../interpret/builtins/objects.js'
import { type Attribute, Class, type Member, descendsInto } from '../interpret/classes.js'
import { fail } from '../interpret/errors.js'
import { dictOf, listOf, objectOf } from '../interpret/heap.js'
import { type Behaviour, all, each } from '../interpret/natives.js'
import { positionOf, warn, warning } from '../interpret/program.js'
import { getItem } from '../interpret/subscripts.js'
import { force, termAt } from '../interpret/terms.js'
import { equal } from '../interpret/truth.js'
import { derived, lifted, perhaps, unknown } from '../interpret/unknown.js'
import {
  type Call,
  type Dict,
  type Site,
  type Slot,
  type Value,
  argument,
  known,
  native,
} from '../interpret/values.js'
import { basesIn, makeClass, rowsOf } from './class-calls.js'
import { fallbackOf } from './enum-fallback.js'
import { type Case, type EnumRules, casesFor, isFlag, memberTerm, mixinOf } from './enum-members.js'
import { serializedMembers } from './pydantic/custom-types.js'

const OPEN_TYPES: Record<string, Type> = { str: STRING, int: INTEGER, float: FLOAT }

function enumShape(cls: Class, rules: EnumRules, cases: readonly Case[], context: Context): EnumShape {
  const mixin = mixinOf(cls, rules)
  const byName = context.program.options.enumNames && !mixin
  const serialized = serializedMembers(
    cls,
    cases.map(({ object }) => object),
    context,
  )
  const members: EnumMember[] = []
  let lost: Member | undefined
  for (const [index, { attribute, object, doc }] of cases.entries()) {
    // A second name for a member is never sent.
    if (byName && cases.findIndex((other) => other.object === object) < index) continue
    const value = serialized ? serialized[index] : byName ? attribute.name : toJson(object)
    if (value === undefined) lost ??= attribute
    else members.push({ name: attribute.name, value, doc, position: positionOf(attribute) })
  }
  if (lost || cls.open) {
    const problem = `Cannot work out all the values of ${qualifiedName(cls)} without running the code, so its type also allows other values`
    warn('dynamic-value', lost ?? cls, `${problem}. Write them as literals, or give it a type with typeMap.`)
  }
  const fallback = fallbackOf(cls)
  const accepts = context.view === 'input'
  if (accepts && fallback?.takes === 'some') {
    const message = `${qualifiedName(cls)} accepts further values through _missing_. Its input type and schemas allow only its members.`
    context.program.queries.report({ ...warning('lenient-enum', fallback.at, message), severity: 'info' })
  }
  const takesAny = fallback?.takes === 'as new' || (accepts && fallback?.takes === 'all')
  // An enum without members is a base, and stands for the members of its subclasses.
  const open =
    lost || cls.open || takesAny || members.length === 0 ? (OPEN_TYPES[mixin ?? ''] ?? UNKNOWN) : undefined
  return { kind: 'enum', members, open: isFlag(cls) ? INTEGER : open }
}

/** `Enum("Color", …)`. */
function enumFromCall(base: Slot, call: Call): Class {
  const { rows, open } = rowsOf(argument(call, 1, 'names'))
  const attributes = rows.map(([name, at, value]): Attribute => ({
    name,
    node: at.node,
    scope: at.scope,
    annotation: undefined,
    value: value ?? termAt(at, objectOf('enum.auto', at)),
  }))
  return makeClass(call, [...basesIn(call.keywords.get('type')), base], attributes, open)
}

function enumBehaviour(rules: EnumRules, casesOf: (cls: Class) => readonly Case[]): Behaviour {
  const distinct = (cls: Class): Slot[] => [
    ...new Set(casesOf(cls).map(({ object }) => object)),
    ...(cls.open ? [perhaps(undefined, cls.open)] : []),
  ]
  const table = (cls: Class, at: Site): Dict =>
    dictOf(
      at,
      casesOf(cls).map(({ attribute, object }) => [attribute.name, object]),
    )
  const withValue = (cls: Class, value: Value, at: Site): Slot => {
    const found = casesOf(cls).find(
      ({ object }) => object === value || equal(plainOf(object) ?? null, value, at) === true,
    )
    return found?.object ?? fail('ValueError', at)
  }
  return {
    hides: (cls, name) => casesOf(cls).some(({ attribute }) => attribute.name === name),
    classAttribute(cls, name, at) {
      switch (name) {
        case '__members__':
        case '_member_map_':
          return table(cls, at)
        case '__iter__':
          return native((site) => listOf(distinct(cls), site))
        case '__getitem__':
          return native((site) => getItem(termAt(site, table(cls, site)), site.args, site))
        default:
          return (
            casesOf(cls).find(({ attribute }) => attribute.name === name)?.object ??
            (name.startsWith('__') ? undefined : cls.open && derived(cls.open))
          )
      }
    },
    attribute({ keywords, cls }, name, at) {
      if (name === 'name' || name === 'value') return keywords.get(`_${name}_`)
      if (name !== '__str__' || rules.type || cls.kind !== 'class') return undefined
      // What an f-string makes of a member with a data type differs between versions of Python.
      return native(() =>
        mixinOf(cls, rules) ? unknown(at) : `${cls.title}.${textOf(keywords.get('_name_'))}`,
      )
    },
    construct: (cls, site) =>
      site.args.length > 1 || site.keywords.has('names')
        ? enumFromCall(cls, site)
        : lifted([force(site.args[0] ?? null)], site, ([value = null]) => withValue(cls, value, site)),
  }
}

/** The tables for enum bases, by their dotted names. Of several that a class has, the first counts. */
export function enumFamilies(
  families: Readonly<Record<string, EnumRules>>,
): Required<Pick<Library, 'kind' | 'behaviours' | 'functions'>> {
  const made = Object.entries(families).map(([name, rules]) => {
    const casesOf = casesFor(rules)
    const shape = (cls: Class, context: Context): EnumShape => enumShape(cls, rules, casesOf(cls), context)
    const [data, base] = (['data', 'other'] as const).map((role): ClassKind => ({
      role,
      shape,
      isEnum: true,
    }))
    return { name, data, base, behaviour: enumBehaviour(rules, casesOf) }
  })
  const familyOf = (cls: Class) => made.find(({ name }) => cls.externals.has(name))
  /** With two such bases, both must give the same members. */
  const shared: Behaviour = {
    hides: (cls, name) => familyOf(cls)?.behaviour.hides?.(cls, name) ?? false,
    classAttribute: (cls, name, at) => familyOf(cls)?.behaviour.classAttribute?.(cls, name, at),
    attribute: (self, name, at) =>
      self.cls.kind === 'class' ? familyOf(self.cls)?.behaviour.attribute?.(self, name, at) : undefined,
    construct: (cls, site) => familyOf(cls)?.behaviour.construct?.(cls, site),
  }
  return {
    behaviours: Object.fromEntries(made.map(({ name }) => [name, shared])),
    functions: Object.fromEntries(
      made.map(({ name }) => [name, (call: Call) => enumFromCall(known(name), call)]),
    ),
    kind: (cls) =>
      familyOf(cls)?.[cls.open || (familyOf(cls) && cls.attributes.some(memberTerm)) ? 'data' : 'base'],
  }
}

const FAMILIES = enumFamilies({
  'enum.StrEnum': { type: 'str', auto: (name) => name.toLowerCase() },
  ...all<EnumRules>('enum', 'IntEnum IntFlag', { type: 'int' }),
  ...all('enum', 'Enum Flag ReprEnum', {}),
})

export const enums: Library = {
  ...FAMILIES,
  packages: ['enum'],
  names: each('enum', 'auto member nonmember unique'),
  functions: { ...FAMILIES.functions, 'enum.property': inRole('property') },
  ancestors: {
    'enum.StrEnum': ['enum.Enum', 'builtins.str'],
    ...all('enum', 'IntEnum IntFlag', ['enum.Enum', 'builtins.int']),
    'enum.Flag': ['enum.Enum'],
  },
  kind: (cls) => (descendsInto(cls, 'enum.') ? FAMILIES.kind(cls) : undefined),
}
