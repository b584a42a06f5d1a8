/** Django Ninja's schemas, which are Pydantic models. */

import { UNKNOWN } from '../../../model/build.js'
import type { Field } from '../../../model/types.js'
import { peel } from '../../declare/annotations.js'
import { convert } from '../../declare/convert.js'
import { kindOf } from '../../declare/kinds.js'
import type { ClassKind, Context, Library, TypeRule } from '../../declare/library.js'
import { defaultKey } from '../../declare/records.js'
import { classAt, textOf } from '../../declare/values.js'
import { type Member, findMember, mro } from '../../interpret/classes.js'
import { all } from '../../interpret/natives.js'
import { termAt } from '../../interpret/terms.js'
import { inPythonMode } from '../pydantic/effects.js'
import type { MemberType } from '../pydantic/member-types.js'
import { applyField } from '../pydantic/metadata.js'
import { modelKind } from '../pydantic/models.js'
import { MODEL_BEHAVIOUR } from '../pydantic/reflection.js'
import { ACCEPTED_LENGTH, OF_KEY } from './columns.js'
import { columnsOf, createSchema, patchOf, warnOfColumns } from './model-schemas.js'

/** `boss.name` or `get_status_display`: it says where in the ORM object the value is. */
const ATTRIBUTE_PATH = /^[a-z_][a-z\d_.]*$/

/** Ninja sends field names unless an operation asks for aliases, which few do for such a path or for a foreign key. */
function asSent(field: Field, member: Member, { settings }: MemberType): Field {
  const isPath =
    settings.has(OF_KEY) || (textOf(settings.get('alias')) === field.key && ATTRIBUTE_PATH.test(field.key))
  const key = defaultKey(member.name, member.scope)
  return isPath && key !== field.key ? { ...field, key, alias: field.key } : field
}

const PYDANTIC = modelKind({
  adds: (owner) => columnsOf(owner).members,
  adjust(field, member, info, { view }) {
    if (view === 'output') return asSent(field, member, info)
    // A resolver runs on a request too, and gives the value in place of the key.
    return findMember(member.owner, `resolve_${field.key}`) ? { ...field, optional: true } : field
  },
})

const SCHEMA: ClassKind = {
  ...PYDANTIC,
  record: {
    ...PYDANTIC.record,
    context: (cls, context) => inPythonMode(PYDANTIC.record.context?.(cls, context) ?? context),
    extra(cls, context) {
      for (const owner of mro(cls)) {
        const { open } = columnsOf(owner)
        if (open) return (warnOfColumns(owner, open), UNKNOWN)
      }
      return PYDANTIC.record.extra?.(cls, context)
    },
  },
}

const patchType: TypeRule = ([given], context: Context, term) => {
  const schema = classAt(given && peel(given).core)
  const record = schema && kindOf(schema).record
  return convert(
    record
      ? termAt(
          term,
          patchOf(schema, (owner) => record.members(owner), term),
        )
      : given,
    context,
  )
}

/** Modules whose names are known by the package's name alone. */
const INNER_MODULES =
  /\.(schema|orm|factory|metaclass|fields|shortcuts|filter_schema|main|router|params|functions|models|files|patch_dict|responses|renderers|streaming|pagination|security|http|apikey|session|errors|constants|utils)(?=\.)/g

const SCHEMAS = 'Schema ModelSchema FilterSchema'

export const ninja: Library = {
  packages: ['ninja'],
  builtOn: true,
  canonical: (name) =>
    name
      .replace(INNER_MODULES, '')
      .replace(/^ninja\.(Query|Path|Header|Cookie|Body|Form|File)Ex$/, 'ninja.$1')
      .replace(/^ninja\.(Field|BaseModel)$/, 'pydantic.$1')
      .replace('ninja.FilterConfigDict', 'pydantic.ConfigDict'),
  names: ['ninja.FilterLookup', 'ninja.register_field'],
  functions: all('ninja', 'create_schema S', createSchema),
  forms: { 'ninja.PatchDict': patchType, 'ninja.Schema': { kind: 'object', fields: [] } },
  metadata: {
    [ACCEPTED_LENGTH]: (call, inner, context) =>
      context.view === 'input' ? applyField(call, inner, context) : inner(),
  },
  ancestors: {
    'ninja.Schema': ['pydantic.BaseModel'],
    ...all('ninja', 'ModelSchema FilterSchema', ['ninja.Schema', 'pydantic.BaseModel']),
  },
  behaviours: all('ninja', SCHEMAS, MODEL_BEHAVIOUR),
  kind: ({ externals }) =>
    externals.has('ninja.Schema') || externals.has('ninja.ModelSchema') || externals.has('ninja.FilterSchema')
      ? SCHEMA
      : undefined,
}
