/** Memoises by runs of modules. With thousands of them, even one look-up for each is much of a save. */

import { type Holder, dropResults, memoOnKey } from './memo.js'
import type { Module } from './symbols.js'
import type { World } from './world.js'

interface Batch extends Holder {
  readonly modules: readonly Module[]
}

const BATCH_SIZE = 32

const latest = new WeakMap<
  World,
  { readonly modules: readonly Module[]; readonly batches: readonly Batch[] }
>()

function batchesOf(modules: readonly Module[]): readonly Batch[] {
  const world = modules[0]?.world
  const last = world && latest.get(world)
  if (last?.modules === modules) return last.batches
  const batches = Array.from({ length: Math.ceil(modules.length / BATCH_SIZE) }, (_, index): Batch => {
    const own = modules.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE)
    const known = last?.batches[index]
    const isSame = known?.modules.length === own.length && known.modules.every((each, at) => each === own[at])
    return isSame ? known : { modules: own, cells: undefined }
  })
  last?.batches.filter((batch, index) => batch !== batches[index]).forEach(dropResults)
  if (world) latest.set(world, { modules, batches })
  return batches
}

/** Gives a result for each batch of the modules, in order. */
export function inBatches<Value>(
  compute: (batch: readonly Module[]) => Value,
): (modules: readonly Module[]) => Value[] {
  const memo = memoOnKey((batch: Batch) => compute(batch.modules))
  return (modules) => batchesOf(modules).map((batch) => memo(batch))
}
