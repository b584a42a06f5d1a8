/** The ids of the virtual modules. */

import type { Subpath } from '../emit/runtime.js'

const SUBPATHS: readonly Subpath[] = ['', '/input', '/routes', '/zod', '/input/zod', '/schema']

/** The leading zero byte tells other plugins that there is no such file. */
export const resolvedId = (moduleId: string, subpath: Subpath): string => `\0${moduleId}${subpath}`

export const subpathOf = (moduleId: string, id: string): Subpath | undefined =>
  SUBPATHS.find((subpath) => id === resolvedId(moduleId, subpath))
