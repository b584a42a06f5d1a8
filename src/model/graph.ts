interface Visit<Node> {
  readonly node: Node
  readonly edges: Iterator<Node>
  /** Its place on the stack of open nodes, and the lowest such place that it reaches. */
  readonly place: number
  lowest: number
}

/**
 * Groups the nodes that reach one another; a group comes after all that it refers to, and otherwise
 * in the order given. This is Tarjan's algorithm without recursion, as chains can be very long.
 */
export function dependencyGroups<Node>(
  nodes: Iterable<Node>,
  edgesOf: (node: Node) => Iterable<Node>,
): Node[][] {
  const groups: Node[][] = []
  const open: Node[] = []
  const places = new Map<Node, number>()
  const path: Visit<Node>[] = []
  const enter = (node: Node): void => {
    const place = open.push(node) - 1
    places.set(node, place)
    path.push({ node, edges: edgesOf(node)[Symbol.iterator](), place, lowest: place })
  }
  for (const start of nodes) {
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
      groups.push(group)
    }
  }
  return groups
}
