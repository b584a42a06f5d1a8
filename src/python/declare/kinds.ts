/** Which library's rules a class follows, and the rules for a class that follows none. */

import { UNKNOWN } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { type Base, Class, mro } from '../interpret/classes.js'
import { programOf } from '../interpret/program.js'
import { memo } from '../query/memo.js'
import { peel } from './annotations.js'
import { convert, convertNamed } from './convert.js'
import { variablesAlong } from './generics.js'
import type { ClassKind, Context, RecordRules } from './library.js'
import { annotatedMembers, basicField } from './records.js'
import { mappedType } from './type-map.js'

/** The nearest base, along the line of descent, that passes a test, with the context of its arguments. */
export function findBase(
  cls: Class,
  context: Context,
  test: (base: Base) => boolean,
): [Base, Context] | undefined {
  for (const owner of mro(cls)) {
    const base = owner.bases.find(test)
    if (base) return [base, { ...context, variables: variablesAlong(cls, context).get(owner) ?? new Map() }]
  }
  return undefined
}

/** A base such as `str` or `list[int]`, or one that typeMap gives a type. */
function isValueBase({ target, scope, args }: Base, context?: Context): boolean {
  const { types } = programOf({ scope }).rules
  if (target.kind === 'external' && types.has(target.name)) return types.get(target.name) !== UNKNOWN
  return mappedType(target, args, scope, context) !== undefined
}

/** A subclass of `str` is a string on the wire, whatever else it has. */
export function valueType(cls: Class, context: Context): Type | undefined {
  const [base, inner] = findBase(cls, context, (each) => isValueBase(each, context)) ?? []
  if (!base || !inner) return undefined
  return convertNamed(base.target, base.args, base.term, inner)
}

const plainRecord: RecordRules = {
  members: (owner) => annotatedMembers(owner).filter(({ name }) => !name.startsWith('_')),
  fields: () => (member, context) => {
    if (!member.annotation || peel(member.annotation).qualifiers.has('ClassVar')) return undefined
    return basicField(member, convert(member.annotation, context), member.value !== undefined, context)
  },
}

const VALUE: ClassKind = {
  role: 'other',
  shape: (cls, context) => ({ kind: 'alias', type: valueType(cls, context) ?? UNKNOWN }),
}
const PLAIN: ClassKind = { role: 'other', record: plainRecord }
const PLAIN_DATA: ClassKind = { role: 'data', record: plainRecord }
const BARE: ClassKind = { role: 'other', record: plainRecord, opaque: 'it annotates none' }

function plainKind(cls: Class): ClassKind {
  const { options } = programOf(cls)
  const inherited = cls.parents.map(kindOf)
  if (inherited.includes(VALUE) || cls.bases.some((base) => isValueBase(base))) return VALUE
  const annotated = plainRecord
    .members(cls)
    .some(({ annotation }) => annotation && !peel(annotation).qualifiers.has('ClassVar'))
  if (!annotated && inherited.every((kind) => kind.opaque)) return BARE
  // Its lost base may be a model. Leaving it out in silence would hide that.
  const orphan = cls.circular || cls.lostBase
  return orphan || options.plainClasses ? PLAIN_DATA : PLAIN
}

export const kindOf: (cls: Class) => ClassKind = memo(
  (cls: Class) => {
    const { kinds } = programOf(cls).rules
    for (let index = 0; index < kinds.length; index++) {
      const kind = kinds[index]?.(cls)
      if (kind) return kind
    }
    return plainKind(cls)
  },
  () => BARE,
)
