/** The `ts` target: one view of the whole model in one file. */

import { header } from '../header.js'
import type { Writer } from '../options.js'
import { printDeclaration, type Placement } from './declarations.js'
import { createPrinter } from './printer.js'
import type { PrintScope } from './scope.js'
import { createScope } from './surroundings.js'

export const topLevel = (exported: boolean): Placement => ({ indent: '', exported, ambient: false })

/** A generated file, with an empty line between its parts. */
export const sourceFile = (parts: readonly string[]): string =>
  `${[header('//').trimEnd()].concat(parts).join('\n\n')}\n`

export function printAll(scope: PrintScope): string[] {
  const placement = { ...topLevel(scope.options.export), ambient: scope.options.declarationFile ?? false }
  const printer = createPrinter(scope)
  return [...scope.model.declarations.values()].map((declaration) =>
    printDeclaration(declaration, printer, placement),
  )
}

export const writeTypeScript: Writer = (model, options) => {
  // A declared object could be imported, and would not be there.
  const enums = options.declarationFile && options.enums === 'const' ? 'union' : options.enums
  const parts = printAll(createScope(model, { ...options, enums }))
  return sourceFile(parts.length === 0 && options.export ? ['export {}'] : parts)
}
