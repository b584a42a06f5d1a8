/** The hooks. One object serves Vite and Rollup, and each ignores what it does not know. */

import type { Plugin, ResolvedConfig } from 'vite'
import { type Instance, instancesAmong, PLUGIN_NAME } from '../project/options/instances.js'
import { checkOptions } from '../project/options/table.js'
import type { Options } from '../project/options/options.js'
import { DEFAULT_MODULE_ID } from '../project/options/settings.js'
import { realPath } from '../project/files/storage.js'
import { pluginTasks } from '../project/options/tasks.js'
import { hasZod } from '../project/files/version.js'
import { type BuildSession, startBuilds } from './build.js'
import { type DevSession, startDev } from './dev.js'
import { subpathOf } from './modules.js'

/**
 * Serves the types of a Python backend as `virtual:py-interfaces`, in Vite and in Rollup.
 * @example pyInterfaces({ include: '../backend' })
 */
export function pyInterfaces(options: Options = {}): Instance {
  checkOptions(options)
  const { moduleId = DEFAULT_MODULE_ID, reload = false } = options
  let config: ResolvedConfig | undefined
  let dev: DevSession | undefined
  let builds: Promise<BuildSession> | undefined

  const root = (): string => realPath(config?.root ?? '.')
  const tasks = (plugins: readonly unknown[]) => pluginTasks(options, root(), instancesAmong(plugins))
  /** An instance that only keeps `outputs` in step has no modules. */
  const find = (id: string) => (options.include === undefined ? undefined : subpathOf(moduleId, id))

  // The public type names neither bundler, so that it fits the config of whichever is installed.
  const plugin: Plugin & Instance = {
    name: PLUGIN_NAME,
    api: { options },
    enforce: 'pre',

    configResolved(resolved) {
      if (config && config.root !== resolved.root) builds = undefined
      config = resolved
      if (resolved.command === 'build') dev = undefined
    },

    async configureServer(server) {
      dev = await startDev(server, tasks(server.config.plugins), { moduleId, reload })
    },

    async buildStart(input) {
      if (dev) return
      const host = { cacheFolder: config?.cacheDir, showProgress: (config?.logLevel ?? 'info') === 'info' }
      const watchMode = config ? Boolean(config.build.watch) : this.meta.watchMode
      builds ??= startBuilds(tasks(config?.plugins ?? input.plugins), host, watchMode)
      await (await builds).start(this)
    },

    resolveId: (id) => (find(`\0${id}`) === undefined ? null : `\0${id}`),

    // No hook filter: in Rollup 5 a filter never lets a virtual module through.
    async load(id) {
      const subpath = find(id)
      if (subpath === undefined) return null
      if (subpath.endsWith('/zod') && !hasZod(root())) {
        this.error(
          `"${moduleId}${subpath}" needs Zod 4, which ${root()} does not have. Run npm install zod, and start again.`,
        )
      }
      return (dev ?? (await builds))?.load(subpath)
    },

    async buildEnd() {
      if (!dev) (await builds)?.end()
    },

    async closeWatcher() {
      const closing = builds
      builds = undefined
      ;(await closing)?.close()
    },
  }
  return plugin
}
