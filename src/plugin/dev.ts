/** The dev server's side: hot updates, the overlay and the terminal. */

import type { HotPayload, ViteDevServer } from 'vite'
import type { Subpath } from '../emit/runtime.js'
import { messageOf } from '../model/diagnostics.js'
import type { Changes } from '../project/watching/changes.js'
import type { Outcome } from '../project/generator.js'
import { PLUGIN_NAME } from '../project/options/instances.js'
import { goLive } from '../project/watching/live.js'
import { formatInFull, onlyNews } from '../project/reporting/format.js'
import type { Task } from '../project/options/tasks.js'
import { type BundlerError, bundlerError } from './errors.js'
import { resolvedId } from './modules.js'
import type { Update } from './update.js'

export interface DevSession {
  load(subpath: Subpath): Promise<string>
}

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

async function reloadModule(server: ViteDevServer, id: string): Promise<void> {
  // Vite 5 has one module graph for both browser and server.
  const environments: ViteDevServer['environments'] | undefined = server.environments
  if (!environments) return reloadIn(server, id)
  for (const environment of Object.values(environments)) await reloadIn(environment, id)
}

/** The errors of all instances on a server, since they share one overlay. */
const failures = new WeakMap<ViteDevServer, Set<BundlerError>>()

export async function startDev(
  server: ViteDevServer,
  tasks: readonly Task[],
  { moduleId, reload }: { readonly moduleId: string; readonly reload: boolean },
): Promise<DevSession> {
  const {
    logger,
    cacheDir,
    logLevel = 'info',
    server: { watch },
  } = server.config
  const served = new Map<Subpath, Promise<string>>()
  const underVitest = server.config.plugins.some(({ name }) => name === 'vitest')
  const news = onlyNews()
  const standing = failures.get(server) ?? new Set<BundlerError>()
  failures.set(server, standing)
  let error: BundlerError | undefined
  /** A page that loaded before there were any has not run, so no hot update can reach it. */
  let hadTypes = false

  const log = (level: 'info' | 'warn' | 'error', text: string): void =>
    logger[level](`[${PLUGIN_NAME}] ${text}`, { timestamp: true })

  /** Vite would keep a message for the next page that connects, by when it is out of date. */
  function broadcast(payload: HotPayload): void {
    if (server.ws.clients.size > 0) server.ws.send(payload)
  }

  /** Until there are good types a module throws when it runs. A failed request would stick to the overlay. */
  const codeOf = (subpath: Subpath): Promise<string> =>
    live.runtime(subpath) ??
    Promise.resolve(`throw new Error(${JSON.stringify(error?.message)})\nexport {}\n`)

  async function updateModules(): Promise<void> {
    for (const [subpath, before] of served) {
      const after = codeOf(subpath)
      served.set(subpath, after)
      if ((await before.catch(messageOf)) === (await after.catch(messageOf))) continue
      const id = resolvedId(moduleId, subpath)
      await reloadModule(server, id)
      // Vitest takes no hot updates. It reruns the importers of what the server's watcher names.
      if (underVitest) server.watcher.emit('change', id)
    }
  }

  async function onOutcome(outcome: Outcome, changes: Changes | undefined): Promise<void> {
    for (const [{ severity }, text] of formatInFull(news(outcome.diagnostics))) {
      log(severity === 'warning' ? 'warn' : severity, text)
    }
    const hadError = error !== undefined
    if (error) standing.delete(error)
    error = outcome.ok ? undefined : bundlerError(outcome.diagnostics)
    if (error) standing.add(error)
    // An empty update clears the overlay. A page whose first update finds an overlay reloads, so
    // one goes before the error too.
    if (hadError === outcome.ok) broadcast({ type: 'update', updates: [] })
    if (error) return broadcast({ type: 'error', err: error })
    const [other] = standing
    const recovery = other ? `No more errors in ${moduleId}.` : 'No more errors.'
    if (changes?.summary || hadError) log('info', changes?.summary || recovery)
    if (changes) await announce(changes)
    if (other) broadcast({ type: 'error', err: other })
  }

  async function announce(changes: Changes): Promise<void> {
    await updateModules()
    const update: Update = { moduleId, ...changes }
    if (changes.summary) server.ws.send('py-interfaces:update', update)
    if (reload || !hadTypes) broadcast({ type: 'full-reload' })
    hadTypes = true
  }

  const live = await goLive(tasks, {
    watch: watch === null ? 'off' : watch?.usePolling ? 'poll' : 'events',
    cacheFolder: cacheDir,
    showProgress: logLevel === 'info',
    onOutcome,
    onFailure: (failure) => log('error', messageOf(failure)),
  })
  hadTypes = error === undefined

  server.ws.on('connection', (socket) => {
    if (error) socket.send(JSON.stringify({ type: 'error', err: error }))
  })
  // On a restart the new server starts before the old one closes, so no plugin hook tells whose end it is.
  // Every version of Vite closes its own watcher then, and ours goes with it.
  const close = server.watcher.close.bind(server.watcher)
  server.watcher.close = async () => {
    await live.close()
    await close()
  }

  return {
    load(subpath) {
      const code = codeOf(subpath)
      served.set(subpath, code)
      return code
    },
  }
}
