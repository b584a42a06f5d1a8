/** Memoises by runs of modules. With thousands of them, even one look-up for each is much of a save. */

import { memoIn } from './memo.js'
import type { Module } from './symbols.js'
import type { World } from './world.js'

type Batch = readonly Module[]

const BATCH_SIZE = 32

/** Gives a result for each batch of the modules, in order. */
export function inBatches<Value>(compute: (batch: Batch) => Value): (modules: readonly Module[]) => Value[] {
  const memo = memoIn(new WeakMap(), compute)
  const earlier = new WeakMap<World, readonly Batch[]>()
  return (modules) => {
    const world = modules[0]?.world
    if (!world) return []
    const last = earlier.get(world) ?? []
    const batches = Array.from({ length: Math.ceil(modules.length / BATCH_SIZE) }, (_, index) => {
      const batch = modules.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE)
      const known = last[index]
      return known?.length === batch.length && known.every((each, at) => each === batch[at]) ? known : batch
    })
    for (const [index, batch] of last.entries()) if (batch !== batches[index]) memo.invalidate(batch)
    earlier.set(world, batches)
    return batches.map((batch) => memo(batch))
  }
}
