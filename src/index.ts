import { createPlugin } from './plugin/plugin.js'
import type { Instance } from './project/options/instances.js'
import type { Options } from './project/options/options.js'

export type { Update } from './plugin/update.js'
export type { Instance as PyInterfacesPlugin } from './project/options/instances.js'
export type { Options, Output, PresetName, Target } from './project/options/options.js'
export type * from './python/options.js'

/**
 * Serves the types of a Python backend as `virtual:py-interfaces`, in Vite and in Rollup.
 * @example pyInterfaces({ include: '../backend' })
 */
export function pyInterfaces(options: Options = {}): Instance {
  return createPlugin(options).plugin
}

export default pyInterfaces
