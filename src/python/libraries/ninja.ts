/** Django Ninja's schemas are Pydantic models. */

import { UNKNOWN } from '../../model/build.js'
import { qualifiedName } from '../declare/entities.js'
import type { ClassKind, Library } from '../declare/library.js'
import { defaultKey } from '../declare/records.js'
import { textOf } from '../declare/values.js'
import { all } from '../interpret/natives.js'
import { warn } from '../interpret/program.js'
import { NO_KEYWORDS, known } from '../interpret/values.js'
import { makeClass } from './class-calls.js'
import { modelKind } from './pydantic/models.js'
import { MODEL_BEHAVIOUR } from './pydantic/reflection.js'

/** `boss.name` or `get_status_display`: it says where in the ORM object the value is. */
const ATTRIBUTE_PATH = /^[a-z_][a-z\d_.]*$/

const SCHEMA = modelKind({
  // Ninja sends field names unless an operation asks for aliases, which nobody does for such a path.
  adjust: (field, member, { settings }, { view }) =>
    view === 'output' && textOf(settings.get('alias')) === field.key && ATTRIBUTE_PATH.test(field.key)
      ? { ...field, key: defaultKey(member.name, member.scope) }
      : field,
})

const MODEL_SCHEMA: ClassKind = {
  ...SCHEMA,
  record: {
    ...SCHEMA.record,
    extra(symbol) {
      const problem = `${qualifiedName(symbol)} takes fields from a Django model at run time, so only those it annotates are typed`
      warn('runtime-fields', symbol, `${problem}. Supply the others with typeMap.`)
      return UNKNOWN
    },
  },
}

export const ninja: Library = {
  packages: ['ninja'],
  canonical: (name) =>
    name
      .replace(/^ninja\.(schema|orm|filter_schema)\./, 'ninja.')
      .replace(/^ninja\.Field$/, 'pydantic.Field'),
  names: ['ninja.Schema', 'ninja.ModelSchema', 'ninja.FilterSchema'],
  functions: {
    'ninja.create_schema': (call) =>
      makeClass(call, [known('ninja.ModelSchema')], [], undefined, NO_KEYWORDS),
  },
  ancestors: all('ninja', 'Schema ModelSchema FilterSchema', ['pydantic.BaseModel']),
  behaviours: all('ninja', 'Schema ModelSchema FilterSchema', MODEL_BEHAVIOUR),
  kind({ externals }) {
    if (externals.has('ninja.ModelSchema')) return MODEL_SCHEMA
    return externals.has('ninja.Schema') || externals.has('ninja.FilterSchema') ? SCHEMA : undefined
  },
}
