/** Dataclasses and Pydantic models. */

import type { Extra } from '../../model/types.js'
import { extraAlias } from './aliases.js'
import { annotate } from './annotations.js'
import type { Attribute } from './attributes.js'
import { baseList, classStatement, ownBase } from './classes.js'
import type { Context } from './context.js'
import { isNone } from './helpers.js'
import type { Layout } from './inheritance.js'
import { bracketed, docstring, stringLiteral } from './text.js'

type ConfigEntry = readonly [name: string, value: string]

const aliasSettings = ({ module }: Context): ConfigEntry[] =>
  ['populate_by_name', ...(module.has('currentPydantic') ? ['serialize_by_alias'] : [])].map((name) => [
    name,
    'True',
  ])

const isRenamed = ({ name, field }: Attribute): boolean => name !== field.key

function settingsOf(context: Context, attributes: readonly Attribute[], extra: Extra): ConfigEntry[] {
  const extras: ConfigEntry[] = extra ? [['extra', extra === 'forbid' ? '"forbid"' : '"allow"']] : []
  return [...extras, ...(attributes.some(isRenamed) ? aliasSettings(context) : [])]
}

function modelField(attribute: Attribute): string[] {
  const { field, name, annotation, text } = attribute
  // Inside `Annotated`, checkers keep the attribute's name as the name of the constructor's argument.
  const args = [
    ...(isRenamed(attribute) ? [`alias=${stringLiteral(field.key)}`] : []),
    ...(field.readonly ? ['frozen=True'] : []),
  ]
  return [
    `${name}: ${annotation.quote(annotation.withField(text, args))}${field.optional ? ' = None' : ''}`,
    ...docstring(field),
  ]
}

function extraValues(context: Context, extra: Extra): string[] {
  if (typeof extra !== 'object' || extra.kind === 'unknown') return []
  const values = annotate(context, extra)
  const dict = context.module.container('dict')
  // Pydantic 2.10 does not wait for a quoted name here.
  const type =
    values.forward && !context.module.has('currentPydantic')
      ? `${dict}[str, ${extraAlias(context, values)}]`
      : values.quote(`${dict}[str, ${values.text}]`)
  return [
    `__pydantic_extra__: ${type} = ${context.module.use('pydantic', 'Field')}(init=False)  # pyright: ignore`,
  ]
}

export function writePydanticModel(
  context: Context,
  { bases }: Layout,
  attributes: readonly Attribute[],
  extra: Extra,
): string[] {
  const { module } = context
  const settings = settingsOf(context, attributes, extra).map(([name, value]) => `${name}=${value}`)
  const config =
    settings.length > 0
      ? bracketed(`model_config = ${module.use('pydantic', 'ConfigDict')}(`, settings, ')')
      : []
  return classStatement(
    context,
    baseList(context, bases, () => ownBase(context) ?? module.use('pydantic', 'BaseModel')),
    [[...config, ...extraValues(context, extra)], attributes.flatMap(modelField)],
  )
}

/** Pydantic reads a field's metadata as arguments of its own `Field`. */
function dataclassField({ module }: Context, attribute: Attribute): string[] {
  const { field, name, annotation, text } = attribute
  const metadata = [
    ...(isRenamed(attribute) ? [`"alias": ${stringLiteral(field.key)}`] : []),
    ...(attribute.omittable && module.has('currentPydantic') ? [`"exclude_if": ${isNone(module)}`] : []),
  ]
  const head = `${name}: ${annotation.quote(text)}`
  if (metadata.length === 0) return [`${head}${field.optional ? ' = None' : ''}`, ...docstring(field)]
  const args = [...(field.optional ? ['default=None'] : []), `metadata={${metadata.join(', ')}}`]
  return [...bracketed(`${head} = ${module.useModule('dataclasses')}.field(`, args, ')'), ...docstring(field)]
}

/**
 * A dataclass without settings takes those of the class that holds it, and one with settings loses
 * those of its base. So if any class has a rule for further keys, `explicit` has each state them all.
 */
export function writeDataclass(
  context: Context,
  { bases }: Layout,
  attributes: readonly Attribute[],
  extra: Extra,
  explicit: boolean,
): string[] {
  const { module } = context
  const settings = explicit
    ? new Map([['extra', '"ignore"'], ...aliasSettings(context), ...settingsOf(context, [], extra)])
    : settingsOf(context, attributes, extra)
  const entries = [...settings].map(([name, value]) => `"${name}": ${value}`)
  const config =
    entries.length > 0 ? bracketed(`__pydantic_config__: ${module.typing('ClassVar')} = {`, entries, '}') : []
  const byKeyword = module.has('keywordOnlyDataclasses')
  // Among positional arguments, those with a default come last.
  const ordered = byKeyword
    ? attributes
    : attributes.toSorted((a, b) => Number(a.field.optional) - Number(b.field.optional))
  return classStatement(
    context,
    baseList(context, bases, () => ownBase(context)),
    [config, ordered.flatMap((each) => dataclassField(context, each))],
    [`${module.useModule('dataclasses')}.dataclass${byKeyword ? '(kw_only=True)' : ''}`],
  )
}
