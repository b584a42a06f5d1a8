/** What reads the routes of each framework. It is loaded only for outputs that show routes. */

import type { RouteFinder } from '../declare/library.js'
import { readProjects } from './django/routes.js'
import { readRoutes } from './fastapi/routes.js'
import { readNinjaRoutes } from './ninja/routes.js'
import { readViews } from './rest-framework/routes.js'
import { readRouteTables } from './route-table.js'

export const ROUTE_FINDERS: RouteFinder[] = [
  readRoutes,
  readNinjaRoutes,
  readViews,
  readProjects,
  (program) => (program.options.app ? { routes: [], needs: [], made: [] } : readRouteTables(program)),
]
