/** Follows a field's `source` through a model, to tell what lies there and whether anything always does. */

import { BOOLEAN, INTEGER, STRING } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { isVariable } from '../../declare/aliases.js'
import { partsOf } from '../../declare/annotations.js'
import { attributeOf } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { type Class, aheadOfLibraries, findMember } from '../../interpret/classes.js'
import { returnsOf } from '../../interpret/functions.js'
import { force } from '../../interpret/terms.js'
import { type Func, type Instance, type Site, type Slot, is, nameOf } from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import { modelAt } from '../django/apps.js'
import { displayedBy, ofModel } from '../django/model-objects.js'
import { type Model, type ModelField, describeModel, fieldNamed, targetOf } from '../django/models.js'
import { rowOf } from '../django/querysets.js'
import { reverseRelations } from '../django/relations.js'

export interface Source {
  /** The model of the object or objects that lie there. */
  readonly model?: Model | undefined
  readonly many?: boolean
  readonly field?: ModelField | undefined
  /** The property or method that gives the value, and the model that has it. */
  readonly getter?: { readonly fn: Func; readonly owner: Model } | undefined
  /** Any other value of which something is known. */
  readonly type?: Type | undefined
  readonly value?: Slot | undefined
  /** Whether the value may be `None`, if the model tells. */
  readonly null?: boolean | undefined
  /** It lies behind a relation that may be `None`, or the model has no such attribute. */
  readonly mayLack?: boolean
  /** It lies behind a row that may not exist, which gives `null`. */
  readonly mayNotExist?: boolean
  /** The field's own code may leave the key out. */
  readonly maySkip?: boolean
}

/** The function behind a decorator that cannot be followed. */
export function functionIn(slot: Slot | undefined): Func | undefined {
  const value = force(slot)
  const inner = is(value, 'unknown') ? force(value.wraps) : is(value, 'method') ? value.fn : value
  return is(inner, 'function') ? inner : undefined
}

/** The backend's overrides of a method, nearest first. */
export const overridesOf = ({ cls }: Pick<Instance, 'cls'>, name: string): Func[] =>
  (cls.kind === 'class' ? aheadOfLibraries(cls) : []).flatMap(
    ({ members }) => functionIn(members.get(name)?.value) ?? [],
  )

/** A serializer that stands for another, as `self.parent.parent.__class__(value).data` does, is nothing on its own. */
export const usesParent = (cls: Class): boolean =>
  overridesOf({ cls }, 'to_representation').some(
    ({ node, scope }) =>
      node.kind === 'function' && mayMention(scope.module.summary, /\bparent(\.__class__|\)\s*\()/, node),
  )

export function callGetter({ fn, owner }: NonNullable<Source['getter']>, at: Site): Slot {
  return invoke(
    fn,
    fn.role === 'staticmethod' ? [] : [fn.role === 'classmethod' ? owner : rowOf(owner, at)],
    at,
  )
}

function fromGetter(fn: Func, owner: Model): Source {
  const returns = returnsOf(fn)
  const parts = (returns ? partsOf(returns) : []).map((part) => (isVariable(part) ? force(part.value) : part))
  const isOptional = parts.some((part) => part === null || nameOf(part) === 'typing.Optional')
  const [model] = parts.flatMap((part) =>
    part === null || nameOf(part) === 'typing.Optional' ? [] : [modelAt(part)],
  )
  return { getter: { fn, owner }, model, null: returns && isOptional }
}

function inModel(model: Model, name: string, at: Site): Source {
  const field = fieldNamed(model, name, at)
  if (field) {
    const isObject = field.relation && field.name === name
    return {
      field,
      null: field.null,
      model: isObject ? targetOf(field) : undefined,
      many: field.relation === 'many',
    }
  }
  const member = model.kind === 'class' ? findMember(model, name) : undefined
  const fn = functionIn(member?.value)
  if (fn) return fromGetter(fn, model)
  if (member) return { value: member.value }
  const shown = displayedBy(model, name, at)
  if (shown) return { type: STRING, null: shown.null }
  const [reverse] = reverseRelations(model, at, name)
  if (reverse) return { model: reverse.model, many: reverse.many, null: false, mayNotExist: !reverse.many }
  if (name === '__str__') return { type: STRING, null: false }
  if (describeModel(model, at).open) return {}
  return ofModel(model, name, at) === undefined
    ? { mayLack: true }
    : { value: attributeOf(rowOf(model, at), name, at) }
}

const OF_MANAGERS = new Map([
  ['count', INTEGER],
  ['exists', BOOLEAN],
])

function step(from: Source, name: string, at: Site): Source {
  if (from.many) {
    if (/^(first|last)$/.test(name)) return { model: from.model, null: true }
    return name === 'all'
      ? from
      : { type: OF_MANAGERS.get(name), null: OF_MANAGERS.has(name) ? false : undefined }
  }
  if (from.model) return inModel(from.model, name, at)
  const line = from.field?.line ?? []
  if (line.includes('JSONField') || line.includes('HStoreField')) return { mayLack: true }
  if (line.includes('FileField'))
    return { type: name === 'size' ? INTEGER : STRING, null: name === 'name' && from.null }
  return {}
}

/** Without a model nothing is known. */
export function sourceOf(model: Model | undefined, path: string, at: Site): Source {
  let source: Source = { model }
  for (const name of path === '*' ? [] : path.split('.')) {
    const next = step(source, name, at)
    const isFile = source.field?.line.includes('FileField')
    source = {
      ...next,
      mayLack: !!(next.mayLack || source.mayLack || (source.null && !isFile)),
      mayNotExist: !!(next.mayNotExist || source.mayNotExist),
    }
  }
  return source
}
