/** Finds the routes of Django REST Framework: the views in a URLconf, each with its methods. */

import { type Route, VIEWS } from '../../../model/declarations.js'
import { typesOf, typesOfRoute } from '../../../model/walk.js'
import { entitiesIn } from '../../declare/declarations.js'
import type { Routing } from '../../declare/library.js'
import { type Program, programOf, warn } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { force } from '../../interpret/terms.js'
import { causeOf } from '../../interpret/unknown.js'
import type { Place, Unknown } from '../../interpret/values.js'
import { memo, memoByText } from '../../query/memo.js'
import { answering } from '../../routing/tree.js'
import { variantsIn } from '../../routing/variants.js'
import { urlconfsOf } from '../django/urlconf.js'
import { type View, endpointsOf, viewAt } from './endpoints.js'
import { type Placed, routeOf } from './operations.js'

function orWarn<Item>(at: Place, work: () => Item[]): Item[] {
  const result: Item[] | Unknown = trial(at, work)
  if (Array.isArray(result)) return result
  warn(
    'dynamic-route',
    at,
    `This view is left out, because ${causeOf(result)}. Give its attributes as plain values.`,
  )
  return []
}

function describe(view: View, placed: Placed): Routing {
  const program = programOf(view)
  const routes = orWarn(view, () => endpointsOf(view)).flatMap((endpoint) =>
    orWarn(endpoint.at, (): Route[] => [routeOf(endpoint, placed) ?? []].flat()),
  )
  const types = routes.flatMap((route) => VIEWS.flatMap((each) => typesOfRoute(route, each)))
  const made = variantsIn(types, program)
  return {
    routes,
    made,
    needs: entitiesIn([...types, ...made.flatMap(({ output }) => typesOf(output))], program),
  }
}

/** The same routes as before, unless the view or its place has changed. */
const routesOf = memo((view: View) =>
  memoByText(programOf(view).queries, (placed) => describe(view, JSON.parse(placed) as Placed)),
)

/** The whole segments that all paths start with. With a single view, none count as shared. */
function sharedStart(found: readonly { view: View; path: string }[]): string {
  const classes = new Set(
    found.map(({ view }) => (view.kind === 'function' ? view : force(view.keywords.get('cls')))),
  )
  const [first = [], ...others] = found.map(({ path }) => path.split('/'))
  const differs = first.findIndex((part, index) => others.some((other) => other[index] !== part))
  return classes.size < 2 ? '' : first.slice(0, differs < 0 ? undefined : differs).join('/')
}

export function readViews(program: Program): Routing {
  const found = urlconfsOf(program).flatMap(({ mounts }) => {
    const own = mounts.flatMap((mount) => {
      const view = mount.shadowed ? undefined : program.queries.quietly(() => viewAt(mount.target))
      return view ? [{ ...mount, view }] : []
    })
    const shared = sharedStart(own.filter(({ path }) => path))
    return own.flatMap(({ view, path, parameters, problems }) => {
      const routing = routesOf(view)(JSON.stringify({ path, parameters, shared } satisfies Placed))
      if (routing.routes.length > 0) for (const problem of problems) program.queries.report(problem)
      return path ? [routing] : []
    })
  })
  const made = new Map(found.flatMap((each) => each.made.map((one) => [one.id, one] as const)))
  return {
    routes: answering(found.flatMap(({ routes }) => routes)),
    needs: found.flatMap(({ needs }) => needs),
    made: [...made.values()],
  }
}
