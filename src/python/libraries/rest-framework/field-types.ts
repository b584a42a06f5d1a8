/** What one field of a serializer sends or accepts, short of `null` and of being left out. */

import {
  STRING,
  UNKNOWN,
  array,
  constrain,
  literal,
  map,
  membersOf,
  nullable,
  union,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { qualifiedName } from '../../declare/entities.js'
import { mappedType } from '../../declare/type-map.js'
import { textOf } from '../../declare/values.js'
import { AS_HELD, valueOfType } from '../../infer/wire-types.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { type Class, mro } from '../../interpret/classes.js'
import { writtenParameters } from '../../interpret/functions.js'
import { warn } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { trial } from '../../interpret/tasks.js'
import { force, termAt } from '../../interpret/terms.js'
import { causeOf, doubtOf, optionsOf, unknown } from '../../interpret/unknown.js'
import { type Func, type Instance, type Site, type Slot, type Value, is } from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import { baseFieldOf, columnType, limitsOf, storedType } from '../django/columns.js'
import { flagIn } from '../django/families.js'
import { type Model, fieldBehind } from '../django/models.js'
import { modelBehind, querySetOf, rowOf } from '../django/querysets.js'
import { extendedSchema } from './extensions.js'
import { FIELDS, childOf, hasDefault, isField, isKind } from './fields.js'
import { hintedType, statedIn } from './hints.js'
import { choiceType, may, optionOf, scalarType } from './plain-types.js'
import { type Reader, encoded, returnedType, sentValue, valueType } from './returns.js'
import { send } from './serializers.js'
import { type Source, callGetter, functionIn, overridesOf, sourceOf } from './sources.js'

/** A field in its place. */
export interface Use extends Reader {
  readonly name: string
  readonly at: Site
  readonly source: Source
  readonly serializer: Instance | undefined
}

function unknownField({ name, at }: Pick<Use, 'name' | 'at'>, cause: string): Type {
  warn(
    'runtime-fields',
    at,
    `Cannot work out the type of ${name}: ${cause}. It is unknown until typeMap gives it a type.`,
  )
  return UNKNOWN
}

/** The value at a source, as the encoder sends it when no field converts it. */
function rawType(use: Use, source = use.source): Type {
  const { field, getter, type } = source
  const value = is(source.value, 'native') ? invoke(source.value, [], use.at) : source.value
  if (field?.doubt) return unknownField(use, causeOf(field.doubt))
  if (getter) return returnedType(getter.fn, use, () => callGetter(getter, use.at))
  const found = field
    ? encoded(storedType(field))
    : (type ?? (value === undefined ? UNKNOWN : valueType(value, use.at)))
  if (found.kind !== 'unknown' || field?.line.includes('JSONField')) return found
  return unknownField(
    use,
    field?.relation ? 'the model that it leads to cannot be found' : 'nothing says what its source holds',
  )
}

/** The Python value that a field's own `to_representation` is given. */
function givenValue({ source: { model, many, field, type }, at }: Use): Slot {
  if (model) return many ? querySetOf(model, at) : rowOf(model, at)
  const given = field ? storedType(field) : type
  return given ? valueOfType(given, AS_HELD, at) : unknown(at)
}

const relatedModel = (field: Instance, { source }: Use): Model | undefined =>
  source.model ?? modelBehind(optionOf(field, 'queryset'))

function relatedType(field: Instance, use: Use, path: string | undefined): Type {
  const converter = force(field.keywords.get('pk_field'))
  if (isField(converter)) return fieldType(converter, { ...use, source: {} })
  const model = relatedModel(field, use)
  // `source='author_id'` gives the key itself.
  if (!model && use.source.field && path === 'pk') return rawType(use)
  if (!model || path === undefined) return unknownField(use, 'the model that it leads to cannot be found')
  const source = sourceOf(model, path.replaceAll('__', '.'), use.at)
  const type = rawType(use, source)
  return source.null && use.context.view === 'output' ? nullable(type) : type
}

function itemType(field: Instance, use: Use): Type {
  const child = childOf(field, use.at)
  if (child === undefined) return isKind(field, 'HStoreField') ? nullable(STRING) : UNKNOWN
  const column = use.source.field?.kind === 'ArrayField' ? baseFieldOf(use.source.field) : undefined
  const source = { model: use.source.model, field: column }
  // The child of a list that `many=True` makes has the list's arguments, but no item is `null`.
  const isWrapped =
    use.context.view === 'output'
      ? !/List|Dict|HStore/.test(FIELDS.lineOf(field).join().replace('ListSerializer', ''))
      : isKind(field, 'ManyRelatedField')
  return union(
    optionsOf(child).map((each) => {
      const type = slotType(each, { ...use, source })
      return isField(each) && !isWrapped && may(each, 'allow_null') ? nullable(type) : type
    }),
  )
}

function sized(type: Type, field: Instance, { context }: Use): Type {
  if (context.view === 'output') return type
  return constrain(type, {
    ...(may(field, 'allow_empty', true) ? {} : { minLength: 1 }),
    ...limitsOf(field.keywords),
  })
}

function methodType(field: Instance, use: Use): Type {
  const { serializer, at } = use
  const name = textOf(field.keywords.get('method_name')) ?? `get_${use.name}`
  const method = serializer && attributeOf(serializer, name, at)
  const fn = functionIn(method)
  if (method === undefined || !fn) return unknownField(use, `the method ${name} cannot be followed`)
  const callee = is(force(method), 'unknown') ? (force(method) as { wraps?: Slot }).wraps : method
  return returnedType(fn, use, () => invoke(callee ?? method, [givenValue(use)], at))
}

/** REST Framework has no field for this column, and sends numbers and dates as they are and the rest as text. */
function fallbackType(field: Instance, use: Use): Type {
  const object = force(field.keywords.get('model_field'))
  const column = is(object, 'instance') ? fieldBehind(object) : undefined
  if (column?.line.includes('RangeField')) return STRING
  const type = column ? encoded(columnType(column)) : UNKNOWN
  if (type.kind === 'unknown') return unknownField(use, 'its column is of a custom class')
  return type.kind === 'string' && type.format === 'binary' ? STRING : type
}

/** As if the field's class overrode nothing. `undefined` for a base that converts nothing itself. */
export function ownType(field: Instance, use: Use): Type | undefined {
  const { view } = use.context
  const scalar = scalarType(field, view, use.source.field)
  if (scalar) return scalar
  for (const kind of FIELDS.lineOf(field)) {
    switch (kind) {
      case 'MultipleChoiceField':
        return sized(array(choiceType(field, view, undefined, use.at)), field, use)
      case 'ChoiceField':
        return encoded(choiceType(field, view, use.source.field, use.at))
      case 'ListField':
      case 'ListSerializer':
      case 'ManyRelatedField':
        return sized(array(itemType(field, use)), field, use)
      case 'DictField':
        return sized(map(STRING, itemType(field, use)), field, use)
      case 'PrimaryKeyRelatedField':
        return relatedType(field, use, 'pk')
      case 'SlugRelatedField':
        return relatedType(field, use, textOf(optionOf(field, 'slug_field')))
      case 'SerializerMethodField':
        return methodType(field, use)
      case 'ReadOnlyField': {
        const { getter, field: column, mayLack } = use.source
        // With nothing at its source, it is a constant.
        const preset =
          mayLack && !getter && !column && hasDefault(field) ? field.keywords.get('default') : undefined
        return rawType(use, preset ? { value: preset } : use.source)
      }
      case 'ModelField':
        return fallbackType(field, use)
      default:
    }
  }
  return undefined
}

/** What the built-in conversions do for the field whose override is being followed. */
export const conversions = new WeakMap<Instance, (given: Slot | undefined, at: Site) => Slot>()

function following<T>(
  field: Instance,
  convert: (given: Slot | undefined, at: Site) => Slot,
  run: () => T,
): T {
  conversions.set(field, convert)
  try {
    return run()
  } finally {
    conversions.delete(field)
  }
}

function sentBy(field: Instance, fn: Func, use: Use): Type {
  const inherited = (_: unknown, at: Site): Slot =>
    sentValue(outsideRequest(at, () => ownType(field, use)) ?? UNKNOWN, at)
  const model = isKind(field, 'RelatedField') ? relatedModel(field, use) : use.source.model
  const given = (): Slot => givenValue({ ...use, source: { ...use.source, model } })
  return returnedType(fn, use, () =>
    following(field, inherited, () => send(field, 'to_representation', [given()], use.at)),
  )
}

/** An override that hands its argument on accepts what its base does, and perhaps more. */
function acceptedBy(field: Instance, fn: Func, use: Use): Type {
  const hint = writtenParameters(fn)[1]?.annotation
  const hinted = hint && hintedType(hint, use.context)
  if (hinted && hinted.kind !== 'unknown') return hinted
  const data = unknown(use.at, 'library')
  const passed: Value[] = []
  const note = (given: Slot | undefined, at: Site): Slot => (
    passed.push(...optionsOf(given ?? null)),
    unknown(at, 'library')
  )
  trial(use.at, () =>
    following(field, note, () => invoke(getAttribute(field, 'to_internal_value', use.at), [data], use.at)),
  )
  const own = passed.length > 0 ? ownType(field, use) : undefined
  const isChanged = passed.some((each) => each !== data)
  // Such a field decodes a file that is sent as text.
  if (own?.kind === 'file' && (isChanged || mentionsText(fn))) return union([own, STRING])
  if (own && (passed.includes(data) || membersOf(own).every(({ kind }) => kind === 'string'))) return own
  const problem = `Cannot work out what ${qualifiedName({ scope: fn.scope, name: fn.name })} accepts, so it is unknown`
  warn(
    'untyped-serializer',
    fn,
    `${problem}. Annotate its parameter, or decorate the class with @extend_schema_field.`,
  )
  return UNKNOWN
}

const mentionsText = ({ node, scope }: Func): boolean =>
  node.kind === 'function' && mayMention(scope.module.summary, /\bstr\b|base64/, node)

function customType(field: Instance, cls: Class, use: Use): Type | undefined {
  const isOutput = use.context.view === 'output'

  for (const owner of mro(cls)) {
    const stated = statedIn(owner.decorators)
    const type = mappedType(owner, [], owner.scope, use.context) ?? (stated && use.typeOf(stated))
    if (type) return type
  }
  const [fn] = overridesOf(field, isOutput ? 'to_representation' : 'to_internal_value')
  if (!fn) return undefined
  const { queries } = use.context.program
  const [type, reported] = queries.capture(() => (isOutput ? sentBy : acceptedBy)(field, fn, use))
  // What the code itself shows counts first, since nothing checks an extension against it.
  const schema =
    type.kind === 'unknown' ? extendedSchema(field, isOutput ? 'response' : 'request') : undefined
  const blank = !isOutput && flagIn(field.keywords.get('allow_blank')) === true ? [literal('')] : []
  if (schema) return union([use.typeOf(schema), ...blank])
  for (const diagnostic of reported) queries.report(diagnostic)
  return type
}

export function fieldType(field: Instance, use: Use): Type {
  const { cls } = field
  if (isKind(field, 'BaseSerializer') && !isKind(field, 'ListSerializer'))
    return use.typeOf(termAt(use.at, field))
  const type = (cls.kind === 'class' ? customType(field, cls, use) : undefined) ?? ownType(field, use)
  return (
    type ??
    (cls.kind === 'class'
      ? unknownField(use, `${cls.title} does not declare the type of its values`)
      : UNKNOWN)
  )
}

/** For what stands where a field should. */
export const slotType = (value: Value, use: Use): Type =>
  isField(value)
    ? fieldType(value, use)
    : unknownField(use, causeOf(doubtOf(value, use.at) ?? unknown(use.at)))
