/** Makes the keys of a payload of a serializer's fields: which are there, and which may be `null` or left out. */

import { nullable, union } from '../../../model/build.js'
import type { Field, Type } from '../../../model/types.js'
import { docText } from '../../declare/docs.js'
import { mappedField, mapsTypes } from '../../declare/type-map.js'
import { textOf } from '../../declare/values.js'
import { type Class, findMember, memberOf } from '../../interpret/classes.js'
import { positionOf, programOf } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { optionsOf, present } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, type Value, is, isAbsent } from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import { modelAt } from '../django/apps.js'
import { flagIn } from '../django/families.js'
import { type Use, slotType } from './field-types.js'
import { PLACE, hasDefault, isField, isKind } from './fields.js'
import { may } from './plain-types.js'
import { type Reader, mayReturnNone, returnsNone, wireKey } from './returns.js'
import { metaOption } from './serializers.js'
import { type Source, callGetter, overridesOf, sourceOf } from './sources.js'

interface Presence {
  readonly type: Type
  readonly optional: boolean
}

/** `allow_null` does not govern output: the model does, where it is known. */
function whenSent(field: Instance, type: Type, { source, serializer, at }: Use): Presence {
  const allowsNull = may(field, 'allow_null')
  const isEmptyFile = isKind(field, 'FileField')
  const { getter } = source
  const isNull =
    isEmptyFile ||
    source.mayNotExist ||
    (source.null ??
      (allowsNull ||
        (getter &&
          !isKind(field, 'ReadOnlyField') &&
          mayReturnNone(getter.fn, () => callGetter(getter, at)))))
  const sent = isNull ? nullable(type) : type
  if (source.maySkip) return { type: sent, optional: true }
  const isOptional = flagIn(field.keywords.get('required'), true) !== true
  const hasModel = serializer && metaOption(serializer, 'model', at) !== undefined
  // Of an object that no model describes, a field that is there only to be sent is taken to be there.
  const mayLack = hasModel
    ? source.mayLack
    : !may(field, 'read_only') || textOf(field.keywords.get('source'))?.includes('.')
  if (!mayLack || textOf(field.keywords.get('source')) === '*') return { type: sent, optional: false }
  if (hasDefault(field))
    return { type: force(field.keywords.get('default')) === null ? nullable(sent) : sent, optional: false }
  return allowsNull ? { type: nullable(sent), optional: false } : { type: sent, optional: isOptional }
}

/** A field that fetches its own value may give `None` or skip itself, and need not use its source at all. */
function fetched(field: Value, source: Source): Source {
  const [fn] = isField(field) ? overridesOf(field, 'get_attribute') : []
  if (fn?.node.kind !== 'function') return source
  const { node, scope } = fn
  const mentions = (words: RegExp): boolean => mayMention(scope.module.summary, words, node)
  const kept: Source = mentions(/\bget_attribute\b/) ? source : {}
  return { ...kept, mayNotExist: kept.mayNotExist || returnsNone(fn), maySkip: mentions(/\bSkipField\b/) }
}

const whenAccepted = (field: Instance, type: Type): Presence => ({
  type: may(field, 'allow_null') ? nullable(type) : type,
  optional: flagIn(field.keywords.get('required'), true) !== true,
})

function mappedFor(name: string, cls: Class, reader: Reader): Type | undefined {
  const owner = findMember(cls, name)?.owner ?? cls
  const member = memberOf(
    { name, node: cls.node, scope: cls.scope, annotation: undefined, value: undefined },
    owner,
  )
  return mappedField(member, cls, reader.context)
}

/** `undefined` if the view has no such key. `home` is where the serializer is written. */
export function wireField(
  name: string,
  slot: Slot,
  serializer: Instance,
  reader: Reader,
  home: Site,
): Field | undefined {
  const isOutput = reader.context.view === 'output'
  const isHidden = (value: Value): ReturnType<typeof flagIn> =>
    isField(value) &&
    ((!isOutput && isKind(value, 'HiddenField')) ||
      flagIn(value.keywords.get(isOutput ? 'write_only' : 'read_only')))
  const options = optionsOf(present(slot))
  const shown = options.filter((option) => isHidden(option) !== true)
  if (shown.length === 0) return undefined
  const first = shown.find(isField)
  const place = first?.keywords.get(PLACE)
  const isOwn = (at: Site | undefined): at is Site => !!at && programOf(at).finder.isOwn(at.scope.module.file)
  const written = is(shown[0], 'unknown') || first?.node.kind === 'call' ? (shown[0] as Site) : undefined
  const at = place ?? (isOwn(written) ? written : home)
  const model = modelAt(metaOption(serializer, 'model', home))
  const { cls } = serializer
  const mapped =
    cls.kind === 'class' && mapsTypes(reader.context.program) ? mappedFor(name, cls, reader) : undefined
  const parts = shown.map((value): Presence => {
    const path = (isField(value) && textOf(value.keywords.get('source'))) || name
    const use = { ...reader, name, at, serializer, source: fetched(value, sourceOf(model, path, home)) }
    const type = mapped ?? slotType(value, use)
    if (!isField(value)) return { type, optional: !isOutput }
    const presence = isOutput ? whenSent(value, type, use) : whenAccepted(value, type)
    return mapped ? { ...presence, type } : presence
  })
  return {
    key: wireKey(name, isOutput ? 'output' : 'input', home),
    name,
    type: union(parts.map(({ type }) => type)),
    optional:
      isAbsent(slot) ||
      parts.some(({ optional }) => optional) ||
      options.some((option) => isHidden(option) !== false),
    defaulted: (!isOutput && first && hasDefault(first)) || undefined,
    doc: docText(first?.keywords.get('help_text')) ?? textOf(place),
    position: positionOf(at),
  }
}
