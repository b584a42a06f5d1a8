/** The questions that Ninja asks of an annotation, which it answers by the outermost form alone. */

import { peel } from '../../declare/annotations.js'
import { externalName } from '../../declare/values.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { type Site, type Slot, type Subscripted, is, known } from '../../interpret/values.js'

/** `name[args]`. */
export const generic = (name: string, args: readonly Slot[], at: Site): Subscripted => ({
  kind: 'subscripted',
  origin: termAt(at, known(name)),
  args: args.map((each) => termAt(at, each)),
})

/** The members of a union, or else the annotation itself. One in `Annotated` stays whole. */
export function choicesIn(annotation: Term, depth = 0): Term[] {
  const { core, metadata } = peel(annotation)
  if (metadata.length > 0 || depth > 8) return [annotation]
  const value = force(core)
  const head = is(value, 'subscripted') && externalName(value.origin)
  const members = is(value, 'union')
    ? value.members
    : head === 'typing.Union' || head === 'typing.Optional'
      ? [...(value as Subscripted).args, ...(head === 'typing.Optional' ? [termAt(core, null)] : [])]
      : undefined
  return members?.flatMap((each) => choicesIn(each, depth + 1)) ?? [core]
}

const COLLECTION = /^(builtins\.(list|set|tuple)|typing\.(List|Set|Tuple))$/

/** The type arguments of a list, set or tuple, if the annotation is or may be one. */
export function collectionIn(annotation: Term): readonly Term[] | undefined {
  for (const value of choicesIn(annotation).map(force)) {
    const head = is(value, 'subscripted') ? force(value.origin) : value
    const names = is(head, 'class') ? [...head.externals] : [externalName(head) ?? '']
    if (names.some((name) => COLLECTION.test(name))) return is(value, 'subscripted') ? value.args : []
  }
  return undefined
}
