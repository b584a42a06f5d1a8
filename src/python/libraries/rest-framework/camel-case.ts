/** djangorestframework-camel-case. Where it is the default renderer or parser, serializers are declared with its keys. */

import type { View } from '../../../model/declarations.js'
import { entriesOf, flagOf, textOf } from '../../declare/values.js'
import type { Module } from '../../interpret/module.js'
import { type Program, warn } from '../../interpret/program.js'
import { byDefault } from '../../interpret/unknown.js'
import { is } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { projectsOf } from '../django/settings-module.js'
import { entryOfSetting, imported, settingOf, topOfModule, usualItems } from '../django/settings.js'

export const CAMEL_CASE = /^djangorestframework_camel_case\./

const optionsIn = memo((settings: Module) => {
  const isCamel = (list: string): boolean => {
    // Of several for JSON, the first is used.
    const first = usualItems(entryOfSetting('REST_FRAMEWORK', list, settings))
      .map((item) => imported(item, topOfModule(settings)))
      .map((cls) => (is(cls, 'class') ? [...cls.externals] : is(cls, 'external') ? [cls.name] : []))
      .find((names) => names.some((name) => /JSON(Renderer|Parser)$/.test(name)))
    return first?.some((name) => CAMEL_CASE.test(name)) ?? false
  }
  const table = entriesOf(entryOfSetting('REST_FRAMEWORK', 'JSON_UNDERSCOREIZE', settings))?.entries
  const own =
    table ??
    entriesOf(entriesOf(settingOf('JSON_CAMEL_CASE', settings))?.entries.get('JSON_UNDERSCOREIZE'))?.entries
  const ignored = own?.get('ignore_fields')
  if (ignored && usualItems(ignored).length > 0)
    warn(
      'dynamic-alias',
      ignored,
      'ignore_fields is not read, so keys inside these fields are typed in camel case. Give them a type with typeMap.',
    )
  return {
    output: isCamel('DEFAULT_RENDERER_CLASSES'),
    input: isCamel('DEFAULT_PARSER_CLASSES'),
    kept: new Set(usualItems(own?.get('ignore_keys')).map((each) => textOf(byDefault(each)))),
    keepsDigits: flagOf(own?.get('no_underscore_before_number')) === true,
  }
})

const optionsOf = (program: Program): ReturnType<typeof optionsIn> | undefined => {
  const [project] = projectsOf(program)
  return project && optionsIn(project.settings)
}

export const isCamelByDefault = (view: View, program: Program): boolean => optionsOf(program)?.[view] ?? false

/** As the renderer sends a key: `line_2` is `line2`. */
export function camelKey(key: string, program: Program): string {
  const renamed = key.replace(
    /([a-z\d]?)_([a-z\d])/g,
    (_, before: string, after: string) => before + after.toUpperCase(),
  )
  const kept = renamed === key ? undefined : optionsOf(program)?.kept
  return kept?.has(key) || kept?.has(renamed) ? key : renamed
}

/** The parser takes a key as it is too, so one that may not come back from camel case stays as it is. */
export function defaultKeyIn(view: View, key: string, program: Program): string {
  if (!key.includes('_') || !isCamelByDefault(view, program)) return key
  const comesBack =
    /^[a-z]+(_[a-z]{2,})*(_[a-z]|_\d+)?$/.test(key) && !(optionsOf(program)?.keepsDigits && /\d$/.test(key))
  return view === 'output' || comesBack ? camelKey(key, program) : key
}
