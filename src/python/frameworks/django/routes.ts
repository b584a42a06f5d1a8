/** Says which entry points are Django projects, and what is amiss in their URLconfs. Frameworks list the routes. */

import type { Routing } from '../../declare/library.js'
import { type Program, positionOf } from '../../interpret/program.js'
import { projectsOf } from '../../libraries/django/settings-module.js'
import type { Module } from '../../interpret/module.js'
import { type Batch, memo } from '../../query/memo.js'
import { middlewareWarnings } from './middleware.js'
import { urlconfsOf } from './urlconf.js'

const settingsIn = memo(({ items }: Batch<Module>) =>
  items.flatMap(({ definitions, name }) => (definitions.has('ROOT_URLCONF') ? name : [])),
)

export function readProjects(program: Program): Routing {
  const { batches, queries } = program
  const projects = projectsOf(program)
  for (const { problems } of urlconfsOf(program)) for (const problem of problems) queries.report(problem)
  for (const { settings } of projects)
    for (const problem of middlewareWarnings(settings)) queries.report(problem)
  const [orphan] = projects.length === 0 ? urlconfsOf(program).flatMap(({ mounts }) => mounts) : []
  if (orphan) {
    const [guess] = batches.flatMap(settingsIn)
    const message = `No manage.py names this project's settings, so Django's defaults are used. Set app: '${guess ?? 'shop.settings'}'.`
    // With settings in sight, the defaults are most likely wrong.
    queries.report({
      severity: guess ? 'warning' : 'info',
      code: 'no-app',
      message,
      position: positionOf(orphan.pattern),
    })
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
