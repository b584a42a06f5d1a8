/** Collects the roots and all that they refer to. After an edit it looks at batches of modules, not at each type. */

import type { Declaration, Placement, Reading } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import { declare } from './declare/declarations.js'
import { type Entity, idOf } from './declare/entities.js'
import { type Offer, offerOf } from './declare/select.js'
import type { Module } from './interpret/module.js'
import { Program, positionOf } from './interpret/program.js'
import { type Batch, memo } from './query/memo.js'
import { mayMention } from './syntax/index.js'

/** The roots that a batch of modules brings. */
interface Share {
  readonly ids: readonly string[]
  readonly declarations: readonly Declaration[]
  readonly needs: readonly Entity[]
  readonly inputNeeds: readonly Entity[]
  readonly placements: readonly Placement[]
}

const sharing = (pick: (offer: Offer) => readonly Entity[]): ((batch: Batch<Module>) => Share) =>
  memo(({ items: batch }: Batch<Module>) => {
    const declarations: Declaration[] = []
    const needs = new Set<Entity>()
    const inputNeeds: Entity[] = []
    const placements: Placement[] = []
    const take = (entity: Entity): void => {
      const declared = declare(entity)
      declarations.push(declared.declaration)
      declared.needs.forEach((need) => needs.add(need))
      declared.inputNeeds.forEach((need) => inputNeeds.push(need))
    }
    for (const module of batch) {
      const offer = offerOf(module)
      pick(offer).forEach(take)
      offer.constants.forEach(take)
      for (const { entity, file } of offer.marks) if (file) placements.push({ id: idOf(entity), file })
    }
    return { ids: declarations.map(({ id }) => id), declarations, needs: [...needs], inputNeeds, placements }
  })

const SHARES = { all: sharing(({ all }) => all), marked: sharing(({ marked }) => marked) }
const markedIn = memo(({ items }: Batch<Module>) => items.flatMap((module) => offerOf(module).marked))

const mentionsMarks = memo(({ items }: Batch<Module>) =>
  items.some(({ summary, program }) => mayMention(summary, program.rules.marking)),
)

function sharesOf({ batches, options: { select, app, constants }, queries }: Program): Share[] {
  if (app && select === 'auto') {
    // To ask each class whether it is marked, all would have to be made.
    const wantsValues = typeof constants !== 'object' || constants.length > 0
    return wantsValues || batches.some(mentionsMarks) ? batches.map(SHARES.marked) : []
  }
  const first = select === 'auto' ? batches.map(markedIn).find((each) => each[0])?.[0] : undefined
  if (first) {
    const message =
      "Only marked types, and what they refer to, are exported. Set select: 'all' to export every data type."
    queries.report({ severity: 'info', code: 'marked-selection', message, position: positionOf(first) })
  }
  return batches.map(SHARES[select === 'marked' || first ? 'marked' : 'all'])
}

/** `flatMap`, which in Node 20 is many times slower. */
const joined = <Item>(shares: readonly Share[], pick: (share: Share) => readonly Item[]): Item[] =>
  ([] as Item[]).concat(...shares.map(pick))

/** A choice of roots, which most edits leave as it is. */
function createRoots(ids: readonly string[]) {
  const set: ReadonlySet<string> = new Set(ids)
  const outside = new WeakMap<Share, Entity[]>()
  return {
    set,
    are: (others: readonly string[]) =>
      others.length === ids.length && others.every((id, index) => id === ids[index]),
    /** What a share needs that is no root. */
    beyond: (share: Share): readonly Entity[] => {
      let needs = outside.get(share)
      if (!needs) outside.set(share, (needs = share.needs.filter((need) => !set.has(idOf(need)))))
      return needs
    },
  }
}

/** A part of an inferred type that cannot be worked out is just `unknown`, and no other problem there fails a build. */
const softened = (diagnostic: Diagnostic): Diagnostic | undefined =>
  /^(unsupported-type|unresolved-name|runtime-fields|missing-package)$/.test(diagnostic.code)
    ? undefined
    : { ...diagnostic, severity: 'info' }

/** `wanted` and `inferred` are taken too, for the routes. */
export type Gather = (
  wanted: readonly Entity[],
  inferred: readonly Entity[],
) => Required<Pick<Reading, 'declarations' | 'roots' | 'secondary' | 'inferred' | 'placements'>>

export function createGather(program: Program): Gather {
  let roots = createRoots([])
  return (wanted, inferred) => {
    const shares = sharesOf(program)
    const ids = joined(shares, (share) => share.ids)
    if (!roots.are(ids)) roots = createRoots(ids)
    // What the routes of an entry point use is exported for its own sake.
    const served = program.options.app && program.options.select === 'auto' ? wanted : []

    const others = new Map<string, Declaration>()
    const later = [...joined(shares, (share) => share.inputNeeds), ...wanted]
    const take = (entities: readonly Entity[], putOff?: Entity[]): void => {
      const reached = new Set(entities)
      for (const entity of reached) {
        const id = idOf(entity)
        if (roots.set.has(id) || others.has(id)) continue
        const { declaration, needs, inputNeeds } = declare(entity)
        others.set(id, declaration)
        for (const need of needs) reached.add(need)
        for (const need of inputNeeds) {
          if (putOff) putOff.push(need)
          else reached.add(need)
        }
      }
    }
    take([...joined(shares, roots.beyond), ...served], later)
    const referred = others.size
    take(later)
    const declared = others.size
    program.queries.reportingAs(() => take(inferred), softened)
    const own = joined(shares, (share) => share.declarations)
    // Two modules can mark the same class.
    const distinct =
      own.length === roots.set.size ? own : [...new Map(own.map((each) => [each.id, each])).values()]
    return {
      declarations: distinct.concat([...others.values()]),
      roots: served.length > 0 ? new Set([...roots.set, ...served.map(idOf)]) : roots.set,
      secondary: new Set([...others.keys()].slice(referred)),
      inferred: new Set([...others.keys()].slice(declared)),
      placements: joined(shares, (share) => share.placements),
    }
  }
}
