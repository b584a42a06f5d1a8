/** The state of printing one declaration, and how names are spelled there. */

import { isAbsolute, relative } from 'node:path'
import type { TypeParameter } from '../../model/declarations.js'
import { identifier, freeName } from '../../model/naming.js'
import { NO_MARK, type Mark } from './marks.js'
import type { PrintScope } from './scope.js'

export interface Printer {
  readonly scope: PrintScope
  /** Goes before the name of a declaration: nothing, or a namespace and its dot. */
  readonly qualifier: string
  /** Where the file lies. */
  readonly folder: string
  readonly mark: Mark
  /** Type parameters, from their name in the model to that in the text. */
  readonly params: ReadonlyMap<string, string>
  /** Inside an alias, where `Record<string, Self>` would be circular. */
  readonly inAlias: boolean
  /** Collects the names of the declarations that the text uses. */
  readonly mentioned: Set<string>
  /** Collects the parameters that it uses, by their names in the text. Without `params` it stays empty. */
  readonly usedParams: Set<string>
}

const NO_PARAMS: Printer['params'] = new Map()
const UNUSED: Printer['usedParams'] = new Set()

export type PrinterOptions = Partial<Pick<Printer, 'qualifier' | 'folder' | 'mark' | 'mentioned'>>

export function createPrinter(scope: PrintScope, settings: PrinterOptions = {}): Printer {
  return {
    scope,
    qualifier: settings.qualifier ?? '',
    folder: settings.folder ?? scope.options.folder,
    mark: settings.mark ?? NO_MARK,
    params: NO_PARAMS,
    inAlias: false,
    mentioned: settings.mentioned ?? new Set(),
    usedParams: UNUSED,
  }
}

export function mention(name: string, printer: Printer): string {
  printer.mentioned.add(name)
  return printer.qualifier + name
}

/** Whether a declaration or a type parameter hides what else has this name. */
export function isShadowed(name: string, { scope, params }: Printer): boolean {
  return scope.isDeclared(name) || (params.size > 0 && [...params.values()].includes(name))
}

export const globalName = (name: string, printer: Printer): string =>
  isShadowed(name, printer) ? `globalThis.${name}` : name

/** Brings parameters into scope, under names that hide no declaration and nothing `reserved`. */
export function withParameters(
  printer: Printer,
  params: readonly TypeParameter[],
  reserved: readonly string[] = [],
): Printer {
  if (params.length === 0) return printer
  const names = new Map<string, string>()
  const inner = { ...printer, params: names, usedParams: new Set<string>() }
  const isTaken = (name: string): boolean => reserved.includes(name) || isShadowed(name, inner)
  for (const { name } of params) names.set(name, freeName(identifier(name), isTaken))
  return inner
}

/** How a file in `folder` imports `target`, a package or an absolute path. */
export function specifier(target: string, folder: string): string {
  if (!isAbsolute(target)) return target
  const path = relative(folder, target)
    .replaceAll('\\', '/')
    .replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js')
  // On Windows no relative path leads to another drive.
  return path.startsWith('../') || isAbsolute(path) ? path : `./${path}`
}
