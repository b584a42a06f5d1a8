// Timing of whole processes, and the statistics over them.
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url))

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

/** Runs a program to its end, and throws unless it succeeds. `mb` is the peak of memory that it reports. */
export function run(program, args, options = {}) {
  const start = performance.now()
  const { status, error, output } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 30,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    ...options,
  })
  const ms = performance.now() - start
  if (error) throw error
  const [, stdout, stderr, peak] = output
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stdout}${stderr}`)
  return { ms, stdout, stderr, mb: (Number(peak) * 1024) / 1e6 }
}

export const runNode = (args, options) => run(process.execPath, args, options)

/** As `runNode`, with a probe that reports the peak of resident memory. */
export const weighNode = (args, options) => runNode(['--require', PEAK_MEMORY, ...args], options)

/**
 * Runs the contestants in turn, round after round, so that a busy moment hits them alike.
 * `ratio` is the median of the rounds' ratios.
 */
export function paired(rounds, contestants) {
  const results = Array.from({ length: rounds }, () =>
    Object.fromEntries(Object.entries(contestants).map(([name, contestant]) => [name, contestant()])),
  )
  return {
    median: (name, figure = 'ms') => median(results.map((round) => round[name][figure])),
    ratio: (a, b, figure = 'ms') => median(results.map((round) => round[a][figure] / round[b][figure])),
  }
}
