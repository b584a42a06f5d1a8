// Runs a real Vite dev server in the working directory, edits its backend, and prints figures as JSON:
//   node --expose-gc dev-server.js SCENARIO INCLUDE DTS
import { once } from 'node:events'
import fs, { readFileSync, watch, writeFileSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { basename, dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createServer } from 'vite'
import { median } from './measure.js'

const [scenario, include, dts] = process.argv.slice(2)

const MODEL = ['openai/types/batch.py', 'Batch']
/** It has two subclasses. */
const BASE = ['openai/types/chat/chat_completion_message.py', 'ChatCompletionMessage']

const SAVES = 21
const PAUSE_MS = 250
/** Long enough for what the plugin puts off until it is idle. */
const SETTLE_MS = 2500
const TIMEOUT_MS = 30_000

const start = performance.now()
const { default: pyInterfaces } = await import('../../dist/index.js')
const server = await createServer({
  configFile: false,
  logLevel: 'silent',
  // Vite's own watcher is not what is measured, and a backend is seldom below its root.
  server: { middlewareMode: true, ws: false, watch: { ignored: [`**/${include}/**`] } },
  plugins: [pyInterfaces({ include, dts })],
})
const startMs = performance.now() - start

const watcher = watch(dirname(dts), (_, name) => name === basename(dts) && watcher.emit('written'))
let edits = 0

/** The event loop's clock when the plugin began to write the .d.ts, by way of a temporary file. */
let atWrite
const write = fs.writeFileSync
fs.writeFileSync = (path, ...rest) => {
  if (String(path).includes(basename(dts))) atWrite ??= performance.eventLoopUtilization()
  write(path, ...rest)
}
syncBuiltinESMExports()

const addField = (field) => `$&    ${field}: int\n`
const addClass = (field) => `class With_${field}(BaseModel):\n    ${field}: int\n\n\n$&`

/** Gives a function that saves the file with a new field in or above the class, and waits for the .d.ts. */
function editor(file, className, change = addField) {
  const original = readFileSync(file, 'utf8')
  const header = new RegExp(`^class ${className}\\(.*:\\n( +"""[^]*?"""\\n)?`, 'm')
  return async () => {
    const field = `probe${++edits}`
    const edited = original.replace(header, change(field))
    const written = once(watcher, 'written', { signal: AbortSignal.timeout(TIMEOUT_MS) })
    const begun = performance.now()
    writeFileSync(file, edited)
    const saved = performance.eventLoopUtilization()
    atWrite = undefined
    await written
    const total = performance.now() - begun
    if (!readFileSync(dts).includes(`${field}: number`)) throw new Error(`${field} is not in ${dts}`)
    return { total, active: atWrite.active - saved.active }
  }
}

async function timeSaves(save) {
  const times = []
  for (let count = 0; count < SAVES; count++) {
    times.push(await save())
    await sleep(PAUSE_MS)
  }
  return { total: median(times.map(({ total }) => total)), active: median(times.map(({ active }) => active)) }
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
  start: () => ({ ms: startMs }),

  async saves() {
    await sleep(SETTLE_MS)
    return {
      model: await timeSaves(editor(...MODEL)),
      base: await timeSaves(editor(...BASE)),
      added: await timeSaves(editor(...MODEL, addClass)),
    }
  },

  /** The first hundred edits are not counted, as V8 is still compiling then. */
  async endurance() {
    const saves = [editor(...MODEL), editor(...BASE), editor(...MODEL, addClass)]
    const held = []
    for (const count of [100, 1000]) {
      // In runs, since the watcher takes quick saves of different files for a burst, and waits.
      for (let index = 0; index < count; index++) await saves[Math.floor(index / 10) % saves.length]()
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
