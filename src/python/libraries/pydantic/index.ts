/** Pydantic 1 and 2, with pydantic-core, pydantic-settings and annotated-types. */

import { type ClassKind, type Library, all, each } from '../../declare/library.js'
import type { Module } from '../../resolve/symbols.js'
import { ALIAS_GENERATORS, ALIAS_VALUES } from './aliases.js'
import { METADATA } from './metadata.js'
import { MODEL_BASES, createModel, modelKind } from './models.js'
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

const version = (module: Module): string => declaredVersion(module) ?? '2.99.0'

export const pydantic: Library = {
  packages: ['pydantic', 'pydantic_core', 'pydantic_settings', 'annotated_types'],
  canonical,
  names: each(
    'pydantic',
    `BaseSettings GenericModel AliasGenerator PrivateAttr with_config computed_field
    field_serializer model_serializer field_validator model_validator validator root_validator Extra AfterValidator Tag`,
  ),
  types: TYPES,
  forms: FORMS,
  typeCalls: TYPE_CALLS,
  classCalls: all('pydantic', 'create_model v1.create_model', createModel),
  metadata: METADATA,
  settings: ['model_config', 'Config'],
  absences: ['pydantic.MISSING'],
  dicts: each('pydantic', 'ConfigDict SettingsConfigDict BaseModel.model_config'),
  values: {
    ...ALIAS_GENERATORS,
    ...ALIAS_VALUES,
    ...Object.fromEntries(['allow', 'forbid', 'ignore'].map((extra) => [`pydantic.Extra.${extra}`, extra])),
  },
  environment: { 'pydantic.VERSION': version, 'pydantic.__version__': version },
  kind({ externals }) {
    if (externals.has('pydantic.BaseSettings') || externals.has('pydantic.v1.BaseSettings')) return SETTINGS
    return MODEL_BASES.some((name) => externals.has(name)) ? MODEL : undefined
  },
}
