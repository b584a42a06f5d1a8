/** Pydantic 1 and 2, with pydantic-core, pydantic-settings and annotated-types. */

import type { ClassKind, Library } from '../../declare/library.js'
import { call } from '../../interpret/calls.js'
import { dictOf } from '../../interpret/heap.js'
import { all, each } from '../../interpret/natives.js'
import { type Call, type Site, known } from '../../interpret/values.js'
import { MAKES_DICT } from '../typed-classes.js'
import { ALIAS_GENERATORS } from './aliases.js'
import { HANDLER, SCHEMA_FUNCTIONS } from './core-schema.js'
import { createModel } from './create-model.js'
import { FIELD_BEHAVIOUR, mergeFields } from './field-objects.js'
import { METADATA } from './metadata.js'
import { MODEL_BASES, modelKind } from './models.js'
import { MODEL_BEHAVIOUR, SETTINGS_BEHAVIOUR } from './reflection.js'
import { MODEL_REQUESTS } from './requests.js'
import { FORMS, TYPES, TYPE_CALLS } from './types.js'
import { declaredVersion } from './version.js'

/** Modules whose names the package itself offers too. */
const INNER_MODULES =
  /\.(main|fields|types|networks|config|aliases|alias_generators|functional_validators|functional_serializers|json_schema|root_model|generics|dataclasses|class_validators|env_settings|color|version|experimental\.missing_sentinel)(?=\.\w)/

/** Under `pydantic.v1`, only these behave differently from their namesakes. */
const VERSIONED =
  /^pydantic\.v1(?!\.(BaseModel|BaseSettings|dataclass|create_model)\b)(?=\.\w+\.|\.[A-Z]|\.con|\.stricturl)/

function canonical(name: string): string {
  const plain = name.replace(/^pydantic_(core|settings)\b/, 'pydantic').replace(INNER_MODULES, '')
  if (plain === 'pydantic.FieldInfo.from_field') return 'pydantic.FieldInfo'
  return plain === 'pydantic.v1.GenericModel' ? 'pydantic.v1.BaseModel' : plain.replace(VERSIONED, 'pydantic')
}

const MODEL = modelKind()
/** Settings hold the backend's secrets. */
const SETTINGS: ClassKind = { ...MODEL, role: 'private' }

const version = ({ scope }: Site): string => declaredVersion(scope.module) ?? '2.99.0'

export const pydantic: Library = {
  packages: ['pydantic', 'pydantic_core', 'pydantic_settings', 'annotated_types'],
  builtOn: true,
  canonical,
  names: each(
    'pydantic',
    `BaseSettings GenericModel AliasGenerator PrivateAttr with_config computed_field
    field_serializer model_serializer field_validator model_validator validator root_validator Extra AfterValidator Tag
    AliasPath AliasChoices PydanticUndefined Undefined Required`,
  ),
  unlisted: each('pydantic', 'Required Undefined dataclass'),
  types: TYPES,
  forms: FORMS,
  typeCalls: TYPE_CALLS,
  metadata: METADATA,
  absences: ['pydantic.MISSING'],
  rebuilders: ['model_rebuild', 'update_forward_refs'],
  decorators: each(
    'pydantic',
    'computed_field field_serializer model_serializer field_validator model_validator validator root_validator with_config validate_call',
  ),
  functions: {
    ...ALIAS_GENERATORS,
    ...SCHEMA_FUNCTIONS,
    ...all('pydantic', 'ConfigDict SettingsConfigDict', (site: Call) => call(known('builtins.dict'), site)),
    'pydantic.create_model': createModel('pydantic.BaseModel'),
    'pydantic.v1.create_model': createModel('pydantic.v1.BaseModel'),
    'pydantic.FieldInfo.merge_field_infos': mergeFields,
  },
  values: {
    ...Object.fromEntries(
      ['allow', 'forbid', 'ignore'].map((extra) => [`pydantic.Extra.${extra}`, () => extra]),
    ),
    ...all('pydantic', 'VERSION __version__', version),
    ...all('pydantic', 'BaseModel.model_config BaseModel.model_fields', (at: Site) => dictOf(at)),
  },
  behaviours: {
    ...Object.fromEntries(MODEL_BASES.map((name) => [name, MODEL_BEHAVIOUR])),
    ...all('pydantic', 'BaseSettings v1.BaseSettings', SETTINGS_BEHAVIOUR),
    ...all('pydantic', 'Field FieldInfo', FIELD_BEHAVIOUR),
    ...all('pydantic', 'ConfigDict SettingsConfigDict', MAKES_DICT),
    'pydantic.GetCoreSchemaHandler': HANDLER,
  },
  requests: MODEL_REQUESTS,
  ancestors: {
    ...all('pydantic', 'RootModel GenericModel BaseSettings', ['pydantic.BaseModel']),
    'pydantic.Field': ['pydantic.FieldInfo'],
  },
  kind({ externals }) {
    if (externals.has('pydantic.BaseSettings') || externals.has('pydantic.v1.BaseSettings')) return SETTINGS
    return MODEL_BASES.some((name) => externals.has(name)) ? MODEL : undefined
  },
}
