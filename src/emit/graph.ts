/** Graph walks with their own stacks, since a chain of models can be longer than the call stack is deep. */

export type Edges = (node: string) => Iterable<string>

/** The start nodes and all that they lead to. */
export function reach(start: Iterable<string>, edges: Edges): Set<string> {
  const found = new Set(start)
  for (const node of found) for (const next of edges(node)) found.add(next)
  return found
}

export interface Cycles {
  /** The nodes that share a cycle with this one, itself included. Empty when it lies on none. */
  through(node: string): ReadonlySet<string>
  /** Every node met so far, each after those it leads to, as far as cycles allow. */
  readonly order: readonly string[]
}

interface Visit {
  readonly node: string
  readonly index: number
  readonly edges: Iterator<string>
  low: number
  loops: boolean
}

const NONE: ReadonlySet<string> = new Set()

/** Tarjan's algorithm, run only over the part of the graph that is asked about. */
export function findCycles(edges: Edges): Cycles {
  const settled = new Map<string, ReadonlySet<string>>()
  const order: string[] = []

  function explore(start: string): void {
    const open: string[] = []
    const indexes = new Map<string, number>()
    const path: Visit[] = []
    const enter = (node: string): void => {
      const index = open.push(node) - 1
      indexes.set(node, index)
      path.push({ node, index, low: index, loops: false, edges: edges(node)[Symbol.iterator]() })
    }
    enter(start)
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const next = visit.edges.next()
      if (!next.done) {
        if (settled.has(next.value)) continue
        const index = indexes.get(next.value)
        if (index === undefined) enter(next.value)
        else visit.low = Math.min(visit.low, index)
        visit.loops ||= next.value === visit.node
        continue
      }
      path.pop()
      const parent = path.at(-1)
      if (parent) parent.low = Math.min(parent.low, visit.low)
      if (visit.low < visit.index) continue
      const members = open.splice(visit.index)
      const cycle = members.length > 1 || visit.loops ? new Set(members) : NONE
      for (const member of members) {
        settled.set(member, cycle)
        order.push(member)
      }
    }
  }

  return {
    order,
    through(node) {
      if (!settled.has(node)) explore(node)
      return settled.get(node) ?? NONE
    },
  }
}
