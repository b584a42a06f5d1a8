/** `BaseModel` and the classes that descend from it. */

import type { Shape } from '../../../model/declarations.js'
import { convert } from '../../declare/convert.js'
import { findBase } from '../../declare/kinds.js'
import type { ClassKind, Context, RecordRules } from '../../declare/library.js'
import { flatFields } from '../../declare/records.js'
import { type Attribute, Class, type Member } from '../../interpret/classes.js'
import { force } from '../../interpret/terms.js'
import { is } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { hasOnlyFields } from './config.js'
import { hookedShape } from './custom-types.js'
import { configuredContext } from './effects.js'
import { hookedType, modelSerializerShape } from './hooks.js'
import { type Flavour, pydanticRules } from './records.js'
import { pydanticVersion } from './version.js'

export const MODEL_BASES = [
  'pydantic.BaseModel',
  'pydantic.v1.BaseModel',
  'pydantic.GenericModel',
  'pydantic.RootModel',
]

/** Pydantic 1 makes a field of any public value, and passes over functions and classes. */
function isUntypedField({ name, value }: Attribute): boolean {
  if (!value || name === 'Config') return false
  const given = force(value)
  return (
    !is(given, 'function') &&
    !is(given, 'class') &&
    !is(given, 'external') &&
    !is(given, 'subscripted') &&
    !is(given, 'module')
  )
}

function isField(attribute: Attribute, owner: Class): boolean {
  const { name, annotation } = attribute
  if ((name.startsWith('_') && name !== '__root__') || name === 'model_config') return false
  return (
    annotation !== undefined ||
    (owner.externals.size > 0 && pydanticVersion(owner) === 1 && isUntypedField(attribute))
  )
}

const hasOldRoot: (cls: Class) => boolean = memo(
  (cls: Class) => cls.attributes.some(({ name }) => name === '__root__') || cls.parents.some(hasOldRoot),
)

/** A root model is its one value. */
function rootShape(cls: Class, outer: Context): Shape | undefined {
  const name = cls.externals.has('pydantic.RootModel')
    ? 'root'
    : pydanticVersion(cls) === 1 && hasOldRoot(cls)
      ? '__root__'
      : undefined
  if (!name) return undefined
  const [field] = flatFields(cls, outer, name)
  if (field) return { kind: 'alias', type: field.type }
  const context = configuredContext(cls, 2, outer)
  const [base, inner] =
    findBase(
      cls,
      context,
      ({ target }) => target.kind === 'external' && target.name === 'pydantic.RootModel',
    ) ?? []
  return {
    kind: 'alias',
    type: hookedType(name, cls, () => convert(base?.args[0], inner ?? context), context),
  }
}

export interface ModelFlavour extends Pick<Flavour, 'adjust'> {
  /** Tells annotated attributes that are no fields. */
  ignores?(attribute: Attribute): boolean
  /** Fields that a class has without annotating them. They come before those that it does. */
  adds?(owner: Class): readonly Member[]
}

export function modelKind({ ignores, adds, adjust }: ModelFlavour = {}): ClassKind & { record: RecordRules } {
  const written = (owner: Class): readonly Member[] =>
    hasOnlyFields(owner) && !ignores
      ? owner.attributes
      : owner.attributes.filter((each) => isField(each, owner) && !ignores?.(each))
  const record = pydanticRules({
    dialect: pydanticVersion,
    members: adds ? (owner) => adds(owner).concat(written(owner)) : written,
    // A model takes its defaults out of the class, but a plain mixin keeps them there.
    inheritsDefault: ({ owner }) =>
      ![...owner.externals].some((name) => /^(pydantic|sqlmodel|ninja)\./.test(name)),
    adjust(field, member, info, context) {
      // `Final` with a default is a class variable, and without one a field that cannot be assigned.
      if (info.qualifiers.has('Final')) {
        if (info.defaulted) return undefined
        field.readonly = true
      }
      return adjust ? adjust(field, member, info, context) : field
    },
  })
  return {
    role: 'data',
    record,
    shape: (cls, context) =>
      modelSerializerShape(cls, context) ?? hookedShape(cls, context) ?? rootShape(cls, context),
  }
}
