/** Settings of V8 for a process that is the command's own and ends within seconds. */

import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/**
 * V8 optimises for the long run. Node 20 has no middle tier, and spends as much on optimising a short
 * run as on the run itself. The flags differ between versions, and V8 complains of one that it lacks.
 */
export function tuneForOneRun(): void {
  if (!process.versions.v8.startsWith('11.3.')) return
  setFlagsFromString('--interrupt-budget=600000')
  setFlagsFromString('--no-turbo-inlining')
}

/** Below this, Node 20 stays within 250 MB by itself. Later versions may not. */
const LARGE_SOURCES_BYTES = 5e6
/** The last V8 that is known to have the flag. */
const LAST_V8 = 14

/**
 * Most of what is read stays alive, to which V8 answers with ever more room for new objects.
 * Keeping that room small saves 35 to 130 MB, and in Node 20 costs up to a quarter more time.
 */
export function economiseIfLarge(sourceBytes: number): void {
  if (sourceBytes < LARGE_SOURCES_BYTES || Number.parseInt(process.versions.v8, 10) > LAST_V8) return
  setFlagsFromString('--semi-space-growth-factor=1')
}

/** Below this, a collection costs more time than the memory is worth. */
const LARGE_HEAP_BYTES = 96e6

/** V8 would let the heap grow to twice its size and more before it looked for garbage. */
export function collectIfLarge(): void {
  if (getHeapStatistics().used_heap_size < LARGE_HEAP_BYTES) return
  setFlagsFromString('--expose-gc')
  // Only a second collection moves what is left together and hands the pages back.
  runInNewContext('globalThis.gc?.(); globalThis.gc?.()')
}
