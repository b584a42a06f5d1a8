/** Libraries that dump a dataclass in their own way. A class that asks for one is taken to be dumped by it. */

import { isVariable } from '../declare/aliases.js'
import { partsOf } from '../declare/annotations.js'
import type { Entity } from '../declare/entities.js'
import { kindOf } from '../declare/kinds.js'
import type { Context, Override, RecordRules } from '../declare/library.js'
import { type Draft, annotatedMembers } from '../declare/records.js'
import type { Class, Member } from '../interpret/classes.js'
import { quietly } from '../interpret/program.js'
import type { Term } from '../interpret/terms.js'
import { is, nameOf } from '../interpret/values.js'
import { alongDescent, specIn } from './initialisers.js'
import type { Config } from './pydantic/config.js'
import { FOREIGN_CONFIGS } from './pydantic/effects.js'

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

const CONFIGS = new Map<Dumper, Config>()

/** What carries a dumper into the plain dataclasses and TypedDicts inside a class. */
function configFor(dumper: Dumper): Config {
  const config = CONFIGS.get(dumper) ?? new Map()
  CONFIGS.set(dumper, config)
  FOREIGN_CONFIGS.add(config)
  return config
}

/** Whether a plain class inside this one may be dumped otherwise than it would be alone. */
function changesPlainClasses(holder: Class, { overrides }: Dumper): boolean {
  const met = new Set<Entity>([holder])
  for (const entity of met) {
    const members = isVariable(entity) ? [] : alongDescent(entity, annotatedMembers)
    const terms = isVariable(entity) ? [entity.value] : members.flatMap(({ annotation }) => annotation ?? [])
    const parts = quietly(holder, () => terms.flatMap((term) => partsOf(term)))
    const isChanged =
      members.some(({ value }) => specIn(value)?.keywords.has('metadata')) ||
      parts.some((part) => !isVariable(part) && overrides.some(([name]) => name === nameOf(part)))
    if (isChanged && entity !== holder) return true
    for (const part of parts)
      if (isVariable(part) || (is(part, 'class') && kindOf(part).adopts?.(part))) met.add(part)
  }
  return false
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
      if (!dumper) return context
      const config = changesPlainClasses(cls, dumper) ? configFor(dumper) : undefined
      return { ...context, config, overrides: new Map([...context.overrides, ...dumper.overrides]) }
    },
    fields(cls, outer) {
      const rule = usual.fields(cls, outer)
      const dumper = dumperOf(cls) ?? [...CONFIGS].find(([, config]) => config === outer.config)?.[0]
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
