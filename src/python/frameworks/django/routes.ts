/** Says which entry points are Django projects, and what is amiss in their URLconfs. Frameworks list the routes. */

import type { Routing } from '../../declare/library.js'
import { type Program, warning } from '../../interpret/program.js'
import { projectsOf } from '../../libraries/django/settings-module.js'
import type { Module } from '../../interpret/module.js'
import { type Batch, memo } from '../../query/memo.js'
import { urlconfsOf } from './urlconf.js'

const urlModulesIn = memo(({ items }: Batch<Module>) =>
  items.filter(({ definitions }) => definitions.has('urlpatterns')),
)

const settingsIn = memo(({ items }: Batch<Module>) =>
  items.flatMap(({ definitions, name }) => (definitions.has('ROOT_URLCONF') ? name : [])),
)

export function readProjects(program: Program): Routing {
  const { batches, options, queries } = program
  const projects = projectsOf(program)
  for (const { problems } of urlconfsOf(program)) for (const problem of problems) queries.report(problem)
  const [orphan] = projects.length === 0 && !options.app ? batches.flatMap(urlModulesIn) : []
  if (orphan) {
    const node = orphan.definitions.get('urlpatterns')?.[0]?.statement.node ?? { at: 0 }
    const [guess = 'shop.settings'] = batches.flatMap(settingsIn)
    const message = `No manage.py names the settings of this Django project, so it has no routes. Set app: '${guess}'.`
    queries.report(warning('dynamic-route', { node, scope: orphan.scope }, message))
  }
  return {
    routes: [],
    needs: [],
    made: [],
    entered: projects.flatMap(({ entry }) => entry ?? []),
    applications: () =>
      projects.length > 0 ? projects.map(({ settings }) => settings.name) : batches.flatMap(settingsIn),
  }
}
