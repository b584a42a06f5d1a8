#!/usr/bin/env node
import { messageOf } from '../model/diagnostics.js'
import { codeOf } from '../project/files/storage.js'
import { UsageError } from '../project/options/usage.js'
import { ownVersion } from '../project/files/version.js'
import { parseArguments } from './arguments.js'
import { helpText } from './help.js'
import { planWork } from './plan.js'
import { runOnce, say } from './run.js'

async function main(argv: readonly string[]): Promise<number> {
  const args = parseArguments(argv)
  const { help, version, watch, check = false } = args.command
  if (help) process.stdout.write(helpText())
  else if (version) process.stdout.write(`${ownVersion()}\n`)
  else if (watch) await (await import('./watch.js')).runWatching(() => planWork(args))
  else {
    const { tasks, verified } = await planWork(args)
    const code = tasks.length > 0 ? await runOnce(tasks, check) : 0
    if (!verified) return code
    return Math.max(code, await (await import('./verify.js')).runVerify(verified, tasks.length > 0))
  }
  return 0
}

// A reader that has seen enough, such as `head`, closes the pipe.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error
  })
}

/** Exiting at once spares Node the freeing of a large heap, but a slow pipe must drain and a failed write be heard. */
function finish(code: number): void {
  process.exitCode = code
  setImmediate(() => {
    if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit()
  })
}

// There is no top-level await, because the Vite config imports the plugin and would wait for this module.
main(process.argv.slice(2)).then(finish, (error: unknown) => {
  // The plugin in a Vite config may come from another copy of the package, with its own class.
  const isUsage = error instanceof Error && error.name === UsageError.name
  say(`py-interfaces: ${messageOf(error)}${isUsage ? '\nSee py-interfaces --help.' : ''}`)
  process.exitCode = isUsage ? 2 : 1
})
