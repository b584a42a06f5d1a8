/** The libraries that the reader knows. The first that recognises a class decides what it is. */

import type { Library } from '../declare/library.js'
import { attrs } from './attrs.js'
import { beanie } from './beanie.js'
import { builtins } from './builtins.js'
import { dataclasses } from './dataclasses.js'
import { dataclassesJson } from './dataclasses-json.js'
import { django } from './django/index.js'
import { djangoSettings } from './django/settings.js'
import { enums } from './enum.js'
import { harmless } from './harmless.js'
import { humps } from './humps.js'
import { markers } from './markers.js'
import { mashumaro } from './mashumaro.js'
import { msgspec } from './msgspec.js'
import { ninja } from './ninja/index.js'
import { pagination } from './pagination/index.js'
import { customTypes } from './pydantic/custom-types.js'
import { pydantic } from './pydantic/index.js'
import { renamers } from './renamers.js'
import { restFramework } from './rest-framework/index.js'
import { sqlalchemy } from './sqlalchemy/index.js'
import { queries } from './sqlalchemy/queries.js'
import { sqlmodel } from './sqlmodel.js'
import { stdlib } from './stdlib/index.js'
import { makefun } from './stdlib/inspect.js'
import { re } from './stdlib/re.js'
import { typedClasses } from './typed-classes.js'
import { typing } from './typing.js'

export const LIBRARIES: readonly Library[] = [
  stdlib,
  builtins,
  typing,
  re,
  humps,
  markers,
  makefun,
  renamers,
  dataclassesJson,
  mashumaro,
  beanie,
  harmless,
  django,
  restFramework,
  djangoSettings,
  enums,
  queries,
  sqlmodel,
  ninja,
  pagination,
  pydantic,
  msgspec,
  typedClasses,
  attrs,
  dataclasses,
  sqlalchemy,
  customTypes,
]
