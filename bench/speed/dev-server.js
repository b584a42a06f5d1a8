// Runs a real Vite dev server in the working directory, edits its backend, and prints figures as JSON:
//   node --expose-gc dev-server.js SCENARIO '{ "options": …, "edits": … }'
import { once } from 'node:events'
import { readFileSync, watch, writeFileSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { createServer } from 'vite'
import { median } from './measure.js'

const [scenario, job] = process.argv.slice(2)
const { options, edits, saves } = JSON.parse(job)

const PAUSE_MS = 250
/** Long enough for what the plugin puts off until it is idle. */
const SETTLE_MS = 2500
const TIMEOUT_MS = 120_000

const delays = monitorEventLoopDelay()
const start = performance.now()
const { default: pyInterfaces } = await import('../../dist/index.js')
const server = await createServer({
  configFile: false,
  logLevel: 'silent',
  // Vite's own watcher is not what is measured, and a backend is seldom below its root.
  server: { host: '127.0.0.1', port: 0, ws: false, watch: { ignored: [/^(?!.*\.html$)/] } },
  plugins: [pyInterfaces(options)],
})
await server.listen()
await (await fetch(server.resolvedUrls.local[0])).text()
const page = performance.now() - start
delays.enable()
await server.transformRequest('virtual:py-interfaces')
const values = performance.now() - start
delays.disable()

const { dts } = options
const watcher = watch(dirname(dts), (_, name) => name === basename(dts) && watcher.emit('written'))
let count = 0

/** Gives a function that saves the file with a new name in it, and times the wait for the .d.ts. */
function editor({ file, after, adds }) {
  const original = readFileSync(file, 'utf8')
  return async () => {
    const name = `probe${++count}`
    const edited = original.replace(new RegExp(after, 'm'), `$&${adds.replaceAll('probe', name)}`)
    if (edited === original) throw new Error(`${after} matches nothing in ${file}`)
    const written = once(watcher, 'written', { signal: AbortSignal.timeout(TIMEOUT_MS) })
    const begun = performance.now()
    writeFileSync(file, edited)
    await written
    const ms = performance.now() - begun
    if (!readFileSync(dts).includes(`${name}: number`)) throw new Error(`${name} is not in ${dts}`)
    return ms
  }
}

async function heldMb() {
  // Buffers are freed some time after the collection that finds them dead.
  globalThis.gc()
  await sleep(SETTLE_MS)
  globalThis.gc()
  const { heapUsed, external } = process.memoryUsage()
  return (heapUsed + external) / 1e6
}

const SCENARIOS = {
  start: () => ({ page, values, stall: delays.max / 1e6 }),

  async saves() {
    await sleep(SETTLE_MS)
    const medians = {}
    for (const [kind, edit] of Object.entries(edits)) {
      const [save, times] = [editor(edit), []]
      while (times.length < saves) {
        times.push(await save())
        await sleep(PAUSE_MS)
      }
      medians[kind] = median(times)
    }
    return { ...SCENARIOS.start(), ...medians }
  },

  /** The first hundred edits are not counted, as V8 is still compiling then. */
  async endurance() {
    const editors = Object.values(edits).map(editor)
    const held = []
    for (const length of [100, 1000]) {
      // In runs, since the watcher takes quick saves of different files for a burst, and waits.
      for (let index = 0; index < length; index++) await editors[Math.floor(index / 10) % editors.length]()
      held.push(await heldMb())
    }
    return { before: held[0], after: held[1] }
  },
}

try {
  console.log(JSON.stringify(await SCENARIOS[scenario]()))
} finally {
  watcher.close()
  await server.close()
}
