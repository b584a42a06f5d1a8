/** `BaseModel` and the classes that descend from it. */

import type { Shape } from '../../../model/declarations.js'
import { convert } from '../../declare/convert.js'
import { findBase } from '../../declare/kinds.js'
import type { ClassKind, Context, RecordRules } from '../../declare/library.js'
import { flatFields } from '../../declare/records.js'
import { docText } from '../../declare/docs.js'
import type { Attribute, ClassBody } from '../../resolve/bodies.js'
import { type Call, callOf, itemsOf } from '../../resolve/calls.js'
import { type Class, perClass } from '../../resolve/classes.js'
import { meaning } from '../../resolve/names.js'
import { type Row, basesIn, fieldBody } from '../class-calls.js'
import { configOf } from './config.js'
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
  if (!value || name === 'Config' || value.node.kind === 'lambda' || meaning(value).kind !== 'expression')
    return false
  const call = value.node.kind === 'call' ? callOf(value) : undefined
  return (
    value.node.kind !== 'call' ||
    (call?.callee.kind !== 'expression' && !/validator|property|method/.test(call?.name ?? ''))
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

const hasOldRoot: (cls: Class) => boolean = perClass(
  (cls) => cls.attributes.some(({ name }) => name === '__root__') || cls.parents.some(hasOldRoot),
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
}

export function modelKind({ ignores, adjust }: ModelFlavour = {}): ClassKind & { record: RecordRules } {
  const record = pydanticRules({
    dialect: pydanticVersion,
    members: (owner) =>
      owner.plain && !ignores
        ? owner.attributes
        : owner.attributes.filter((each) => isField(each, owner) && !ignores?.(each)),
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
    dict: (cls, name) => (name === 'model_config' ? configOf(cls) : undefined),
    record,
    shape: (cls, context) => modelSerializerShape(cls, context) ?? rootShape(cls, context),
  }
}

/** `create_model("Name", size=(int, 0), label=str)`. */
export function createModel(call: Call): ClassBody {
  const rows = [...call.keywords]
    .filter(([name]) => !name.startsWith('__') || name === '__root__')
    .map(([name, term]): Row => [name, term, ...(itemsOf(term) ?? [term])])
  const bases = basesIn(call.keywords.get('__base__'))
  const usual = call.name === 'pydantic.v1.create_model' ? 'pydantic.v1.BaseModel' : 'pydantic.BaseModel'
  const keywords = new Map([...call.keywords].filter(([name]) => name === '__config__'))
  return {
    ...fieldBody(call, bases.length > 0 ? bases : [usual], rows),
    keywords,
    doc: docText(call.keywords.get('__doc__')),
  }
}
