/** One TypeScript file for each source module, with the imports between them. */

import { posix, resolve } from 'node:path'
import type { Declaration, Model } from '../../model/declarations.js'
import { freeName } from '../javascript.js'
import type { WriterOptions } from '../options.js'
import { printDeclaration } from './declarations.js'
import { printImport } from './imports.js'
import { createPrinter, specifier } from './printer.js'
import { sourceFile, topLevel } from './standalone.js'
import { createScope } from './surroundings.js'

/** `shop.models` is `shop/models`, and the package `shop` itself is `shop/index`. */
function stemOf({ module, position }: Declaration): string {
  const segments = module.split('.').filter(Boolean)
  if (segments.length === 0 || /\/__init__\.pyi?$/.test(position.file)) segments.push('index')
  return segments.join('/')
}

/** Two source files never share an output, not even where the file system ignores case. */
function groupByFile(model: Model, naming: string): Map<string, Declaration[]> {
  const stems = new Set<string>()
  const bySource = new Map<string, Declaration[]>()
  const files = new Map<string, Declaration[]>()
  for (const declaration of model.declarations.values()) {
    let group = bySource.get(declaration.position.file)
    if (!group) {
      const stem = freeName(stemOf(declaration), (each) => stems.has(each.toLowerCase()))
      const name = naming.replace('<module>', () => posix.basename(stem))
      group = []
      stems.add(stem.toLowerCase())
      bySource.set(declaration.position.file, group)
      files.set(posix.join(posix.dirname(stem), name), group)
    }
    group.push(declaration)
  }
  return files
}

/**
 * Paths relative to `options.folder`, and their text. `naming` is a file name in which `<module>` stands
 * for the last part of the module's name. The files always export, since they import from each other.
 */
export function writePerModule(
  model: Model,
  options: WriterOptions,
  naming = '<module>.ts',
): Map<string, string> {
  const scope = createScope(model, options)
  const files = groupByFile(model, naming)
  const homes = new Map<string, string>()
  for (const [path, group] of files) for (const { id } of group) homes.set(scope.name(id), path)

  const write = (path: string, group: readonly Declaration[]): string => {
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
    const imports = [...imported.keys()]
      .toSorted()
      .map((home) =>
        printImport(imported.get(home) ?? [], specifier(resolve(options.folder, home), folder), ''),
      )
    return sourceFile(imports.length > 0 ? [imports.join('\n'), ...parts] : parts)
  }
  return new Map([...files].map(([path, group]) => [path, write(path, group)]))
}
