/** How an instance of the plugin shows its options: to the others in its config, and to the command. */

import type { Options } from './options.js'

export const PLUGIN_NAME = 'py-interfaces'

export interface Instance {
  readonly name: string
  readonly api: { readonly options: Options }
}

const isInstance = (plugin: unknown): plugin is Instance =>
  plugin instanceof Object && 'name' in plugin && plugin.name === PLUGIN_NAME && 'api' in plugin

export const instancesAmong = (plugins: readonly unknown[]): Options[] =>
  plugins.filter(isInstance).map((plugin) => plugin.api.options)
