/** The extensions by which a backend tells drf-spectacular what a custom field sends and accepts. */

import { classAt, textOf } from '../../declare/values.js'
import { type Class, findMember, mro } from '../../interpret/classes.js'
import { finalBinding } from '../../interpret/globals.js'
import { instanceOf, objectOf } from '../../interpret/heap.js'
import { findModule } from '../../interpret/imports.js'
import type { Module } from '../../interpret/module.js'
import { quietly } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { Term, force, siteOf, termAt } from '../../interpret/terms.js'
import { type Instance, is, native } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { mayMention } from '../../syntax/index.js'
import { flagIn } from '../django/families.js'
import { projectNear } from '../django/settings-module.js'
import { imported, installedApps, topOfModule } from '../django/settings.js'
import { send } from './serializers.js'
import { restSetting } from './settings.js'

const EXTENSION = 'drf_spectacular.extensions.OpenApiSerializerFieldExtension'

/** They count once their module is imported, which is mostly done for them alone. */
const extensionsNear = memo(
  (near: Module): Class[] => {
    const { program } = near
    const generator = textOf(restSetting('DEFAULT_SCHEMA_CLASS', topOfModule(near)))?.replace(/\.\w+$/, '')
    const names = [
      ...installedApps(near).map(({ name }) => `${name}.schema`),
      ...(generator ? [generator] : []),
    ]
    const listed = names.flatMap((name) => {
      const place = findModule(near, name)
      return (place.kind === 'module' && place.file !== undefined && program.load(place.file)) || []
    })
    return [...new Set([...listed, ...program.included()])]
      .filter(({ summary }) => mayMention(summary, /OpenApiSerializerFieldExtension/))
      .flatMap((module) =>
        module.summary.body.flatMap((node) =>
          node.kind === 'class'
            ? (classAt(quietly(module, () => finalBinding(module, node.name))) ?? [])
            : [],
        ),
      )
      .filter(({ externals }) => externals.has(EXTENSION))
  },
  () => [],
)

function isFor(extension: Class, cls: Class): boolean {
  const target = imported(findMember(extension, 'target_class')?.value ?? null, siteOf(extension))
  const takesHeirs = flagIn(findMember(extension, 'match_subclasses')?.value) === true
  return is(target, 'class') && (takesHeirs ? mro(cls).includes(target) : target === cls)
}

/** The schema that an extension gives a field, as a dict; or the field or serializer that it maps instead. */
export function extendedSchema(field: Instance, direction: 'request' | 'response'): Term | undefined {
  const { cls } = field
  if (cls.kind !== 'class') return undefined
  const extension = extensionsNear(projectNear(cls)?.settings ?? cls.scope.module).find((each) =>
    isFor(each, cls),
  )
  if (!extension) return undefined
  const at = siteOf(extension)
  const schema = trial(at, () => {
    const self = instanceOf(extension, at, { args: [], keywords: new Map([['target', termAt(at, field)]]) })
    const generator = objectOf('drf_spectacular.openapi.AutoSchema', at, {
      _map_serializer_field: native(({ args }) => args[0] ?? null),
    })
    return force(send(self, 'map_serializer_field', [generator, direction], at))
  })
  return is(schema, 'unknown') || schema === field ? undefined : termAt(at, schema)
}
