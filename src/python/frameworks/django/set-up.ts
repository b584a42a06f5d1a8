/** Runs what has a bearing on a URLconf. Its imports lead to nearly all of a project, which would take long to run in full. */

import { outcomeOf } from '../../interpret/globals.js'
import type { Module } from '../../interpret/module.js'
import { quietly } from '../../interpret/program.js'
import type { Trace } from '../../interpret/tasks.js'
import { memo } from '../../query/memo.js'
import { filesNeededBy } from '../../routing/entry-points.js'
import { mayMention } from '../../syntax/index.js'

const WIRING =
  /urlpatterns|register_converter|\bninja|(\b|_)router\b|[rR]outer\w*\.|\.register\((\s*([rf]?["']|prefix)|.*View)/

/** What the statements of a module did, if it may add to a router. The modules that it imports are not run for that. */
const wiringOf = memo(
  (module: Module): Trace[] => {
    const { summary, program, statements } = module
    const mayWire =
      module.hasEffects && [WIRING, program.natives.setUp].some((words) => mayMention(summary, words))
    return mayWire
      ? quietly(module, () => statements.flatMap((each) => (each.inert ? [] : (outcomeOf(each).trace ?? []))))
      : []
  },
  () => [],
  true,
)

/** Runs that for a module and for those of the backend that it leads to, in Python's order. It adds them to `seen`. */
export function runWiring(first: Module, seen: Set<Module>): Trace[] {
  const { finder, load } = first.program
  const traces: Trace[] = []
  const open: [Module, string[]][] = []
  const enter = (module: Module | undefined): void => {
    if (!module || seen.has(module)) return
    seen.add(module)
    open.push([
      module,
      filesNeededBy(module)
        .filter((file) => finder.isOwn(file))
        .toReversed(),
    ])
  }
  enter(first)
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const [module, waiting] = top
    const file = waiting.pop()
    if (file !== undefined) enter(load(file))
    else {
      open.pop()
      traces.push(...wiringOf(module))
    }
  }
  return traces
}
