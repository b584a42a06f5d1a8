/** The properties that `computed_field` puts on the wire. */

import type { Field, Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { deprecationIn } from '../../declare/docs.js'
import type { Context } from '../../declare/library.js'
import { basicField } from '../../declare/records.js'
import type { Member } from '../../resolve/bodies.js'
import type { Call } from '../../resolve/calls.js'
import { type Class, inherited } from '../../resolve/classes.js'
import { termFor } from '../../resolve/scopes.js'
import { type FunctionSymbol, pathOf } from '../../resolve/symbols.js'
import { aliaserOf, namingConfig } from './aliases.js'
import { applySettings } from './field-info.js'
import { decoratorsOf, hookedType } from './hooks.js'
import { returnType } from './returns.js'

const computing = (method: FunctionSymbol): Call | undefined =>
  decoratorsOf(method).find(({ name }) => name === 'pydantic.computed_field')

const NO_CALLS: ReadonlyMap<string, Call> = new Map()

/** The `computed_field` decorators of a class and its bases, by the name of the property. */
const computedCalls: (cls: Class) => ReadonlyMap<string, Call> = inherited(
  NO_CALLS,
  ({ methods }) => methods.length > 0,
  (cls) => {
    const own = cls.methods.flatMap((method): [string, Call][] => {
      const call = computing(method)
      return call ? [[method.name, call]] : []
    })
    const above = cls.parents.map(computedCalls)
    if (own.length === 0 && above.length < 2) return above[0] ?? NO_CALLS
    return new Map([...above.toReversed().flatMap((calls) => [...calls]), ...own])
  },
)

/** A property that overrides a computed field is sent in its place, even without the decorator. */
export function computedMembers(owner: Class): Member[] {
  return (
    owner.methods
      // A setter has the same name, and comes later.
      .filter(
        ({ name }, index, all) =>
          computedCalls(owner).has(name) && all.findIndex((each) => each.name === name) === index,
      )
      .map((method) => ({
        name: method.name,
        node: method.node,
        scope: method.scope,
        annotation: undefined,
        value: undefined,
        doc: method.node.doc,
        method,
        owner,
      }))
  )
}

export function computedField(member: Member, method: FunctionSymbol, cls: Class, context: Context): Field {
  const decorators = decoratorsOf(method)
  const settings = new Map(computedCalls(member.owner).get(member.name)?.keywords)
  const alias = settings.get('alias')
  if (alias) settings.set('serialization_alias', alias)
  const returns = settings.get('return_type')
  const own = (): Type =>
    returns ? convert(returns, context) : returnType(termFor(method), pathOf(method), context)
  const field = basicField(member, hookedType(member.name, cls, own, context), false, context)
  field.readonly = true
  field.deprecated = deprecationIn(decorators)
  return applySettings(
    field,
    settings,
    aliaserOf(namingConfig(settings, member.owner, cls, context), context.view),
    context,
  )
}
