/** Graph walks with their own stacks, since a chain of models can be longer than the call stack is deep. */

export type Edges = (node: string) => Iterable<string>

/** The start nodes and all that they lead to. */
export function reach(start: Iterable<string>, edges: Edges): Set<string> {
  const found = new Set(start)
  for (const node of found) for (const next of edges(node)) found.add(next)
  return found
}

interface Visit<Node> {
  readonly node: Node
  readonly edges: Iterator<Node>
  /** Its place on the stack of open nodes, and the lowest such place that it reaches. */
  readonly place: number
  lowest: number
}

/**
 * Tarjan's algorithm. The function that it gives explores from one node, and passes on each new
 * group of nodes that reach one another, after all the groups that it refers to.
 */
function grouper<Node>(
  edgesOf: (node: Node) => Iterable<Node>,
  onGroup: (group: Node[]) => void,
): (start: Node) => void {
  const open: Node[] = []
  const places = new Map<Node, number>()
  const path: Visit<Node>[] = []
  const enter = (node: Node): void => {
    const place = open.push(node) - 1
    places.set(node, place)
    path.push({ node, edges: edgesOf(node)[Symbol.iterator](), place, lowest: place })
  }
  return (start) => {
    if (!places.has(start)) enter(start)
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const edge = visit.edges.next()
      if (!edge.done) {
        const place = places.get(edge.value)
        if (place === undefined) enter(edge.value)
        else visit.lowest = Math.min(visit.lowest, place)
        continue
      }
      path.pop()
      const parent = path.at(-1)
      if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest)
      if (visit.lowest < visit.place) continue
      const group = open.splice(visit.place)
      for (const node of group) places.set(node, Infinity)
      onGroup(group)
    }
  }
}

/** Groups the nodes that reach one another: each after all that it refers to, and otherwise as given. */
export function dependencyGroups<Node>(
  nodes: Iterable<Node>,
  edgesOf: (node: Node) => Iterable<Node>,
): Node[][] {
  const groups: Node[][] = []
  const explore = grouper(edgesOf, (group) => groups.push(group))
  for (const node of nodes) explore(node)
  return groups
}

export interface Cycles {
  /** The nodes that share a cycle with this one, itself included. Empty when it lies on none. */
  through(node: string): ReadonlySet<string>
  /** Every node met so far, each after those it leads to, as far as cycles allow. */
  readonly order: readonly string[]
}

const NONE: ReadonlySet<string> = new Set()

/** Looks only at the part of the graph that is asked about. */
export function findCycles(edges: Edges): Cycles {
  const cycles = new Map<string, ReadonlySet<string>>()
  const order: string[] = []
  const noted: Edges = (node) => {
    const next = [...edges(node)]
    if (next.includes(node)) cycles.set(node, new Set([node]))
    return next
  }
  const explore = grouper(noted, (group) => {
    const cycle = group.length > 1 ? new Set(group) : undefined
    for (const member of group) {
      if (cycle) cycles.set(member, cycle)
      order.push(member)
    }
  })
  return {
    order,
    through(node) {
      explore(node)
      return cycles.get(node) ?? NONE
    },
  }
}
