/** The Nuxt module: the plugin for Vite's two servers, and the same modules for Nitro. */

import { createPlugin } from './plugin/plugin.js'
import { realPath } from './project/files/storage.js'
import { createGenerator } from './project/generator.js'
import { nuxtInstances } from './project/options/nuxt.js'
import type { Options } from './project/options/options.js'
import { pluginTasks } from './project/options/tasks.js'
import { formatInFull } from './project/reporting/format.js'

/** Nuxt types the `pyInterfaces` key of its config from this export. */
export type ModuleOptions = Options | readonly Options[]

/** The parts of Nuxt that the module uses. Naming Nuxt's own types would make it a dependency. */
interface Nuxt {
  readonly options: {
    readonly rootDir: string
    /** True under `nuxt prepare` and `nuxt typecheck`, which start no bundler. */
    readonly _prepare?: boolean
    readonly pyInterfaces?: unknown
    readonly vite: { plugins?: unknown[] }
  }
  hook(name: 'nitro:config', listener: (config: { rollupConfig?: { plugins?: unknown } }) => void): void
}

async function writeOnce(instances: readonly Options[], root: string): Promise<void> {
  const tasks = instances.flatMap((options) => pluginTasks(options, root, instances))
  const generator = await createGenerator(tasks, { once: true })
  // `nuxt prepare` runs on installation, which a fault in the backend should not stop.
  for (const [, text] of formatInFull((await generator.run()).diagnostics)) console.warn(text)
  await generator.finish()
  generator.saveCache()
}

async function setUp(inline: unknown, nuxt: Nuxt): Promise<void> {
  const { rootDir, vite, pyInterfaces, _prepare } = nuxt.options
  const instances = nuxtInstances(pyInterfaces, inline)
  if (_prepare) return writeOnce(instances, realPath(rootDir))
  const made = instances.map((options) => createPlugin(options, rootDir))
  vite.plugins = [...(vite.plugins ?? []), ...made.map(({ plugin }) => plugin)]
  nuxt.hook('nitro:config', (config) => {
    const plugins = [made.map(({ companion }) => companion), config.rollupConfig?.plugins ?? []].flat()
    config.rollupConfig = { ...config.rollupConfig, plugins }
  })
}

/** Add `'vite-plugin-py-interfaces/nuxt'` to `modules`, and give the plugin's options as `pyInterfaces`. */
const nuxtModule: (options: ModuleOptions, nuxt: never) => Promise<void> = Object.assign(setUp, {
  getMeta: () => Promise.resolve({ name: 'vite-plugin-py-interfaces', configKey: 'pyInterfaces' }),
})

export default nuxtModule
