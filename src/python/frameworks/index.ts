/** The web frameworks that the reader knows, and what extends them. */

import type { Library } from '../declare/library.js'
import { dishka } from './dishka.js'
import { djangoUrls } from './django/index.js'
import { fastapi } from './fastapi/index.js'
import { ninjaRoutes } from './ninja/index.js'
import { restViews } from './rest-framework/index.js'

export const FRAMEWORKS: readonly Library[] = [fastapi, dishka, djangoUrls, ninjaRoutes, restViews]
