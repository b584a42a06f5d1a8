/** Finds the aliases that stand for nothing, such as `type A = B | null` with `type B = A`. */

import type { Declaration } from './declarations.js'
import type { Diagnostic } from './diagnostics.js'
import { dependencyGroups } from './graph.js'
import type { Type } from './types.js'
import { bind, children } from './walk.js'

/** What a type may directly be, with no object, array or map in between. */
interface Surface {
  readonly ids: Set<string>
  readonly params: Set<string>
}

type Declarations = ReadonlyMap<string, Declaration>

/** `surfaces` tells which of their arguments other aliases pass on. Without it, all are taken to. */
function surfaceOf(declarations: Declarations, id: string, surfaces?: ReadonlyMap<string, Surface>): Surface {
  const surface: Surface = { ids: new Set(), params: new Set() }
  const visit = (type: Type): void => {
    if (type.kind === 'param') surface.params.add(type.name)
    else if (type.kind === 'union' || type.kind === 'intersection') type.members.forEach(visit)
    else if (type.kind === 'ref') {
      const target = declarations.get(type.id)?.output
      if (target?.kind !== 'alias') return
      surface.ids.add(type.id)
      for (const [name, arg] of bind(target.params, type.args)) {
        if (surfaces ? surfaces.get(type.id)?.params.has(name) : type.args.includes(arg)) visit(arg)
      }
    }
  }
  const definition = declarations.get(id)?.output
  if (definition?.kind === 'alias') visit(definition.type)
  return surface
}

/** The declarations whose defaults are needed to spell out this one's defaults. */
function defaultsNeeded(declarations: Declarations, id: string): Set<string> {
  const ids = new Set<string>()
  const visit = (type: Type): void => {
    if (type.kind === 'ref' && type.args.length < (declarations.get(type.id)?.output.params.length ?? 0)) {
      ids.add(type.id)
    }
    children(type).forEach(visit)
  }
  for (const param of declarations.get(id)?.output.params ?? []) if (param.default) visit(param.default)
  return ids
}

function cyclesAmong(ids: Iterable<string>, edgesOf: (id: string) => ReadonlySet<string>): string[][] {
  return dependencyGroups(ids, edgesOf).filter(([first = '', second]) => second ?? edgesOf(first).has(first))
}

export function cycleErrors(list: readonly Declaration[]): Diagnostic[] {
  const declarations = new Map(list.map((declaration) => [declaration.id, declaration]))
  const ids = [...declarations.keys()]
  const error = (cycle: readonly string[], remedy: string): Diagnostic => {
    const members = cycle.map((id) => declarations.get(id))
    const names = members.map((member) => member?.path)
    const chain = [...(names.length > 6 ? [...names.slice(0, 5), '…'] : names), names[0]].join(' → ')
    const message = `"${names[0]}" is defined by itself: ${chain}. ${remedy}`
    return { severity: 'error', code: 'cycle', message, position: members[0]?.position }
  }

  const defaults = cyclesAmong(ids, (id) => defaultsNeeded(declarations, id))
  if (defaults.length > 0)
    return defaults.map((cycle) => error(cycle, 'Give the default its type arguments.'))

  const surfaces = new Map<string, Surface>()
  for (const id of dependencyGroups(ids, (each) => surfaceOf(declarations, each).ids).flat()) {
    surfaces.set(id, surfaceOf(declarations, id, surfaces))
  }
  return cyclesAmong(ids, (id) => surfaces.get(id)?.ids ?? new Set()).map((cycle) =>
    error(cycle, 'Put an object or an array in between, or remove one step.'),
  )
}
