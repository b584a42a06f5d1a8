/**
 * Python asks that an argument descend from its bound; TypeScript asks that it be assignable to it.
 * Where the two part, the bound is left out and the argument stays true.
 */

import { VIEWS, type Declaration, type Model, type Route, type View } from '../../model/declarations.js'
import { NONE, ref } from '../../model/build.js'
import type { Reference, Type } from '../../model/types.js'
import { bind, children, substitute, typesOf, typesOfRoute } from '../../model/walk.js'
import type { WriterOptions } from '../options.js'
import { assignability } from './assignable.js'
import { createLens, type Lens } from './scope.js'

interface Use {
  readonly view: View
  readonly reference: Reference
}

const knownUses = new WeakMap<Declaration | Route, readonly Use[]>()

/** The references that pass arguments. */
function usesIn(user: Declaration | Route): readonly Use[] {
  const known = knownUses.get(user)
  if (known) return known
  const uses: Use[] = []
  const visit = (type: Type, view: View): void => {
    if (type.kind === 'ref' && type.args.length > 0) uses.push({ view, reference: type })
    children(type).forEach((child) => visit(child, view))
  }
  for (const view of VIEWS) {
    const types = 'id' in user ? typesOf(user[view]) : typesOfRoute(user, view)
    types.forEach((type) => visit(type, view))
  }
  knownUses.set(user, uses.length > 0 ? uses : NONE)
  return uses
}

function meetsBounds(reference: Reference, lens: Lens, owner: string | undefined): boolean {
  const { params } = lens.definition(reference.id)
  const bindings = bind(params, reference.args)
  const fits = assignability(lens, owner === undefined ? [] : lens.definition(owner).params)
  return params.every(({ name, bound }) => {
    const arg = bindings.get(name)
    return !bound || !arg || fits.type(arg, substitute(bound, bindings))
  })
}

const hasBounds = ({ output, input }: Declaration): boolean =>
  output.params.some((param) => param.bound) || input.params.some((param) => param.bound)

/** Whether a declaration has a say in `findUnprovenBounds`. */
export const involvesGenerics = (declaration: Declaration): boolean =>
  hasBounds(declaration) || usesIn(declaration).length > 0

/**
 * The ids of the generics whose bounds some use of them, in either view, does not provably meet.
 * `declarations` may leave out those that involve no generics.
 */
export function findUnprovenBounds(
  model: Model,
  options: WriterOptions,
  declarations: readonly Declaration[] = [...model.declarations.values()],
): Set<string> {
  const unproven = new Set<string>()
  const bounded = new Set(declarations.filter(hasBounds).map(({ id }) => id))
  if (bounded.size === 0) return unproven

  const lenses = { output: createLens(model, options, 'output'), input: createLens(model, options, 'input') }
  const check = (uses: readonly Use[], owner?: string): void => {
    for (const { view, reference } of uses) {
      if (!bounded.has(reference.id) || unproven.has(reference.id)) continue
      if (!meetsBounds(reference, lenses[view], owner)) unproven.add(reference.id)
    }
  }
  for (const id of bounded) {
    if (VIEWS.some((view) => lenses[view].eagerCycles.through(id).size > 0)) unproven.add(id)
    check(VIEWS.map((view) => ({ view, reference: ref(id) })))
  }
  for (const declaration of declarations) check(usesIn(declaration), declaration.id)
  for (const route of model.routes) check(usesIn(route))
  // A parameter that lost its bound proves nothing where it is passed on. The set grows under this loop.
  for (const id of unproven) check(usesIn(lenses.output.declaration(id)))
  return unproven
}
