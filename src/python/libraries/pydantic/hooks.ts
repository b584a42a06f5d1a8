/** The decorated methods that change what a Pydantic class sends or accepts. */

import { UNKNOWN, membersOf, sameType, union } from '../../../model/build.js'
import type { Shape } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { hasMethods, inherited, pathOf } from '../../declare/entities.js'
import { variablesAlong } from '../../declare/generics.js'
import type { Context } from '../../declare/library.js'
import { flatFields } from '../../declare/records.js'
import { textOf } from '../../declare/values.js'
import { Class, type Member } from '../../interpret/classes.js'
import { Term, force, peek } from '../../interpret/terms.js'
import { type Func, type Instance, is } from '../../interpret/values.js'
import type { FunctionStatement } from '../../syntax/summary.js'
import { editedFields } from './edited-dumps.js'
import { configuredContext, extraOf } from './effects.js'
import { serialized, validated } from './metadata.js'
import { knownReturnType, returnType, warnOfUntyped } from './returns.js'

export interface Hook {
  readonly call: Instance
  /** The function, and the name under which the class holds it. */
  readonly fn: Term
  readonly name: string
  readonly owner: Class
}

/** The members that went through a decorator, with the functions that they are. */
export function decoratedMethods({ members }: Class): [Member, Func][] {
  return [...members.values()].flatMap((member): [Member, Func][] => {
    if (
      member.form ||
      (member.defined &&
        !(member.node as Partial<FunctionStatement>).decorators?.length &&
        'body' in member.node)
    )
      return []
    // `_dates = field_serializer("start", "end")(as_text)` is how one function serves many classes.
    const { value } = member
    const fn =
      member.defined ||
      (value?.node.kind === 'call' && value.node.callee.kind === 'call') ||
      (value && is(peek(value), 'function'))
        ? force(value)
        : undefined
    return is(fn, 'function') && fn.decorators.length > 0 ? [[member, fn]] : []
  })
}

function changesWire({ name, keywords }: Instance): boolean {
  if (name === 'pydantic.field_validator')
    return keywords.has('json_schema_input_type') || textOf(keywords.get('mode')) === 'plain'
  return name === 'pydantic.field_serializer' || name === 'pydantic.model_serializer'
}

const describe = ({ owner, name }: Hook): string => `the serializer ${pathOf(owner)}.${name}`

const NO_HOOKS: readonly Hook[] = []

/** Inherited ones first. It is the very list of the base when a class changes nothing. */
export const hooksOf: (cls: Class) => readonly Hook[] = inherited(
  NO_HOOKS,
  (cls) =>
    hasMethods(cls) ||
    cls.attributes.some(
      ({ form, value }) =>
        !form && (!cls.plain || (value?.node.kind === 'call' && value.node.callee.kind === 'call')),
    ),
  (cls) => {
    const above = cls.parents.map(hooksOf).filter((hooks) => hooks.length > 0)
    const decorated = new Map(
      decoratedMethods(cls).map(([{ name }, fn]) => [name, fn.decorators.find(changesWire)]),
    )
    const hooks = new Map(above.toReversed().flatMap((list) => list.map((hook) => [hook.name, hook])))
    const own = [...cls.members.values()].flatMap((member): Hook[] => {
      // A method that overrides a serializer takes its place, even without the decorator.
      const call = decorated.get(member.name) ?? (member.defined && hooks.get(member.name)?.call)
      return call && member.value ? [{ call, fn: member.value, name: member.name, owner: cls }] : []
    })
    for (const hook of own) {
      hooks.delete(hook.name)
      hooks.set(hook.name, hook)
    }
    return own.length > 0 || above.length > 1 ? [...hooks.values()] : (above[0] ?? NO_HOOKS)
  },
)

function hookContext({ owner }: Hook, cls: Class, context: Context): Context {
  return owner === cls
    ? context
    : { ...context, variables: variablesAlong(cls, context).get(owner) ?? context.variables }
}

/** The type of a field once its serializer or validator has had its say. */
export function hookedType(name: string, cls: Class, inner: () => Type, context: Context): Type {
  const wanted = context.view === 'output' ? 'pydantic.field_serializer' : 'pydantic.field_validator'
  const hook = hooksOf(cls).findLast(
    ({ call }) => call.name === wanted && call.args.some((arg) => [name, '*'].includes(textOf(arg) ?? '')),
  )
  if (!hook) return inner()
  const { keywords } = hook.call
  if (context.view === 'input') {
    return validated(
      textOf(keywords.get('mode')) === 'plain',
      keywords.get('json_schema_input_type'),
      inner,
      context,
    )
  }
  const settings = {
    returns: keywords.get('return_type'),
    whenUsed: keywords.get('when_used'),
    wraps: textOf(keywords.get('mode')) === 'wrap',
  }
  return serialized(hook.fn, describe(hook), settings, inner, context)
}

/** What a `model_serializer` sends in place of the fields. */
export function modelSerializerShape(cls: Class, outer: Context): Shape | undefined {
  const hook =
    outer.view === 'output' && hooksOf(cls).findLast(({ call }) => call.name === 'pydantic.model_serializer')
  if (!hook) return undefined
  const context = hookContext(hook, cls, configuredContext(cls, 2, outer))
  const { keywords } = hook.call
  const what = describe(hook)
  const returns = keywords.get('return_type')
  if (returns) return { kind: 'alias', type: convert(returns, context) }
  if (textOf(keywords.get('mode')) !== 'wrap')
    return { kind: 'alias', type: returnType(hook.fn, what, context) }
  const type = knownReturnType(hook.fn, context, {
    type: () => context.self ?? UNKNOWN,
    wraps: true,
    isSelf: true,
  })
  if (type?.kind === 'unknown') warnOfUntyped(hook.fn, what)
  // One that wraps and names no other type adjusts the usual dump, which is Pydantic's reading too.
  const isUsual = (each: Type): boolean => !!context.self && sameType(each, context.self)
  if (type && isUsual(type)) return undefined
  if (type && !membersOf(type).some(isUsual)) return { kind: 'alias', type }
  const extra = extraOf(cls, outer)
  const fields = editedFields(hook.fn, cls, outer)
  if (fields) return { kind: 'object', bases: [], fields, extra }
  if (type) {
    // The usual dump is one of several answers, and an alias cannot have itself as a member.
    const usual: Type = { kind: 'object', fields: flatFields(cls, outer), extra }
    return { kind: 'alias', type: union(membersOf(type).map((each) => (isUsual(each) ? usual : each))) }
  }
  warnOfUntyped(hook.fn, what, 'the fields are typed as if it changed nothing')
  return undefined
}
