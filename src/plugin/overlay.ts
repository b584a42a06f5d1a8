/** Keeps Vite's error overlay up for exactly as long as a backend has an error. */

import type { HotPayload, ViteDevServer } from 'vite'
import type { BundlerError } from './errors.js'

export interface Overlay {
  /** Sets or clears the error of one plugin instance. */
  set(owner: object, error: BundlerError | undefined): void
  hasErrors(): boolean
}

/** Vite would keep a message for the next page that connects, by when it is out of date. */
export function broadcast({ ws }: ViteDevServer, payload: HotPayload): void {
  if (ws.clients.size > 0) ws.send(payload)
}

function createOverlay(server: ViteDevServer): Overlay {
  const errors = new Map<object, BundlerError>()
  const current = (): HotPayload | undefined => {
    const err = [...errors.values()].at(-1)
    return err && { type: 'error', err }
  }

  // Every hot update clears the overlay, and no hook runs after one is sent.
  const send: (...args: never[]) => void = server.ws.send.bind(server.ws)
  server.ws.send = (...args: unknown[]) => {
    Reflect.apply(send, undefined, args)
    const [payload] = args
    const isUpdate = payload instanceof Object && 'type' in payload && payload.type === 'update'
    const error = isUpdate && current()
    if (error) broadcast(server, error)
  }
  server.ws.on('connection', (socket) => {
    const error = current()
    if (error) socket.send(JSON.stringify(error))
  })

  return {
    set(owner, error) {
      if (!errors.delete(owner) && !error) return
      if (error) errors.set(owner, error)
      // An empty update clears the overlay, and brings any standing error after it. A page whose first
      // update finds an overlay reloads, so one goes before the first error too.
      broadcast(server, { type: 'update', updates: [] })
    },
    hasErrors: () => errors.size > 0,
  }
}

const overlays = new WeakMap<ViteDevServer, Overlay>()

/** All instances of the plugin on a server share it. */
export function overlayOf(server: ViteDevServer): Overlay {
  const overlay = overlays.get(server) ?? createOverlay(server)
  overlays.set(server, overlay)
  return overlay
}
