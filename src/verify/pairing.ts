/** Decides which object of one union stands for which of another. */

import type { ObjectType, Type } from '../model/types.js'
import type { Member, Side } from './sides.js'

export type ObjectMember = Member & { readonly type: ObjectType }

/** The same for two objects that differ at most in types other than literals. */
interface Outline {
  readonly member: ObjectMember
  readonly keys: ReadonlySet<string>
  /** `key=value` for each field that holds a single literal. */
  readonly tags: ReadonlySet<string>
}

function outline(member: ObjectMember, side: Side): Outline {
  const tagOf = (type: Type): unknown[] => {
    const [only, other] = side(type)
    return only?.type.kind === 'literal' && !other ? [only.type.value] : []
  }
  const { fields } = member.type
  return {
    member,
    keys: new Set(fields.map(({ key }) => key)),
    tags: new Set(
      fields.flatMap(({ key, type }) => tagOf(type).map((value) => JSON.stringify([key, value]))),
    ),
  }
}

/** From 0 for nothing in common to 1 for the same items. */
function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((item) => b.has(item)).length
  return a.size + b.size === 0 ? 1 : shared / (a.size + b.size - shared)
}

/** A component's name may have its module before the class, and arguments or a view after it. */
export const isNamedAfter = (component = '', name?: string): boolean =>
  name !== undefined && `__${component.replace(/-\w+$/, '')}_`.includes(`__${name}_`)

/** Pairs the most alike first. One that is left over also pairs with any that has the same keys and tags. */
export function pairObjects(
  ours: readonly ObjectMember[],
  theirs: readonly ObjectMember[],
  sides: { readonly ours: Side; readonly theirs: Side },
): [ObjectMember, ObjectMember][] {
  const others = theirs.map((member) => outline(member, sides.theirs))
  const candidates = ours
    .map((member) => outline(member, sides.ours))
    .flatMap((a) =>
      others.map((b) => {
        const likeness = overlap(a.keys, b.keys) + overlap(a.tags, b.tags)
        return { a, b, likeness, score: likeness + Number(isNamedAfter(b.member.name, a.member.name)) }
      }),
    )
    .sort((first, second) => second.score - first.score)
  const paired = new Set<Outline>()
  const pairs: [ObjectMember, ObjectMember][] = []
  const take = ({ a, b }: { a: Outline; b: Outline }): void => {
    paired.add(a).add(b)
    pairs.push([a.member, b.member])
  }
  for (const each of candidates) if (!paired.has(each.a) && !paired.has(each.b)) take(each)
  for (const each of candidates)
    if (each.likeness === 2 && !(paired.has(each.a) && paired.has(each.b))) take(each)
  return pairs
}
