/** The type of a serializer, of a field, or of whatever else a backend gives drf-spectacular for one. */

import { STRING, UNKNOWN, array, map, nullable, sameType, union } from '../../../model/build.js'
import { type View } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { freeContext } from '../../declare/generics.js'
import type { Context } from '../../declare/library.js'
import { call, callWith, invoke } from '../../interpret/calls.js'
import type { Class } from '../../interpret/classes.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { programOf, quietly, warn } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { causeOf, optionsOf, present } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, type Value, is } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { fieldType } from './field-types.js'
import { CUSTOMISED, FIELDS, isField, isKind } from './fields.js'
import { hintedType, rawSchemaType } from './hints.js'
import { may } from './plain-types.js'
import type { Reader } from './returns.js'
import { shapeOfClass, shapeOfObject } from './shapes.js'
import { usesParent } from './sources.js'

/** Whether a value is a serializer's class, or an object of one. */
export const isSerializer = (slot: Slot | undefined): boolean => isKind(force(slot), 'BaseSerializer')

export const readerIn = (context: Context): Reader => ({
  context,
  typeOf: (term) => schemaType(term, context),
})

/** The places of the objects that are being written out. */
const inlining = (): { places: Set<unknown> } => ({ places: new Set() })

/** To a serializer that holds itself, it is unknown, so that its inner levels just go by their name. */
const shapeIn = (view: View): ((cls: Class) => Type) =>
  memo(
    (cls: Class) => {
      const program = programOf(cls)
      const state = program.state(inlining)
      const { places } = state
      state.places = new Set()
      try {
        return shapeOfClass(cls, readerIn(freeContext(program, view)))
      } finally {
        state.places = places
      }
    },
    () => UNKNOWN,
  )

const SHAPES = { output: shapeIn('output'), input: shapeIn('input') }

/** What the declaration of a serializer's class holds. Inference asks for it too. */
export const classShape = (cls: Class, context: Context): Type =>
  cls.anonymous ? shapeOfClass(cls, readerIn(context)) : SHAPES[context.view](cls)

/** An object with arguments of its own, such as `fields=`, is written out in place unless it is like any other. */
function customisedType(self: Instance, cls: Class, named: Type, context: Context): Type {
  const open = context.program.state(inlining).places
  if (open.has(self.node)) {
    warn(
      'cycle',
      self,
      'This serializer contains itself with other arguments, so its inner levels are unknown. Make it a subclass.',
    )
    return UNKNOWN
  }
  open.add(self.node)
  try {
    const type = shapeOfObject(self, readerIn(context))
    const isOutermost = open.size === 1
    return isOutermost &&
      sameType(
        type,
        quietly(cls, () => classShape(cls, context)),
      )
      ? named
      : type
  } finally {
    open.delete(self.node)
  }
}

function alternativesOf(self: Instance, context: Context): Type {
  const given = force(self.keywords.get('serializers')) ?? null
  const listed = force(is(given, 'function') ? invoke(given, [], self) : given)
  const items = is(listed, 'dict') ? pairsOf(listed, self).map(([, item]) => item) : itemsOf(listed, self)
  const isKnown = (item: Slot): boolean =>
    optionsOf(present(item)).every((each) => FIELDS.lineOf(each).length > 0)
  if (!items.every(isKnown)) {
    const problem = 'Cannot list the serializers of this PolymorphicProxySerializer, so it is any object'
    warn('dynamic-value', self, `${problem}. Name them in a list, or give the field a type with typeMap.`)
  }
  const type = items.every(isKnown)
    ? union(items.map((item) => schemaType(termAt(self, present(item)), context)))
    : map(STRING, UNKNOWN)
  return may(self, 'many') ? array(type) : type
}

function objectType(self: Instance, at: Site, context: Context): Type {
  const { cls } = self
  if (isKind(self, 'PolymorphicProxySerializer')) return alternativesOf(self, context)
  if (!isKind(self, 'BaseSerializer') || isKind(self, 'ListSerializer'))
    return fieldType(self, {
      ...readerIn(context),
      name: 'this field',
      at,
      source: {},
      serializer: undefined,
    })
  if (cls.kind === 'external') return shapeOfObject(self, readerIn(context))
  if (usesParent(cls)) return shapeOfObject(self, readerIn(context))
  const named = convert(termAt(at, cls), context)
  return self.keywords.has(CUSTOMISED) ? customisedType(self, cls, named, context) : named
}

function valueAsType(value: Value, term: Term, context: Context): Type {
  if (isField(value)) {
    const type = objectType(value, term, context)
    return may(value, 'allow_null') && !isKind(value, 'BaseSerializer') ? nullable(type) : type
  }
  if (is(value, 'dict')) return rawSchemaType(value, context)
  if (FIELDS.lineOf(value).length > 0 && !(is(value, 'class') && isKind(value, 'BaseSerializer')))
    return valueAsType(force(call(value, callWith(term, []))), term, context)
  return hintedType(termAt(term, value), context)
}

/** For a serializer or a field, as a class or an object; a member of `OpenApiTypes`; a Python type; or a raw schema. */
export function schemaType(term: Term, context: Context): Type {
  const options = optionsOf(term)
  const isOurs = (value: Value): boolean => FIELDS.lineOf(value).length > 0 || is(value, 'dict')
  if (!options.some(isOurs)) return hintedType(term, context)
  const work = (): { type: Type } => ({
    type: union(options.map((value) => valueAsType(value, term, context))),
  })
  const result = context.program.task?.undo ? work() : trial(term, work)
  if (!('kind' in result)) return result.type
  warn('runtime-fields', term, `Cannot work out this type: ${causeOf(result)}. Give it a type with typeMap.`)
  return UNKNOWN
}
