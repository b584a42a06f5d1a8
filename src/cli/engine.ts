/** Settings of V8 for a process that is the command's own and ends within seconds. */

import { setFlagsFromString } from 'node:v8'

/**
 * V8 optimises for the long run. Node 20 has no middle tier, and spends as much on optimising a short
 * run as on the run itself. The flags differ between versions, and V8 complains of one that it lacks.
 */
export function tuneForOneRun(): void {
  if (!process.versions.v8.startsWith('11.3.')) return
  setFlagsFromString('--interrupt-budget=600000')
  setFlagsFromString('--no-turbo-inlining')
}
