/** Django REST Framework's serializers, and what drf-spectacular lets a backend say of them. */

import { BOOLEAN, UNKNOWN } from '../../../model/build.js'
import type { Shape } from '../../../model/declarations.js'
import { freeContext } from '../../declare/generics.js'
import type { ClassKind, Context, Library } from '../../declare/library.js'
import { classAt, entriesOf, textOf } from '../../declare/values.js'
import { firstArgument } from '../../interpret/builtins/pure.js'
import { call, callWith } from '../../interpret/calls.js'
import { type Class, descendsInto, findMember } from '../../interpret/classes.js'
import { type Behaviour, all, each } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { traceOf } from '../../interpret/tasks.js'
import { deferred, force, siteOf, termAt } from '../../interpret/terms.js'
import { doubtOf, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  argument,
  known,
  native,
} from '../../interpret/values.js'
import { modelAt } from '../django/apps.js'
import { rowOf } from '../django/querysets.js'
import { classWith, fieldMapping } from './built-fields.js'
import { CONTEXT_ANCESTORS, CONTEXT_BEHAVIOURS } from './context.js'
import { conversions, ownType } from './field-types.js'
import { FIELDS, SERIALIZERS, isKind, makeField, manyOf, ofField, ours, pick } from './fields.js'
import { OPENAPI_TYPES, SPECTACULAR } from './hints.js'
import { FIELD_INFO, INFO_BEHAVIOUR } from './model-info.js'
import { ofModelSerializer } from './model-serializers.js'
import { sentValue } from './returns.js'
import {
  boundFields,
  copiedFields,
  declaredBy,
  declaredFields,
  fieldsWithout,
  metaOption,
} from './serializers.js'
import { represent } from './shapes.js'
import { usesParent } from './sources.js'
import { classShape, readerIn, schemaType } from './types.js'

/** What a call of `is_valid` notes in the trace of its task. */
export interface Validation {
  readonly validated: Instance
  readonly call: Call
}

const sending = (at: Site): Context => freeContext(programOf(at), 'output')

function converted(self: Instance, site: Call): Slot {
  if (isKind(self, 'Serializer')) return represent(self, readerIn(sending(site)), site)
  const convert = conversions.get(self)
  if (convert) return convert(site.args[0], site)
  const use = { ...readerIn(sending(site)), name: 'this field', at: site, source: {}, serializer: undefined }
  return sentValue(outsideRequest(site, () => ownType(self, use)) ?? UNKNOWN, site)
}

function ofSerializer(self: Instance, name: string, at: Site): Slot | undefined {
  switch (name) {
    case 'data':
      return sentValue(
        outsideRequest(at, () => schemaType(termAt(at, self), sending(at))),
        at,
      )
    case 'is_valid':
      return native((site) => {
        traceOf(site).notes.push({ validated: self, call: site } satisfies Validation)
        return typed(site, BOOLEAN)
      })
    case 'save':
    case 'create':
    case 'update':
      return native((site) => {
        const model = modelAt(metaOption(self, 'model', site))
        return model ? rowOf(model, site) : unknown(site, 'library')
      })
    case 'errors':
    case 'validated_data':
      return unknown(at, 'library')
    case '_readable_fields':
      return fieldsWithout(self, 'write_only', at)
    case '_writable_fields':
      return fieldsWithout(self, 'read_only', at)
    case 'fields':
      return isKind(self, 'Serializer') ? boundFields(self, at) : undefined
    case 'get_fields':
      return isKind(self, 'Serializer') ? native((site) => copiedFields(self, site)) : undefined
    default:
      return undefined
  }
}

const BEHAVIOUR: Behaviour = {
  construct: makeField,
  final: /^(__init__|fields|get_fields|to_(representation|internal_value))$/,
  attribute(self, name, at) {
    if (name === 'to_representation') return native((site) => converted(self, site))
    if (name === 'to_internal_value')
      return native(
        (site) => conversions.get(self)?.(argument(site, 0, 'data'), site) ?? unknown(site, 'library'),
      )
    let found = isKind(self, 'ModelSerializer') ? ofModelSerializer(self, name, at) : undefined
    if (found === undefined && isKind(self, 'BaseSerializer')) found = ofSerializer(self, name, at)
    return found === undefined ? ofField(self, name, at) : found
  },
  classAttribute(cls, name, at) {
    if (name === 'many_init') return native((site) => manyOf(cls, site))
    if (name === 'serializer_field_mapping') return fieldMapping(at)
    return name === '_declared_fields' && isKind(cls, 'Serializer') ? declaredFields(cls) : undefined
  },
  // The metaclass takes the fields out of the class, so one may be called `data` or `context`.
  hides(cls, name) {
    const member = cls.members.get(name)
    return !!member && isKind(cls, 'Serializer') && declaredBy(member) !== undefined
  },
}

function inlineSerializer(site: Call): Slot {
  const given = argument(site, 1, 'fields')
  const { entries = [], open = given && doubtOf(force(given), site) } = entriesOf(given) ?? {}
  const cls = classWith(
    textOf(argument(site, 0, 'name')) ?? 'Inline',
    ours('Serializer'),
    entries,
    site,
    open,
  )
  return call(
    cls,
    callWith(
      site,
      [],
      pick(site.keywords, (name) => name !== 'name' && name !== 'fields'),
    ),
  )
}

function shape(cls: Class, context: Context): Shape {
  const isList = isKind(cls, 'ListSerializer')
  const type = isList
    ? schemaType(
        deferred(cls, () => makeField(cls, callWith(siteOf(cls), []))),
        context,
      )
    : classShape(cls, context)
  return type.kind === 'object'
    ? { kind: 'object', bases: [], fields: type.fields, extra: type.extra }
    : { kind: 'alias', type }
}

const SERIALIZER: ClassKind = { role: 'data', shape }
const BASE: ClassKind = { role: 'other', shape }
const MACHINERY: ClassKind = { role: 'other', opaque: 'it is not a serializer' }

function kind(cls: Class): ClassKind | undefined {
  if (!descendsInto(cls, 'rest_framework.')) return undefined
  if (!isKind(cls, 'BaseSerializer')) return MACHINERY
  const meta = classAt(findMember(cls, 'Meta')?.value)
  const isComplete = isKind(cls, 'ModelSerializer')
    ? meta && findMember(meta, 'model')
    : isKind(cls, 'Serializer')
  return isComplete && !usesParent(cls) ? SERIALIZER : BASE
}

export const restFramework: Library = {
  packages: ['rest_framework', 'drf_spectacular'],
  builtOn: true,
  canonical: (name) =>
    name
      // Backends take many names from a module that merely imports them.
      .replace(
        /^rest_framework\.(views|viewsets|generics|decorators|mixins|routers)\.(?=(mixins|generics|views|status|exceptions)\b)/,
        'rest_framework.',
      )
      .replace(
        /^rest_framework\.(views|mixins|routers|pagination)\.Response$/,
        'rest_framework.response.Response',
      )
      .replace('rest_framework.decorators.APIView', 'rest_framework.views.APIView')
      .replace(/^rest_framework\.(fields|relations)\.(?=[A-Z]|empty$)/, `${SERIALIZERS}.`)
      .replace(`${SPECTACULAR}.PolymorphicProxySerializer`, `${SERIALIZERS}.PolymorphicProxySerializer`)
      .replace(/^drf_spectacular\.(utils|openapi)\.OpenApiTypes/, 'drf_spectacular.types.OpenApiTypes'),
  names: [`${SERIALIZERS}.empty`, ...each(SPECTACULAR, 'extend_schema_field extend_schema_serializer')],
  types: OPENAPI_TYPES,
  values: {
    [`${SERIALIZERS}.ALL_FIELDS`]: () => '__all__',
    'rest_framework.ISO_8601': () => 'iso-8601',
    ...all(
      SERIALIZERS,
      'ModelSerializer.serializer_field_mapping HyperlinkedModelSerializer.serializer_field_mapping',
      fieldMapping,
    ),
  },
  ancestors: { ...FIELDS.ancestors, ...CONTEXT_ANCESTORS },
  behaviours: {
    ...Object.fromEntries(FIELDS.names.map((name) => [name, BEHAVIOUR])),
    ...CONTEXT_BEHAVIOURS,
    [FIELD_INFO]: INFO_BEHAVIOUR,
  },
  functions: {
    ...Object.fromEntries(FIELDS.names.map((name) => [name, (site: Call) => makeField(known(name), site)])),
    [`${SPECTACULAR}.inline_serializer`]: inlineSerializer,
    'drf_spectacular.plumbing.build_basic_type': firstArgument,
  },
  requests: { results: { 'rest_framework.reverse.reverse': '() str' } },
  kind,
}
