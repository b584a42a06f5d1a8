/** The ids of the virtual modules. */

import type { Subpath } from '../emit/runtime.js'

const SUBPATHS: readonly Subpath[] = ['', '/input', '/routes', '/sdk', '/zod', '/input/zod', '/schema']

/** The leading zero byte tells other plugins that there is no such file. */
export const resolvedId = (moduleId: string, subpath: Subpath): string => `\0${moduleId}${subpath}`

/** Matches the ids of the modules, resolved or not. */
export const idPattern = (moduleId: string): RegExp =>
  new RegExp(moduleId.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))

export const subpathOf = (moduleId: string, id: string): Subpath | undefined =>
  SUBPATHS.find((subpath) => id === resolvedId(moduleId, subpath))
