/** Dataclasses in a request. They check nothing, so an object holds what it was given. */

import { UNKNOWN } from '../../model/build.js'
import { peel } from '../declare/annotations.js'
import type { RequestRules } from '../declare/library.js'
import { anyObject, aside, declaredType, valueOfAnnotation } from '../infer/annotations.js'
import { mayAddFields } from '../infer/heirs.js'
import { AS_HELD, ORIGINS, type Origin } from '../infer/wire-types.js'
import { attributeOf } from '../interpret/attributes.js'
import type { Class } from '../interpret/classes.js'
import { dictOf, sequenceOf } from '../interpret/heap.js'
import { programOf } from '../interpret/program.js'
import { lazily } from '../interpret/requests.js'
import { force } from '../interpret/terms.js'
import { choice, isBlank, many, optionsOf, present, unknown } from '../interpret/unknown.js'
import { mapItems } from '../interpret/iteration.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isSequence,
  nameOf,
} from '../interpret/values.js'
import type { InitField } from './initialisers.js'

export function dataclassRequests(
  dataclassOf: (value: Value) => Class | undefined,
  fieldsOf: (cls: Class) => readonly InitField[],
): RequestRules {
  const originOf = (self: Instance, cls: Class): Origin => ({
    type: declaredType(cls, self.any?.typeArguments),
    form: AS_HELD,
  })

  function fieldsAsDict(self: Instance, cls: Class, at: Site, change: (part: Slot) => Slot): Slot {
    const isKept = ({ member: { annotation } }: InitField): boolean =>
      !annotation || !aside(at, () => peel(annotation)).qualifiers.has('InitVar')
    const entries = fieldsOf(cls)
      .filter(isKept)
      .map(({ member: { name, annotation } }) => {
        const get = (): Slot => {
          const held = optionsOf(attributeOf(self, name, at) ?? null)
          return change(
            choice(
              held.map((each) => (isBlank(each) ? valueOfAnnotation(annotation, at) : each)),
              unknown(at),
            ),
          )
        }
        // One that stands for any object may hold another of its class, and so on without end.
        return [name, self.any ? lazily(at, get) : get()] as const
      })
    const gap = !self.any?.exact && self.any && mayAddFields(cls) ? many(unknown(at), unknown(at)) : undefined
    const dict = dictOf(at, gap ? [[gap, gap], ...entries] : entries)
    if (!gap) ORIGINS.set(dict, originOf(self, cls))
    return dict
  }

  /** `asdict` copies all the way down. */
  function copied(slot: Slot, at: Site, depth = 0): Slot {
    programOf(at).budget.spend()
    const inner = (part: Slot): Slot => (depth > 8 ? unknown(at) : copied(part, at, depth + 1))
    const value = force(slot)
    if (is(value, 'unknown')) {
      if (value.absent) return mapItems([value], inner)[0] ?? value
      return value.options ? choice(optionsOf(value).map(inner), value) : value
    }
    if (isSequence(value)) return sequenceOf(value.kind, value.items.map(inner), at)
    if (is(value, 'dict'))
      return dictOf(
        at,
        [...value.entries.values()].map(([key, item]) => [key, inner(item)]),
      )
    const cls = is(value, 'instance') ? dataclassOf(value) : undefined
    return cls && is(value, 'instance') ? fieldsAsDict(value, cls, at, inner) : value
  }

  return {
    call(callee, site) {
      // Pydantic's dataclasses convert what they are given.
      if (
        is(callee, 'class') &&
        callee.decorators.some((each) => each.name?.startsWith('pydantic.')) &&
        dataclassOf(callee)
      )
        return anyObject(callee, site, { exact: true })
      const [name, self] = [nameOf(callee), site.args[0] ?? null]
      if (name === 'dataclasses.asdict') return site.keywords.size > 0 ? unknown(site) : copied(self, site)
      const value = name === 'dataclasses.replace' ? force(self) : undefined
      if (!is(value, 'instance') || !value.any || value.cls.kind !== 'class') return undefined
      const assigned = [
        ...value.any.assigned,
        ...[...site.keywords].map(([key, term]) => [key, present(term)] as const),
      ]
      return anyObject(value.cls, site, { ...value.any, assigned })
    },
    json(self, encode, at) {
      const cls = dataclassOf(self)
      if (!cls || cls.lostBase) return cls && UNKNOWN
      const dict = lazily(at, () => fieldsAsDict(self, cls, at, (part) => part))
      if (self.any?.assigned.length === 0 && self.keywords.size === 0) ORIGINS.set(dict, originOf(self, cls))
      return encode(dict)
    },
  }
}
