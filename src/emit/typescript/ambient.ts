/** The .d.ts file that declares every virtual module. */

import { dirname } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Model, Route, View } from '../../model/declarations.js'
import { quote } from '../javascript.js'
import type { WriterOptions } from '../options.js'
import { sdkDeclarations } from '../sdk/module.js'
import { hasSchema, printShaped, printSignature, schemaName } from '../zod/signatures.js'
import { createBlock, type Block, type Part } from './blocks.js'
import { declarationMap } from './declaration-map.js'
import { printDeclaration } from './declarations.js'
import { FILE_OPENING, IGNORE_NEXT } from './directives.js'
import { printImport } from './imports.js'
import { createJoiner } from './joiner.js'
import { lookupsBlock } from './lookups.js'
import { createRenderCache, type Entry, type CachedModel, type RouteEntry } from './render-cache.js'
import { createPrinter, type Printer, type PrinterOptions } from './printer.js'
import { NAMESPACES, arrangeRoutes, printApi, printOperation, type Printers } from './routes.js'
import type { PrintScope } from './scope.js'
import { createScope } from './surroundings.js'

export type AmbientOptions = WriterOptions & { readonly moduleId: string }

export interface AmbientFile {
  /** The text, as UTF-8. */
  readonly bytes: Buffer
  /** The declaration map, for `${file}.map`, where TypeScript looks without being told. */
  map(): string
}

/** Which optional packages the project has. A module that needs one is declared only with it. */
interface Peers {
  readonly zod: boolean
  readonly openApiFetch: boolean
}

/** `file` is where the text will lie. */
export type AmbientWriter = (model: Model, project: Peers & { readonly file: string }) => AmbientFile

type PrintScopes = Readonly<Record<View, PrintScope>>

const INDENT = '  '
const PLACEMENT = { indent: INDENT, exported: true, ambient: true }
const ZOD_NAMES = { z: 'z', shaped: 'Shaped' }
const SCHEMA_BLOCKS = { output: 'outputSchema', input: 'inputSchema' } as const

/** For a module that names the types through a namespace. */
const qualified = (scope: PrintScope, { mark, mentioned }: PrinterOptions): Printer =>
  createPrinter(scope, { mark, mentioned, qualifier: `${NAMESPACES[scope.view]}.` })

const routePrinters = ({ output, input }: PrintScopes, tracking: PrinterOptions): Printers => ({
  output: qualified(output, tracking),
  input: qualified(input, tracking),
})

function typeBlock({ declaration, blocks }: Entry, scope: PrintScope): Block {
  return (blocks[scope.view] ??= createBlock((tracking) =>
    printDeclaration(declaration, createPrinter(scope, tracking), PLACEMENT),
  ))
}

function schemaBlock({ declaration, name, blocks }: Entry, scope: PrintScope): Block | undefined {
  const known = blocks[SCHEMA_BLOCKS[scope.view]]
  if (known || !hasSchema(declaration[scope.view])) return known
  return (blocks[SCHEMA_BLOCKS[scope.view]] = createBlock((tracking) => {
    const signature = printSignature(declaration, qualified(scope, tracking), ZOD_NAMES, INDENT)
    return `${INDENT}export const ${tracking.mark(declaration.position)}${schemaName(name)}: ${signature}`
  }))
}

function jsonSchemaBlock({ declaration, name, blocks }: Entry): Block | undefined {
  if (!hasSchema(declaration.output)) return undefined
  return (blocks.jsonSchema ??= createBlock(
    ({ mark }) => `${INDENT}export const ${mark(declaration.position)}${schemaName(name)}: Document`,
  ))
}

function differsItself(entry: Entry, { output, input }: PrintScopes): boolean {
  if (entry.declaration.input === entry.declaration.output) return false
  const block = typeBlock(entry, output)
  const differs = block.text !== typeBlock(entry, input).text
  // A block of its own that shares all content, so that each stands in the file once.
  if (!differs) entry.blocks.input = { ...block }
  return differs
}

function spaced(parts: readonly Part[]): Part[] {
  const lines: Part[] = []
  parts.forEach((part, index) => (index > 0 ? lines.push('', part) : lines.push(part)))
  return lines
}

const reexport = (from: string): string => `${INDENT}export * from ${quote(from)}`

const importView = (view: View, moduleId: string): string =>
  `${INDENT}import type * as ${NAMESPACES[view]} from ${quote(view === 'input' ? `${moduleId}/input` : moduleId)}`

type InputModule = (differing: readonly Entry[], scope: PrintScope) => Part[]

/** A declaration of its own hides the re-exported one of the same name. */
function createInputModule(moduleId: string): InputModule {
  let last: { differing: readonly Entry[]; blocks: readonly Block[]; imports: Part[] } | undefined

  function importsFor(differing: readonly Entry[], blocks: readonly Block[]): Part[] {
    const shared = new Set<string>()
    for (const block of blocks) for (const name of block.mentioned) shared.add(name)
    for (const { name } of differing) shared.delete(name)
    return shared.size > 0 ? [printImport(shared, moduleId, INDENT)] : []
  }

  return (differing, scope) => {
    const blocks = differing.map((entry) => typeBlock(entry, scope))
    // The list can have thousands of names, and most saves change none.
    const isAsBefore = (block: Block, index: number): boolean =>
      block === last?.blocks[index] ||
      (differing[index]?.name === last?.differing[index]?.name &&
        isDeepStrictEqual(block.mentioned, last?.blocks[index]?.mentioned))
    const kept = blocks.length === last?.blocks.length && blocks.every(isAsBefore) ? last.imports : undefined
    last = { differing, blocks, imports: kept ?? importsFor(differing, blocks) }
    return last.imports.concat(spaced(([reexport(moduleId)] as Part[]).concat(blocks)))
  }
}

function zodModule(entries: readonly Entry[], scope: PrintScope, moduleId: string): Part[] {
  const { view } = scope
  const inherited = view === 'input' ? [reexport(`${moduleId}/zod`)] : []
  const blocks = entries.map((entry) => schemaBlock(entry, scope)).filter((block) => block !== undefined)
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

function routesModule({ routes, entryOf }: CachedModel, scopes: PrintScopes, moduleId: string): Part[] {
  const part = (kind: keyof RouteEntry['blocks'], print: typeof printApi) => (route: Route) => {
    const blocks = routes.get(route)?.blocks ?? {}
    return (blocks[kind] ??= createBlock((tracking) => print(route, routePrinters(scopes, tracking), INDENT)))
  }
  const parts = { operation: part('operation', printOperation), api: part('api', printApi) }
  const lines = arrangeRoutes([...routes.keys()], parts, INDENT, true)
  lines.push('', lookupsBlock(routes, routePrinters(scopes, {}), INDENT, entryOf))
  return [importView('output', moduleId), importView('input', moduleId), '', ...lines]
}

const sdkModule = (routes: ReadonlyMap<Route, RouteEntry>, scopes: PrintScopes, moduleId: string): Part[] => [
  importView('output', moduleId),
  importView('input', moduleId),
  ...sdkDeclarations(routes, (tracking) => routePrinters(scopes, tracking), INDENT),
]

function schemaModule(entries: readonly Entry[], { draft }: WriterOptions): Part[] {
  const definitions = `${draft === '07' ? 'definitions' : '$defs'}: Record<string, Record<string, unknown>>`
  const document = `{ $schema: string; ${definitions} }`
  const whole = [`${INDENT}const schema: ${document}`, `${INDENT}export default schema`]
  const own = entries.map(jsonSchemaBlock).filter((block) => block !== undefined)
  if (own.length === 0) return whole
  const start: Part[] = [...whole, '', `${INDENT}type Document = ${document.replace(';', '; $ref: string;')}`]
  return start.concat(own)
}

function assemble(
  cached: CachedModel,
  scopes: PrintScopes,
  moduleId: string,
  { zod, openApiFetch }: Peers,
  inputModule: InputModule,
): Part[] {
  const { entries, routes } = cached
  const differing = entries.filter((entry) => entry.differs)
  const declare = (subpath: string, lines: readonly Part[]): Part[] => {
    const opening: Part[] = ['', IGNORE_NEXT, `declare module ${quote(moduleId + subpath)} {`]
    return opening.concat(lines, '}')
  }
  const start: Part[] = [FILE_OPENING]
  return start.concat(
    declare('', spaced(entries.map((entry) => typeBlock(entry, scopes.output)))),
    declare('/input', inputModule(differing, scopes.input)),
    routes.size > 0 ? declare('/routes', routesModule(cached, scopes, moduleId)) : [],
    routes.size > 0 && openApiFetch ? declare('/sdk', sdkModule(routes, scopes, moduleId)) : [],
    zod ? declare('/zod', zodModule(entries, scopes.output, moduleId)) : [],
    zod ? declare('/input/zod', zodModule(differing, scopes.input, moduleId)) : [],
    declare('/schema', schemaModule(entries, scopes.output.options)),
  )
}

/** Between calls it keeps the text of each declaration that is still the same object. */
export function createAmbientWriter(given: AmbientOptions): AmbientWriter {
  let options = given
  let renderCache = createRenderCache(given)
  const inputModule = createInputModule(given.moduleId)
  const join = createJoiner()

  return (model, { file, ...peers }) => {
    // Relative imports are written from the file's folder.
    if (options.folder !== dirname(file)) {
      options = { ...given, folder: dirname(file) }
      renderCache = createRenderCache(options)
    }
    const cached = renderCache(model)
    const scopes = {
      output: createScope(model, options, 'output', cached.surroundings),
      input: createScope(model, options, 'input', cached.surroundings),
    }
    cached.markDifferences((entry) => differsItself(entry, scopes))
    const parts = assemble(cached, scopes, given.moduleId, peers, inputModule)
    return { bytes: join(parts), map: () => declarationMap(parts, file) }
  }
}
