/** The options as the Nuxt module takes them. The command reads them from Nuxt's config in the same way. */

import type { Options } from './options.js'
import { checkOptions } from './table.js'

export const NUXT_MODULE = 'vite-plugin-py-interfaces/nuxt'

/** One instance for each entry of the `pyInterfaces` key, or else for the options beside the module's name. */
export function nuxtInstances(configured: unknown, inline: unknown): Options[] {
  const all: unknown[] = [configured ?? inline ?? {}].flat()
  return all.map((options, index) => {
    checkOptions(options)
    // The tsconfigs of the app, the server and shared/ all include this folder.
    const own = index > 0 ? `-${options.moduleId?.match(/\w+$/)?.[0]}` : ''
    const { dts = true } = options
    return { ...options, dts: dts === true ? `shared/py-interfaces${own}.d.ts` : dts }
  })
}
