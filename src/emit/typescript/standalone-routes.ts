/** The `routes` target: the routes, after the types that they use in a namespace for each view. */

import { VIEWS, type View } from '../../model/declarations.js'
import { referencesIn, typesOf, typesOfRoute } from '../../model/walk.js'
import { reach } from '../../model/graph.js'
import type { Writer } from '../options.js'
import { printDeclaration } from './declarations.js'
import { createPrinter, type Printer } from './printer.js'
import { NAMESPACES, arrangeRoutes, printApi, printOperation } from './routes.js'
import type { Scope } from './scope.js'
import { sourceFile } from './standalone.js'
import { createScope, survey } from './surroundings.js'

function printNamespace({ scope, mentioned }: Printer): string[] {
  const { model, view, options } = scope
  const start = referencesIn(model.routes.flatMap((route) => typesOfRoute(route, view)))
  for (const [id, name] of model.names) if (mentioned.has(name)) start.add(id)
  const used = reach(start, (id) => referencesIn(typesOf(scope.definition(id))))
  const parts = [...model.declarations.values()]
    .filter(({ id }) => used.has(id) && scope.definition(id).kind !== 'constant')
    .map((each) =>
      printDeclaration(each, createPrinter(scope), { indent: '  ', exported: true, ambient: true }),
    )
  if (parts.length === 0) return []
  return [
    `${options.export ? 'export ' : ''}declare namespace ${NAMESPACES[view]} {\n${parts.join('\n\n')}\n}`,
  ]
}

export const writeRoutes: Writer = (model, given) => {
  // A namespace that holds values is not erasable syntax.
  const options = { ...given, enums: 'union' } as const
  const surroundings = survey(model, options)
  const printerOf = (view: View): Printer => {
    const scope: Scope = createScope(model, options, view, surroundings)
    return createPrinter(scope, { qualifier: `${NAMESPACES[view]}.` })
  }
  const printers = { output: printerOf('output'), input: printerOf('input') }
  const lines = arrangeRoutes(
    model.routes,
    {
      operation: (route) => printOperation(route, printers, ''),
      api: (route) => printApi(route, printers, ''),
    },
    '',
    options.export,
  )
  return sourceFile([...VIEWS.flatMap((view) => printNamespace(printers[view])), lines.join('\n')])
}
