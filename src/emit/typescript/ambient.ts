/** The .d.ts file that declares every virtual module. */

import { dirname } from 'node:path'
import type { Declaration, Model, Route, View } from '../../model/declarations.js'
import { header } from '../header.js'
import { quote } from '../javascript.js'
import type { WriterOptions } from '../options.js'
import { hasSchema, printShaped, printSignature, schemaName } from '../zod/signatures.js'
import { createBlock, textOf, type Block, type Part } from './blocks.js'
import { declarationMap } from './declaration-map.js'
import { printDeclaration } from './declarations.js'
import { printImport } from './imports.js'
import { createLedger, type Entry, type Scribe } from './ledger.js'
import { createPrinter, type Printer } from './printer.js'
import { NAMESPACES, arrangeRoutes, printApi, printOperation, type Printers } from './routes.js'
import type { Scope } from './scope.js'
import { createScope, survey } from './surroundings.js'

export type AmbientOptions = WriterOptions & { readonly moduleId: string }

export interface AmbientFile {
  readonly text: string
  /** The declaration map, for `${file}.map`, where TypeScript looks without being told. */
  map(): string
}

/** `zod` says whether the project has it; `file` is where the text will lie. */
export type AmbientWriter = (
  model: Model,
  project: { readonly zod: boolean; readonly file: string },
) => AmbientFile

/** A declaration's text in each module, made when it is first needed. */
interface Written {
  readonly types: Partial<Record<View, Block>>
  readonly schemas: Partial<Record<View, Block>>
}

interface WrittenRoute {
  readonly operation: Block
  readonly api: Block
}

type Scopes = Readonly<Record<View, Scope>>

const INDENT = '  '
const ZOD_NAMES = { z: 'z', shaped: 'Shaped' }

function typeBlock(declaration: Declaration, { types }: Written, scope: Scope): Block {
  return (types[scope.view] ??= createBlock((tracking) =>
    printDeclaration(declaration, createPrinter(scope, tracking), {
      indent: INDENT,
      exported: true,
      ambient: true,
    }),
  ))
}

function schemaBlock({ declaration, name, written }: Entry<Written>, scope: Scope): Block {
  return (written.schemas[scope.view] ??= createBlock((tracking) => {
    const printer = createPrinter(scope, { ...tracking, qualifier: `${NAMESPACES[scope.view]}.` })
    const signature = printSignature(declaration, printer, ZOD_NAMES, INDENT)
    return `${INDENT}export const ${tracking.mark(declaration.position)}${schemaName(name)}: ${signature}`
  }))
}

function createScribe(scopes: Scopes): Scribe<Written, WrittenRoute> {
  const routeBlock = (route: Route, print: typeof printApi): Block =>
    createBlock((tracking) => {
      const printer = (view: View): Printer =>
        createPrinter(scopes[view], { ...tracking, qualifier: `${NAMESPACES[view]}.` })
      const printers: Printers = { output: printer('output'), input: printer('input') }
      return print(route, printers, INDENT)
    })
  return {
    declaration(declaration) {
      const written = { types: {}, schemas: {} }
      typeBlock(declaration, written, scopes.output)
      if (declaration.input !== declaration.output) typeBlock(declaration, written, scopes.input)
      return written
    },
    differs: ({ types }) => types.input !== undefined && types.input.text !== types.output?.text,
    route: (route) => ({ operation: routeBlock(route, printOperation), api: routeBlock(route, printApi) }),
  }
}

function spaced(parts: readonly Part[]): Part[] {
  const lines: Part[] = []
  for (const part of parts) {
    if (lines.length > 0) lines.push('')
    lines.push(part)
  }
  return lines
}

const reexport = (from: string): string => `${INDENT}export * from ${quote(from)}`

const importView = (view: View, moduleId: string): string =>
  `${INDENT}import type * as ${NAMESPACES[view]} from ${quote(view === 'input' ? `${moduleId}/input` : moduleId)}`

/** A declaration of its own hides the re-exported one of the same name. */
function inputModule(differing: readonly Entry<Written>[], scope: Scope, moduleId: string): Part[] {
  const blocks = differing.map(({ declaration, written }) => typeBlock(declaration, written, scope))
  const shared = new Set<string>()
  for (const block of blocks) for (const name of block.mentioned) shared.add(name)
  for (const { name } of differing) shared.delete(name)
  const imports = shared.size > 0 ? [printImport(shared, moduleId, INDENT)] : []
  return [...imports, ...spaced([reexport(moduleId), ...blocks])]
}

function zodModule(entries: readonly Entry<Written>[], scope: Scope, moduleId: string): Part[] {
  const { view } = scope
  const inherited = view === 'input' ? [reexport(`${moduleId}/zod`)] : []
  const blocks = entries
    .filter((entry) => hasSchema(entry.declaration[view]))
    .map((entry) => schemaBlock(entry, scope))
  if (blocks.length === 0) return inherited
  const imports = [`${INDENT}import type * as z from 'zod'`, importView(view, moduleId)]
  // Without an export list, an ambient module exports its helper types too.
  const start: Part[] = [
    ...imports,
    ...inherited,
    `${INDENT}export {}`,
    '',
    printShaped(ZOD_NAMES, INDENT),
    '',
  ]
  return start.concat(blocks)
}

function routesModule(routes: ReadonlyMap<Route, { written: WrittenRoute }>, moduleId: string): Part[] {
  const part = (kind: keyof WrittenRoute) => (route: Route) => routes.get(route)?.written[kind] ?? ''
  const lines = arrangeRoutes(
    [...routes.keys()],
    { operation: part('operation'), api: part('api') },
    INDENT,
    true,
  )
  return [importView('output', moduleId), importView('input', moduleId), '', ...lines]
}

function schemaModule({ draft }: WriterOptions): Part[] {
  const definitions = `${draft === '07' ? 'definitions' : '$defs'}: Record<string, Record<string, unknown>>`
  return [`${INDENT}const schema: { $schema: string; ${definitions} }`, `${INDENT}export default schema`]
}

/** Between calls it keeps the text of each declaration that is still the same object. */
export function createAmbientWriter(given: AmbientOptions): AmbientWriter {
  const { moduleId } = given
  let ledger = createLedger<Written, WrittenRoute>()
  let options = given

  return (model, { zod, file }) => {
    const surroundings = survey(model, options)
    if (options.folder !== dirname(file) || !ledger.holdsIn(surroundings)) ledger = createLedger()
    options = { ...given, folder: dirname(file) }
    const observed = ledger.observe(surroundings)
    const scopes = {
      output: createScope(model, options, 'output', observed),
      input: createScope(model, options, 'input', observed),
    }
    const { entries, routes } = ledger.update(model, createScribe(scopes))
    const differing = entries.filter((entry) => entry.differs)

    const parts: Part[] = [header('//').trimEnd()]
    const declare = (subpath: string, lines: readonly Part[]): void => {
      parts.push('', `declare module ${quote(moduleId + subpath)} {`)
      for (const line of lines) parts.push(line)
      parts.push('}')
    }
    declare(
      '',
      spaced(entries.map(({ declaration, written }) => typeBlock(declaration, written, scopes.output))),
    )
    declare('/input', inputModule(differing, scopes.input, moduleId))
    if (routes.size > 0) declare('/routes', routesModule(routes, moduleId))
    if (zod) {
      declare('/zod', zodModule(entries, scopes.output, moduleId))
      declare('/input/zod', zodModule(differing, scopes.input, moduleId))
    }
    declare('/schema', schemaModule(options))
    parts.push('')
    return { text: parts.map(textOf).join('\n'), map: () => declarationMap(parts, file) }
  }
}
