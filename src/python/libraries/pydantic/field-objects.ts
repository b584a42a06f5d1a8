/** `FieldInfo` objects: those that `Field(…)` makes, and those that `model_fields` holds. */

import { NONE } from '../../../model/build.js'
import { callOf, flagOf, listedIn } from '../../declare/values.js'
import { invoke } from '../../interpret/calls.js'
import type { Member } from '../../interpret/classes.js'
import { dictOf, listOf, objectOf, store } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { Term, siteOf, termAt } from '../../interpret/terms.js'
import { unknown } from '../../interpret/unknown.js'
import { type Call, type Instance, type Slot, known, native } from '../../interpret/values.js'
import { copyOf, specIn } from '../initialisers.js'
import { fieldInfo, isFieldCall } from './field-info.js'

const UNDEFINED = known('pydantic.PydanticUndefined')

const LIMITS = 'gt ge lt le multiple_of min_length max_length pattern regex min_items max_items'.split(' ')
const ATTRIBUTES =
  `alias alias_priority validation_alias serialization_alias title description examples exclude exclude_if
  discriminator deprecated json_schema_extra frozen validate_default default_factory annotation init init_var kw_only repr`.split(
    /\s+/,
  )

const isRequired = (self: Instance): boolean => !fieldInfo(undefined, termAt(self, self)).defaulted

/** For the classes whose objects say something of a field. They keep their keywords, with the default among them. */
export const FIELD_BEHAVIOUR: Behaviour = {
  attribute(self, name, at) {
    const { keywords } = self
    switch (name) {
      case '__init__':
        return native((site) => {
          self.keywords = new Map([
            ...keywords,
            ...(site.args[0] ? [['default', site.args[0]] as const] : []),
            ...site.keywords,
          ])
          Object.assign(self, { args: NONE, open: site.open })
          return null
        })
      case 'default':
        return fieldInfo(undefined, termAt(self, self)).given ?? UNDEFINED
      case 'is_required':
        return native(() => isRequired(self))
      case 'required':
        return keywords.get(name) ?? isRequired(self)
      case 'get_default':
        return native(
          () => fieldInfo(undefined, termAt(self, self)).given ?? (isRequired(self) ? UNDEFINED : null),
        )
      case 'metadata':
        return keywords.get(name) ?? listOf([], at)
      case 'field_info':
        return self
      case 'outer_type_':
      case 'type_':
        return keywords.get('annotation')
      case '_copy':
        return native(() => copyOf(self))
      case 'asdict':
        return native((site) =>
          dictOf(site, [
            ['annotation', keywords.get('annotation') ?? null],
            ['metadata', keywords.get('metadata') ?? listOf([], site)],
            [
              'attributes',
              dictOf(
                site,
                [...keywords].filter(
                  ([key]) => key === 'default' || (key !== 'annotation' && ATTRIBUTES.includes(key)),
                ),
              ),
            ],
          ]),
        )
      case 'validation_alias':
      case 'serialization_alias':
        return keywords.get(name) ?? keywords.get('alias') ?? null
      default:
        return keywords.get(name) ?? (ATTRIBUTES.includes(name) ? null : undefined)
    }
  },
  assigned(self, name, at) {
    if (name === 'required' && flagOf(self.keywords.get(name)) === false && isRequired(self))
      store(self, 'default', null, at)
    else if (name === 'required' && flagOf(self.keywords.get(name))) store(self, 'default', UNDEFINED, at)
    const changed = self.keywords.get('_changed')
    if (changed) invoke(changed, [], at)
  },
}

/** As Pydantic has it: limits and what else `Annotated` holds are `metadata`, and the annotation is bare. */
export function fieldObject(member: Member, alias: string | undefined): Instance {
  const at = siteOf(member)
  const { core, annotation, metadata, settings, given } = fieldInfo(member.annotation, member.value)
  const limits = [...settings].filter(([key]) => LIMITS.includes(key))
  const others = metadata.filter((each) => !isFieldCall(each)).map((each) => termAt(each, each.value))
  const bounds =
    limits.length > 0 ? [objectOf('annotated_types.Interval', at, Object.fromEntries(limits))] : []
  return objectOf('pydantic.FieldInfo', at, {
    ...Object.fromEntries([...settings].filter(([key]) => !LIMITS.includes(key))),
    name: member.name,
    alias: settings.get('alias') ?? alias,
    default: given,
    annotation: metadata.length > 0 ? core : annotation,
    metadata: listOf([...bounds, ...others], at),
  })
}

/** The annotation with the `metadata` of a `FieldInfo` put back into it. */
export function withMetadata(annotation: Term, info: Term | undefined, more: readonly Slot[] = NONE): Term {
  const call = specIn(info)
  const extras = [
    ...((call && isFieldCall(call) && listedIn(call.keywords.get('metadata'))) || NONE),
    ...more,
  ]
  if (extras.length === 0) return annotation
  const args = [annotation, ...extras.map((each) => termAt(annotation, each))]
  return new Term({ kind: 'opaque', at: annotation.node.at }, annotation.scope, {
    kind: 'subscripted',
    origin: termAt(annotation, known('typing.Annotated')),
    args,
  })
}

/** `FieldInfo.merge_field_infos(a, b, default=…)`. */
export function mergeFields(site: Call): Slot {
  const infos = site.args.map(callOf)
  if (!infos.every((each) => each !== undefined)) return unknown(site)
  return objectOf(
    'pydantic.FieldInfo',
    site,
    Object.fromEntries([...infos.flatMap(({ keywords }) => [...keywords]), ...site.keywords]),
  )
}
