/**
 * Keeps a large backend in step on a thread of its own. Reading cannot be interrupted, and on the main thread it
 * would hold up every request to the dev server. That thread runs this same file.
 */

import { MessageChannel, type MessagePort, Worker, parentPort, workerData } from 'node:worker_threads'
import type { Subpath } from '../emit/runtime.js'
import { messageOf } from '../model/diagnostics.js'
import { createDisk } from '../project/files/disk.js'
import { findInputs } from '../project/files/inputs.js'
import type { Outcome } from '../project/generator.js'
import type { Task } from '../project/options/tasks.js'
import type { Changes } from '../project/watching/changes.js'
import { type Live, type LiveHost, goLive } from '../project/watching/live.js'

export type Verdict = Pick<Outcome, 'ok' | 'diagnostics'>

export interface Listener extends Omit<LiveHost, 'onOutcome'> {
  onOutcome(verdict: Verdict, changes: Changes | undefined): Promise<void>
}

export interface Reading extends Pick<Live, 'close'> {
  /** Waits for the first run. Gives `undefined` until there is one without errors. */
  runtime(subpath: Subpath): Promise<string | undefined>
  /** Settles once the first run is over. */
  readonly started: Promise<void>
}

interface Assignment extends Pick<LiveHost, 'watch' | 'cacheFolder'> {
  readonly tasks: readonly Task[]
}

/** A module is asked for with a port on which to answer. */
type Request = { readonly subpath: Subpath; readonly port: MessagePort } | 'close'
type Answer = { readonly code: string | undefined } | { readonly failure: string }
type News =
  | { readonly verdict: Verdict; readonly changes: Changes | undefined }
  | { readonly failure: string }

/** Fewer files are read in about a second, which is not worth a thread's start and memory. */
const MANY_FILES = 200

async function isLarge(tasks: readonly Task[]): Promise<boolean> {
  const inputs = await Promise.all(
    tasks.map(({ settings }) => findInputs(settings, createDisk(), () => false)),
  )
  return inputs.some(({ files }) => files.length >= MANY_FILES)
}

/** `undefined` if an option is a function, which cannot be handed to a thread. */
function startWorker(assignment: Assignment): Worker | undefined {
  try {
    return new Worker(new URL(import.meta.url), { workerData: { pyInterfaces: assignment } })
  } catch {
    return undefined
  }
}

/** If the thread fails, as when a bundler has moved this file, `fallBack` takes over. */
function talkTo(worker: Worker, listener: Listener, fallBack: () => Promise<Live>): Reading {
  const fail = (error: unknown): void => listener.onFailure(error)
  let heard = Promise.resolve()
  let [hasFailed, hasEnded] = [false, false]
  worker.on('error', (error) => {
    hasFailed = true
    fail(`The thread that reads the backend stopped, so the server reads it. ${messageOf(error)}`)
  })
  const successor = new Promise((resolve) => worker.once('exit', resolve)).then(() => {
    hasEnded = true
    return hasFailed ? fallBack() : undefined
  })
  const firstRun = new Promise<void>((resolve) =>
    worker.on('message', (news: News) => {
      if ('failure' in news) fail(news.failure)
      else heard = heard.then(() => listener.onOutcome(news.verdict, news.changes)).catch(fail)
      resolve(heard)
    }),
  )

  /** `undefined` if the thread ends first, which closes the port. */
  const ask = (subpath: Subpath): Promise<Answer | undefined> =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel()
      port1.once('message', resolve).once('close', () => resolve(undefined))
      worker.postMessage({ subpath, port: port2 } satisfies Request, [port2])
    })

  return {
    started: Promise.race([firstRun, successor.then(() => {})]),
    async runtime(subpath) {
      const answer = hasEnded ? undefined : await ask(subpath)
      if (answer && 'failure' in answer) throw new Error(answer.failure)
      return answer ? answer.code : (await successor)?.runtime(subpath)
    },
    async close() {
      worker.postMessage('close' satisfies Request)
      await (await successor)?.close()
    },
  }
}

/** A small backend has been read by the time that this settles. */
export async function startReading(tasks: readonly Task[], listener: Listener): Promise<Reading> {
  const { watch, cacheFolder } = listener
  const here = (): Promise<Live> => goLive(tasks, listener)
  const worker = watch !== 'off' && (await isLarge(tasks)) && startWorker({ tasks, watch, cacheFolder })
  if (worker) return talkTo(worker, listener, here)
  const live = await here()
  return { ...live, started: Promise.resolve(), runtime: async (subpath) => live.runtime(subpath) }
}

async function work({ tasks, ...host }: Assignment, server: MessagePort): Promise<void> {
  const tell = (news: News): void => server.postMessage(news)
  const live = await goLive(tasks, {
    ...host,
    onOutcome: ({ ok, diagnostics }, changes) => tell({ verdict: { ok, diagnostics }, changes }),
    onFailure: (error) => tell({ failure: messageOf(error) }),
  })
  async function answer(request: Request): Promise<void> {
    if (request === 'close') return live.close().then(() => server.close())
    const reply = await Promise.resolve(live.runtime(request.subpath)).then(
      (code): Answer => ({ code }),
      (error): Answer => ({ failure: messageOf(error) }),
    )
    request.port.postMessage(reply)
    request.port.close()
  }
  // Requests wait in the port until it has a listener.
  server.on('message', (request: Request) => void answer(request))
}

const assignment = (workerData as { pyInterfaces?: Assignment } | null)?.pyInterfaces
if (assignment && parentPort) void work(assignment, parentPort)
