/** Libraries that dump a dataclass in their own way. A class that asks for one is taken to be dumped by it. */

import type { Context, Override, RecordRules } from '../declare/library.js'
import type { Draft } from '../declare/records.js'
import type { Class, Member } from '../interpret/classes.js'
import type { Term } from '../interpret/terms.js'
import { specIn } from './initialisers.js'

export interface Dumper {
  dumps(cls: Class): boolean
  /** The types that it sends in another way than Pydantic does. */
  readonly overrides: readonly (readonly [name: string, override: Override])[]
  /** `metadata` is that of the member's `dataclasses.field`. `undefined` leaves the field off the wire. */
  adjust(
    field: Draft,
    member: Member,
    metadata: Term | undefined,
    cls: Class,
    context: Context,
  ): Draft | undefined
}

/** The usual rules, with what the dumper of a class changes. */
export function withDumpers(usual: RecordRules, dumperOf: (cls: Class) => Dumper | undefined): RecordRules {
  return {
    ...usual,
    // Their settings belong to the class, and reach the fields that it inherits.
    inheritsAlike: (cls, base) => !dumperOf(cls) && (usual.inheritsAlike?.(cls, base) ?? true),
    context(cls, outer) {
      const context = usual.context?.(cls, outer) ?? outer
      const dumper = dumperOf(cls)
      return dumper
        ? { ...context, overrides: new Map([...context.overrides, ...dumper.overrides]) }
        : context
    },
    fields(cls, outer) {
      const rule = usual.fields(cls, outer)
      const dumper = dumperOf(cls)
      if (!dumper) return rule
      return (member, context, shadowed) => {
        const field = rule(member, context, shadowed)
        return (
          field &&
          dumper.adjust({ ...field }, member, specIn(member.value)?.keywords.get('metadata'), cls, context)
        )
      }
    },
  }
}
