/** Tells one dev server that the code of a virtual module has changed. */

import type { EnvironmentModuleNode, ViteDevServer } from 'vite'
import { broadcast } from './overlay.js'

interface ModuleHost<Module> {
  readonly moduleGraph: {
    getModuleById(id: string): Module | undefined
    invalidateModule(module: Module): void
  }
  reloadModule(module: Module): Promise<void>
}

async function reloadIn<Module>(host: ModuleHost<Module>, id: string): Promise<void> {
  const module = host.moduleGraph.getModuleById(id)
  if (!module) return
  // With hot updates off, reloadModule would leave the old code in the server's cache.
  host.moduleGraph.invalidateModule(module)
  await host.reloadModule(module)
}

/**
 * Whether a change reaches a file that runs only on the server, such as an Astro page, before a hot update
 * in the browser takes it. What that file rendered can be replaced only by loading the page again.
 */
function reachesServerOnlyFile({ environments }: ViteDevServer, id: string): boolean {
  const reached = new Set<EnvironmentModuleNode>()
  for (const { moduleGraph, config } of Object.values(environments)) {
    if (config.consumer === 'server')
      moduleGraph.getModuleById(id)?.importers.forEach((each) => reached.add(each))
  }
  for (const module of reached) {
    const inBrowser = environments.client.moduleGraph.getModuleById(module.id ?? '')
    if (!inBrowser) return true
    if (!inBrowser.isSelfAccepting) module.importers.forEach((each) => reached.add(each))
  }
  return false
}

export async function updateModule(server: ViteDevServer, id: string): Promise<void> {
  // Vite 5 has one module graph for both browser and server.
  const environments: ViteDevServer['environments'] | undefined = server.environments
  if (environments) {
    const reloadsPage = reachesServerOnlyFile(server, id)
    for (const environment of Object.values(environments)) await reloadIn(environment, id)
    if (reloadsPage && server.config.server.hmr !== false) broadcast(server, { type: 'full-reload' })
  } else await reloadIn(server, id)
  // Vitest takes no hot updates. It reruns the importers of what the server's watcher names.
  if (server.config.plugins.some(({ name }) => name === 'vitest')) server.watcher.emit('change', id)
}
