/** The libraries that the reader knows. The first that recognises a class decides what it is. */

import type { Library } from '../declare/library.js'
import { attrs } from './attrs.js'
import { builtins } from './builtins.js'
import { dataclasses } from './dataclasses.js'
import { dishka } from './dishka.js'
import { django } from './django.js'
import { enums } from './enum.js'
import { fastapi } from './fastapi/index.js'
import { humps } from './humps.js'
import { markers } from './markers.js'
import { msgspec } from './msgspec.js'
import { ninja } from './ninja.js'
import { customTypes } from './pydantic/custom-types.js'
import { pydantic } from './pydantic/index.js'
import { re } from './re.js'
import { routeTable } from './route-table.js'
import { sqlalchemy } from './sqlalchemy.js'
import { sqlmodel } from './sqlmodel.js'
import { stdlib } from './stdlib.js'
import { typedClasses } from './typed-classes.js'
import { typing } from './typing.js'

export const LIBRARIES: readonly Library[] = [
  stdlib,
  builtins,
  typing,
  re,
  humps,
  markers,
  fastapi,
  routeTable,
  dishka,
  django,
  enums,
  sqlmodel,
  ninja,
  pydantic,
  msgspec,
  typedClasses,
  attrs,
  dataclasses,
  sqlalchemy,
  customTypes,
]
