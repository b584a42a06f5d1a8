/**
 * The dev server's side. A framework may give one plugin object to several servers, as Nuxt does. They
 * share one session, so the backend is read once and each change is logged once.
 */

import type { ViteDevServer } from 'vite'
import type { Subpath } from '../emit/runtime.js'
import { messageOf } from '../model/diagnostics.js'
import { PLUGIN_NAME } from '../project/options/instances.js'
import type { Task } from '../project/options/tasks.js'
import { digest } from '../project/reporting/digest.js'
import { formatInFull, onlyNews } from '../project/reporting/format.js'
import type { Changes } from '../project/watching/changes.js'
import type { WatchMode } from '../project/watching/watcher.js'
import { type BundlerError, bundlerError } from './errors.js'
import { updateModule } from './hot.js'
import { resolvedId } from './modules.js'
import { broadcast, overlayOf } from './overlay.js'
import type { Reading, Verdict } from './thread.js'
import { createTrigger, type Trigger } from './trigger.js'
import type { Update } from './update.js'

export interface DevSession {
  /** Serves this server too, until it closes. */
  attach(server: ViteDevServer, tasks: readonly Task[]): Promise<void>
  load(subpath: Subpath): Promise<string>
  /** A file that changes whenever a loaded module does, for a bundler that runs beside the dev server. */
  watchFile(): string
}

export interface DevOptions {
  readonly moduleId: string
  readonly reload: boolean
}

function watchModeOf({ config }: ViteDevServer): WatchMode {
  const { watch } = config.server
  return watch === null ? 'off' : watch?.usePolling ? 'poll' : 'events'
}

export function createDevSession({ moduleId, reload }: DevOptions): DevSession {
  const servers = new Set<ViteDevServer>()
  const served = new Map<Subpath, Promise<string>>()
  const news = onlyNews()
  let live: Reading | undefined
  /** That of `live`, and `undefined` while there is no server. */
  let watch: WatchMode | undefined
  let attaching = Promise.resolve()
  let trigger: Trigger | undefined
  let error: BundlerError | undefined
  /** A page that loaded before there were any has not run, so no hot update can reach it. */
  let hadTypes = false

  function log(level: 'info' | 'warn' | 'error', text: string): void {
    const [first] = servers
    first?.config.logger[level](`[${PLUGIN_NAME}] ${text}`, { timestamp: true })
  }

  /** Until there are good types a module throws when it runs. A failed request would stick to the overlay. */
  const codeOf = async (subpath: Subpath): Promise<string> =>
    (await live?.runtime(subpath)) ?? `throw new Error(${JSON.stringify(error?.message)})\nexport {}\n`

  async function updateModules(): Promise<void> {
    for (const [subpath, before] of served) {
      const after = codeOf(subpath)
      served.set(subpath, after)
      if ((await before.catch(messageOf)) === (await after.catch(messageOf))) continue
      for (const server of servers) await updateModule(server, resolvedId(moduleId, subpath))
      trigger?.pull()
    }
  }

  async function onOutcome(
    outcome: Verdict,
    changes: Changes | undefined,
    tasks: readonly Task[],
  ): Promise<void> {
    for (const [{ severity }, text] of formatInFull(digest(news(outcome.diagnostics), tasks))) {
      log(severity === 'warning' ? 'warn' : severity, text)
    }
    const hadError = error !== undefined
    error = outcome.ok ? undefined : bundlerError(outcome.diagnostics)
    for (const server of servers) overlayOf(server).set(session, error)
    if (error) return
    const othersFail = [...servers].some((server) => overlayOf(server).hasErrors())
    const recovery = othersFail ? `No more errors in ${moduleId}.` : 'No more errors.'
    if (changes?.summary || hadError) log('info', changes?.summary || recovery)
    if (changes) await announce(changes)
    hadTypes = true
  }

  async function announce(changes: Changes): Promise<void> {
    await updateModules()
    const update: Update = { moduleId, ...changes }
    for (const server of servers) {
      if (changes.summary) server.ws.send('py-interfaces:update', update)
      if (reload || !hadTypes) broadcast(server, { type: 'full-reload' })
    }
  }

  async function attach(server: ViteDevServer, tasks: readonly Task[]): Promise<void> {
    servers.add(server)
    // On a restart the new server starts before the old one closes, so no plugin hook tells whose end it is.
    // Every version of Vite closes its own watcher then.
    const close = server.watcher.close.bind(server.watcher)
    server.watcher.close = async () => {
      await detach(server)
      await close()
    }
    const wanted = watchModeOf(server)
    if (watch && (wanted === watch || wanted === 'off')) return overlayOf(server).set(session, error)
    if (watch) await live?.close()
    watch = wanted
    const { cacheDir, logLevel = 'info' } = server.config
    const { startReading } = await import('./thread.js')
    live = await startReading(tasks, {
      watch,
      cacheFolder: cacheDir,
      showProgress: logLevel === 'info',
      onOutcome: (outcome, changes) => onOutcome(outcome, changes, tasks),
      onFailure: (failure) => log('error', messageOf(failure)),
    })
    // Whoever embeds a server may have started it just to have the types written.
    if (server.config.server.middlewareMode) await live.started
    await updateModules()
  }

  async function detach(server: ViteDevServer): Promise<void> {
    if (!servers.delete(server) || servers.size > 0) return
    watch = undefined
    trigger?.remove()
    trigger = undefined
    await live?.close()
  }

  const session: DevSession = {
    attach: (server, tasks) => (attaching = attaching.catch(() => {}).then(() => attach(server, tasks))),
    load(subpath) {
      const code = codeOf(subpath)
      served.set(subpath, code)
      return code
    },
    watchFile: () => (trigger ??= createTrigger(0)).file,
  }
  return session
}
