/** The `routes` target: the routes, after the types that they use in a namespace for each view. */

import { VIEWS, type Model, type View } from '../../model/declarations.js'
import { referencesIn, typesOf, typesOfRoute } from '../../model/walk.js'
import { reach } from '../../model/graph.js'
import type { Writer, WriterOptions } from '../options.js'
import { printDeclaration } from './declarations.js'
import { printLookups } from './lookups.js'
import { createPrinter, type Printer } from './printer.js'
import { NAMESPACES, arrangeRoutes, printApi, printOperation, type Printers } from './routes.js'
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

/** For a file that names the types through namespaces of its own. */
export function namespacePrinters(model: Model, given: WriterOptions): Printers {
  // A namespace that holds values is not erasable syntax.
  const options = { ...given, enums: 'union' } as const
  const surroundings = survey(model, options)
  const printerOf = (view: View): Printer =>
    createPrinter(createScope(model, options, view, surroundings), { qualifier: `${NAMESPACES[view]}.` })
  return { output: printerOf('output'), input: printerOf('input') }
}

/** Call it after printing the rest of the file, so that it knows every type that is mentioned there. */
export const printNamespaces = (printers: Printers): string[] =>
  VIEWS.flatMap((view) => printNamespace(printers[view]))

export const writeRoutes: Writer = (model, options) => {
  const printers = namespacePrinters(model, options)
  const lines = arrangeRoutes(
    model.routes,
    {
      operation: (route) => printOperation(route, printers, ''),
      api: (route) => printApi(route, printers, ''),
    },
    '',
    options.export,
  )
  const lookups = printLookups(printers, '', options.export)
  return sourceFile([...printNamespaces(printers), lines.join('\n'), lookups])
}
