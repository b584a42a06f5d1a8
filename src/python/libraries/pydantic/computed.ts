/** The properties that `computed_field` puts on the wire. */

import type { Field, Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { deprecationIn } from '../../declare/docs.js'
import { hasMethods, inherited, pathOf } from '../../declare/entities.js'
import type { Context } from '../../declare/library.js'
import { basicField } from '../../declare/records.js'
import { Class, type Member } from '../../interpret/classes.js'
import { force, termAt } from '../../interpret/terms.js'
import { type Func, type Instance, is } from '../../interpret/values.js'
import { aliaserOf, namingConfig } from './aliases.js'
import { applySettings } from './field-info.js'
import { decoratedMethods, hookedType } from './hooks.js'
import { returnType } from './returns.js'

const computing = ({ decorators }: Func): Instance | undefined =>
  decorators.find(({ name }) => name === 'pydantic.computed_field')

const NO_CALLS: ReadonlyMap<string, Instance> = new Map()

/** The `computed_field` decorators of a class and its bases, by the name of the property. */
const computedCalls: (cls: Class) => ReadonlyMap<string, Instance> = inherited(
  NO_CALLS,
  hasMethods,
  (cls) => {
    const own = decoratedMethods(cls).flatMap(([{ name }, method]): [string, Instance][] => {
      const call = computing(method)
      return call ? [[name, call]] : []
    })
    const above = cls.parents.map(computedCalls)
    if (own.length === 0 && above.length < 2) return above[0] ?? NO_CALLS
    return new Map([...above.toReversed().flatMap((calls) => [...calls]), ...own])
  },
)

/** A property that overrides a computed field is sent in its place, even without the decorator. */
export function computedMembers(owner: Class): Member[] {
  return [...computedCalls(owner).keys()]
    .flatMap((name) => {
      const member = owner.members.get(name)
      const method = force(member?.value)
      if (!member || !is(method, 'function')) return []
      const doc = method.node.kind === 'function' ? method.node.doc : undefined
      return [
        {
          name,
          node: method.node,
          scope: member.scope,
          annotation: undefined,
          value: undefined,
          doc,
          method,
          owner,
        },
      ]
    })
    .toSorted((a, b) => a.node.at - b.node.at)
}

export function computedField(member: Member, method: Func, cls: Class, context: Context): Field {
  const settings = new Map(computedCalls(member.owner).get(member.name)?.keywords)
  const alias = settings.get('alias')
  if (alias) settings.set('serialization_alias', alias)
  const returns = settings.get('return_type')
  const own = (): Type =>
    returns ? convert(returns, context) : returnType(termAt(member, method), pathOf(method), context)
  const field = basicField(member, hookedType(member.name, cls, own, context), false, context)
  field.readonly = true
  field.deprecated = deprecationIn(method.decorators)
  return applySettings(
    field,
    settings,
    aliaserOf(namingConfig(settings, member.owner, cls, context), context.view),
    context,
  )
}
