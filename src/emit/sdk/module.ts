/** The SDK in its three forms: a standalone file, and the JavaScript and declarations of the virtual module. */

import type { Model, Route } from '../../model/declarations.js'
import { header } from '../header.js'
import { braces } from '../javascript.js'
import { endpointsOf, type Endpoint } from '../openapi/endpoints.js'
import type { Writer } from '../options.js'
import { createBlock, type Block, type Part } from '../typescript/blocks.js'
import type { PrinterOptions } from '../typescript/printer.js'
import type { Printers } from '../typescript/routes.js'
import { namespacePrinters, printNamespaces } from '../typescript/standalone-routes.js'
import { sourceFile } from '../typescript/standalone.js'
import { printBody, printErrors, printSignature } from './functions.js'
import { nameFunctions } from './names.js'
import { DECLARATIONS, IMPORT, JAVASCRIPT, TYPES, TYPESCRIPT, withTypes, withoutTypes } from './runtime.js'
import { streamCode } from './streams.js'

const functionsOf = (routes: readonly Route[]): [Endpoint, string][] => [
  ...nameFunctions(endpointsOf(routes)),
]

/** The `sdk` target. */
export const writeSdk: Writer = (model, options) => {
  const printers = namespacePrinters(model, { ...options, export: true })
  const named = functionsOf(model.routes)
  const errors = named.map(([endpoint, name]) => printErrors(endpoint, name, printers, '  '))
  const functions = named.map(([endpoint, name]) => {
    const signature = printSignature(endpoint, name, printers, '')
    return options.declarationFile ? signature : `${signature} ${printBody(endpoint, name)}`
  })
  const types = [...printNamespaces(printers), TYPES, `interface $Errors ${braces(errors, '')}`]
  if (options.declarationFile) return sourceFile([...types, DECLARATIONS, ...functions, 'export {}'])
  // With no function to call it, the shared code would count as unused.
  return sourceFile([
    IMPORT,
    ...types,
    TYPESCRIPT,
    ...streamCode(named.map(([endpoint]) => endpoint)).map(withTypes),
    ...(functions.length > 0 ? functions : ['void $call']),
  ])
}

/** The code of the virtual module. A bundler drops each function that is not imported. */
export function sdkJavaScript(model: Model): string {
  const named = functionsOf(model.routes)
  const streams = streamCode(named.map(([endpoint]) => endpoint)).map(withoutTypes)
  const functions = named.map(
    ([endpoint, name]) => `export function ${name}(options) ${printBody(endpoint, name)}`,
  )
  return `${header('//')}${[IMPORT, JAVASCRIPT, ...streams, ...functions].join('\n\n')}\n`
}

interface Written {
  readonly name: string
  readonly signature: Block
  readonly errors: Block
}

const written = new WeakMap<object, Written>()

/**
 * The inside of the virtual module's declaration, after its imports of `Output` and `Input`. `routes` has an
 * object for each route, and the route's text is reused for as long as that is the same object.
 */
export function sdkDeclarations(
  routes: ReadonlyMap<Route, object>,
  printersFor: (tracking: PrinterOptions) => Printers,
  indent: string,
): Part[] {
  const functions = functionsOf([...routes.keys()]).map(([endpoint, name]): Written => {
    const key = routes.get(endpoint.route) ?? {}
    const known = written.get(key)
    if (known?.name === name) return known
    const signature = createBlock((tracking) => printSignature(endpoint, name, printersFor(tracking), indent))
    const errors = createBlock((tracking) =>
      printErrors(endpoint, name, printersFor(tracking), `${indent}  `),
    )
    const fresh = { name, signature, errors }
    written.set(key, fresh)
    return fresh
  })
  // Without an export list, an ambient module exports its helper types too.
  const shared = ['export {}', TYPES, DECLARATIONS, 'interface $Errors {'].join('\n\n')
  return [
    shared.replace(/^(?=.)/gm, indent),
    ...functions.map(({ errors }) => errors),
    `${indent}}`,
    ...functions.flatMap(({ signature }) => ['', signature]),
  ]
}
