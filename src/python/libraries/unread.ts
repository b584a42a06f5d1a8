/** Frameworks and serializers that are not read. Source that uses one would else give too little in silence. */

import type { Diagnostic } from '../../model/diagnostics.js'
import type { Module } from '../interpret/module.js'
import { type Program, positionOf } from '../interpret/program.js'
import { type Batch, memo } from '../query/memo.js'

const UNREAD = new Map([
  ['flask', 'The routes of Flask'],
  ['quart', 'The routes of Quart'],
  ['sanic', 'The routes of Sanic'],
  ['falcon', 'The routes of Falcon'],
  ['litestar', 'The routes and DTOs of Litestar'],
  ['ninja_extra', 'The controllers of Django Ninja Extra'],
  ['marshmallow', 'The schemas of marshmallow'],
  ['tortoise', 'The models of Tortoise, and those made from them,'],
])

const usesIn = memo(({ items }: Batch<Module>) =>
  items.flatMap(({ summary, scope }) =>
    summary.body.flatMap((node) => {
      const dotted =
        node.kind === 'from' && node.level === 0
          ? node.module
          : node.kind === 'import'
            ? node.names[0]?.name
            : undefined
      const what = dotted && UNREAD.get(dotted.split('.', 1)[0] ?? '')
      return what ? [{ what, place: { node, scope } }] : []
    }),
  ),
)

/** One notice for each, at its first import. */
export function unreadLibraries({ batches }: Program): Diagnostic[] {
  const first = new Map(
    batches
      .flatMap(usesIn)
      .toReversed()
      .map(({ what, place }) => [what, place]),
  )
  return [...first].map(([what, place]) => ({
    severity: 'info',
    code: 'unread-library',
    message: `${what} are not read, so the output lacks them.`,
    position: positionOf(place),
  }))
}
