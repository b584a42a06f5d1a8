/** The hooks. One object serves Vite and Rollup, and each ignores what it does not know. */

import type { Plugin, ResolvedConfig } from 'vite'
import { realPath } from '../project/files/storage.js'
import { hasOpenApiFetch, hasZod } from '../project/files/version.js'
import { type Instance, instancesAmong, PLUGIN_NAME } from '../project/options/instances.js'
import type { Options } from '../project/options/options.js'
import { DEFAULT_MODULE_ID, hasSources } from '../project/options/settings.js'
import { checkOptions } from '../project/options/table.js'
import { pluginTasks } from '../project/options/tasks.js'
import type { WatchMode } from '../project/watching/watcher.js'
import { type BuildContext, type BuildSession, startBuilds } from './build.js'
import { createDevSession, type DevSession } from './dev.js'
import { idPattern, subpathOf } from './modules.js'

/** From Vite 6 on, a hook can tell which server or build calls it. */
interface HookContext extends Pick<BuildContext, 'addWatchFile'> {
  readonly environment?: {
    getTopLevelConfig?(): ResolvedConfig
    readonly config?: { readonly isBundled?: boolean }
  }
  error(message: string): never
}

/** For a second bundler in the same process, such as Nitro's. It serves what Vite's side has read. */
export interface Companion {
  readonly name: string
  resolveId(id: string): string | null
  load(this: HookContext, id: string): Promise<string | null | undefined>
}

function watchModeOf({ build: { watch } }: ResolvedConfig): WatchMode {
  if (!watch) return 'off'
  // Rollup's name for it, and Rolldown's. Vite 5 gives `true` for the whole.
  const polls = ['chokidar', 'watcher'].some((key) => Reflect.get(Object(watch), key)?.usePolling)
  return polls ? 'poll' : 'events'
}

/** Paths count from `fixedRoot` if it is given, and else from Vite's root. */
export function createPlugin(
  options: Options,
  fixedRoot?: string,
): { plugin: Instance; companion: Companion } {
  checkOptions(options)
  const { moduleId = DEFAULT_MODULE_ID, reload = false } = options
  /** By root, since a framework may use one plugin object for several. */
  const devs = new Map<string, DevSession>()
  const builds = new Map<string, Promise<BuildSession>>()
  let latest: ResolvedConfig | undefined

  const configOf = ({ environment }: HookContext) => environment?.getTopLevelConfig?.() ?? latest
  const rootOf = (config: ResolvedConfig | undefined): string => realPath(fixedRoot ?? config?.root ?? '.')
  const devOf = (config: ResolvedConfig | undefined) =>
    config?.command === 'serve' ? devs.get(rootOf(config)) : undefined
  /** An instance that only keeps `outputs` in step has no modules. */
  const find = (id: string) => (hasSources(options) ? subpathOf(moduleId, id) : undefined)

  const resolveId = (id: string): string | null => (find(`\0${id}`) === undefined ? null : `\0${id}`)

  /** `isBundled` says that the caller has no module graph through which the dev server could update it. */
  async function load(context: HookContext, id: string, isBundled: boolean) {
    const subpath = find(id)
    if (subpath === undefined) return null
    const config = configOf(context)
    const root = rootOf(config)
    if (subpath.endsWith('/zod') && !hasZod(root)) {
      context.error(
        `"${moduleId}${subpath}" needs Zod 4, which ${root} does not have. Run npm install zod, and start again.`,
      )
    }
    if (subpath === '/sdk' && !hasOpenApiFetch(root)) {
      context.error(
        `"${moduleId}${subpath}" needs openapi-fetch 0.14 or later, which ${root} does not have. Run npm install openapi-fetch@latest, and start again.`,
      )
    }
    const dev = devOf(config)
    if (dev && isBundled) context.addWatchFile(dev.watchFile())
    return (dev ?? (await builds.get(root)))?.load(subpath)
  }

  const filter = { id: idPattern(moduleId) }
  const loadHook = {
    handler(this: HookContext, id: string) {
      return load(this, id, this.environment?.config?.isBundled ?? false)
    },
  }

  // The public type names neither bundler, so that it fits the config of whichever is installed.
  const plugin: Plugin & Instance = {
    name: PLUGIN_NAME,
    api: { options },
    enforce: 'pre',

    configResolved(resolved) {
      latest = resolved
      // Only under Vite: in Rollup 5 a filter on `load` never lets a virtual module through.
      Object.assign(loadHook, { filter })
    },

    async configureServer(server) {
      const root = rootOf(server.config)
      const dev = devs.get(root) ?? createDevSession({ moduleId, reload })
      devs.set(root, dev)
      await dev.attach(server, pluginTasks(options, root, instancesAmong(server.config.plugins)))
    },

    async buildStart(input) {
      const config = configOf(this)
      if (devOf(config)) return
      const root = rootOf(config)
      const host = { cacheFolder: config?.cacheDir, showProgress: (config?.logLevel ?? 'info') === 'info' }
      const watch = config ? watchModeOf(config) : this.meta.watchMode ? 'events' : 'off'
      const session =
        builds.get(root) ??
        startBuilds(pluginTasks(options, root, instancesAmong(config?.plugins ?? input.plugins)), host, watch)
      builds.set(root, session)
      await (await session).start(this)
    },

    resolveId: { filter, handler: resolveId },
    load: loadHook,

    async buildEnd() {
      ;(await builds.get(rootOf(configOf(this))))?.end()
    },

    async closeWatcher() {
      const closing = [...builds.values()]
      builds.clear()
      for (const session of closing) (await session).close()
    },
  }
  const companion: Companion = {
    name: PLUGIN_NAME,
    resolveId,
    load(id) {
      return load(this, id, true)
    },
  }
  return { plugin, companion }
}
