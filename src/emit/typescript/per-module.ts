/** One TypeScript file for each source module, with the imports between them. */

import { posix, resolve } from 'node:path'
import type { Declaration, Model } from '../../model/declarations.js'
import { addTo } from '../../model/groups.js'
import { identifier, freeName } from '../../model/naming.js'
import { enumStyle } from '../enums.js'
import { quote } from '../javascript.js'
import type { WriterOptions } from '../options.js'
import { printDeclaration } from './declarations.js'
import { printImport } from './imports.js'
import { createPrinter, specifier } from './printer.js'
import type { PrintScope } from './scope.js'
import { sourceFile, topLevel } from './standalone.js'
import { createScope } from './surroundings.js'

/** How the files of an output folder are named. */
export interface Layout {
  readonly suffix: string
  /** The package `shop` is `shop/index`, or with `'beside'` it is `shop`. */
  readonly packageFile?: 'index' | 'beside'
  /** Folders below which a file is named by its path rather than by its module. */
  readonly bases?: readonly string[]
}

/** `shop.models` is `shop/models`. */
function stemOf({ module, position: { file } }: Declaration, { bases, packageFile }: Layout): string {
  const base = bases?.find((folder) => file.startsWith(`${folder}/`))
  const name = base === undefined ? module : file.slice(base.length).replace(/(\/__init__)?\.\w+$/, '')
  const segments = name.split(base === undefined ? '.' : '/').filter(Boolean)
  if (segments.length === 0 || (packageFile !== 'beside' && /\/__init__\.pyi?$/.test(file)))
    segments.push('index')
  return segments.join('/')
}

/** Two source files never share an output, not even where the file system ignores case. */
function groupByFile(model: Model, layout: Layout): Map<string, Declaration[]> {
  const stems = new Set<string>()
  const bySource = new Map<string, Declaration[]>()
  const files = new Map<string, Declaration[]>()
  for (const declaration of model.declarations.values()) {
    let group = bySource.get(declaration.position.file)
    if (!group) {
      const stem = freeName(stemOf(declaration, layout), (each) => stems.has(each.toLowerCase()))
      group = []
      stems.add(stem.toLowerCase())
      bySource.set(declaration.position.file, group)
      files.set(stem + layout.suffix, group)
    }
    group.push(declaration)
  }
  return files
}

/** What each file exports under the name that it has in source: namesakes, and what was placed there. */
function extraExports(
  model: Model,
  files: ReadonlyMap<string, readonly Declaration[]>,
  layout: Layout,
): Map<string, Declaration[]> {
  const uses = new Map<string, number>()
  for (const { name } of model.declarations.values()) uses.set(name, (uses.get(name) ?? 0) + 1)
  const extras = new Map(
    [...files].map(([path, group]) => [path, group.filter(({ name }) => uses.get(name) !== 1)]),
  )
  for (const { id, file } of model.placements ?? []) {
    const declaration = model.declarations.get(id)
    const path = file + layout.suffix
    if (declaration) addTo(extras, path, declaration)
  }
  return extras
}

function hasValue({ id }: Declaration, scope: PrintScope): boolean {
  const definition = scope.definition(id)
  return definition.kind === 'enum'
    ? enumStyle(definition, scope.options) !== 'union'
    : definition.kind === 'constant'
}

/**
 * Paths relative to `options.folder`, and their text. The files always export, since they import from
 * each other.
 */
export function writePerModule(
  model: Model,
  options: WriterOptions,
  layout: Layout = { suffix: '.ts' },
): Map<string, string> {
  const scope = createScope(model, options)
  const files = groupByFile(model, layout)
  const homes = new Map<string, string>()
  for (const [path, group] of files) for (const { id } of group) homes.set(scope.name(id), path)

  const write = (path: string, extras: readonly Declaration[]): string => {
    const group = files.get(path) ?? []
    const folder = resolve(options.folder, posix.dirname(path))
    const imported = new Map<string, Set<string>>()
    const parts = group.map((declaration) => {
      const printer = createPrinter(scope, { folder })
      const text = printDeclaration(declaration, printer, topLevel(true))
      for (const name of printer.mentioned) {
        const home = homes.get(name)
        if (home === undefined || home === path) continue
        imported.set(home, (imported.get(home) ?? new Set<string>()).add(name))
      }
      return text
    })
    const from = (home: string): string => specifier(resolve(options.folder, home), folder)
    const imports = [...imported.keys()]
      .toSorted()
      .map((home) => printImport(imported.get(home) ?? [], from(home), ''))

    const exported = new Set(group.map(({ id }) => scope.name(id)))
    const exports = extras.flatMap((declaration) => {
      const [name, wanted] = [scope.name(declaration.id), identifier(declaration.name)]
      if (exported.has(wanted)) return []
      exported.add(wanted)
      const home = homes.get(name) ?? path
      const clause = `{ ${name === wanted ? name : `${name} as ${wanted}`} }`
      return `export ${hasValue(declaration, scope) ? '' : 'type '}${clause}${home === path ? '' : ` from ${quote(from(home))}`}`
    })
    return sourceFile([imports.join('\n'), ...parts, exports.join('\n')].filter(Boolean))
  }
  return new Map([...extraExports(model, files, layout)].map(([path, extras]) => [path, write(path, extras)]))
}
