import { nullable } from '../../model/build.js'
import type { Extra, Field } from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import { extraAlias } from './aliases.js'
import { annotate } from './annotations.js'
import { baseList, classStatement, ownBase } from './classes.js'
import type { Context } from './context.js'
import { forCheckers } from './helpers.js'
import type { Layout } from './inheritance.js'
import { isIdentifier, namesIn } from './names.js'
import { docComment, docstring, indent, stringLiteral } from './text.js'

interface Item {
  readonly field: Field
  /** Without the qualifiers. */
  readonly type: string
  readonly qualifiers: readonly string[]
  readonly names: readonly string[]
}

function itemOf(context: Context, field: Field): Item {
  const { module, options } = context
  const annotation = annotate(
    context,
    field.optional && options.nullableOptionals ? nullable(field.type) : field.type,
  )
  const qualifiers = [
    ...(field.readonly ? ['ReadOnly'] : []),
    ...(field.optional ? ['NotRequired'] : []),
  ].map((name) => module.typing(name))
  return {
    field,
    type: annotation.quote(annotation.text),
    qualifiers,
    names: namesIn([annotation.text, ...qualifiers].join()),
  }
}

/** The qualifiers stand outside any quotes, where TypedDict can see them. */
const qualified = ({ type, qualifiers }: Item): string =>
  qualifiers.reduce((inner, name) => `${name}[${inner}]`, type)

function extraKeywords(context: Context, extra: Extra): string[] {
  if (!extra) return []
  if (extra === 'forbid') return ['closed=True']
  const values = annotate(context, extra)
  // Pydantic does not look in the module for a quoted name here, but it does for that of an alias.
  return [`extra_items=${values.forward ? extraAlias(context, values) : values.text}`]
}

const typedDict = ({ module }: Context): string => module.typing('TypedDict')

/** The call form takes any key, but no bases, docstring or type parameters. */
function callForm(
  context: Context,
  name: string,
  items: readonly Item[],
  keywords: readonly string[] = [],
): string[] {
  const entries = items.flatMap((item) => {
    const { key } = item.field
    // Python takes an empty key and a type parameter here, but pyright does not.
    const refused = key === '' || [...context.params.values()].some((param) => item.names.includes(param))
    return [
      ...docComment(item.field),
      `${stringLiteral(key)}: ${qualified(item)},${refused ? '  # pyright: ignore' : ''}`,
    ]
  })
  return [
    `${name} = ${typedDict(context)}(`,
    ...indent([`"${name}",`, '{', ...indent(entries), '},', ...keywords.map((each) => `${each},`)]),
    ')',
  ]
}

/** In the call-form base of a generic class, pyright can follow no way back to that class. */
function hideFromCheckers(context: Context, item: Item): Item {
  const { module, own, cycle } = context
  if (![...referencesIn([item.field.type])].some((id) => cycle.has(id))) return item
  const type = module.once(`unchecked ${own.name} ${item.field.key}`, 'Unchecked', (name) => {
    const head = `${name}: ${module.typing('TypeAlias')} =`
    return forCheckers(module, [`${head} ${module.typing('Any')}`], [`${head} ${item.type}`])
  })
  return { ...item, type }
}

function definition(context: Context, { bases, fields }: Layout, extra: Extra): string[] {
  const { module, own, options } = context
  const items = fields.map((field) => itemOf(context, field))
  const keywords = extraKeywords(context, extra)
  const looked = new Set(items.flatMap((item) => item.names))
  const odd = items.filter(({ field }) => !isIdentifier(field.key) || looked.has(field.key))

  const generic = context.params.size > 0
  const isCustom = options.baseClass !== undefined || options.decorators.length > 0
  const needsClass =
    generic || isCustom || bases.length > 0 || (!context.tangled && docstring(own).length > 0)
  if (odd.length > 0 && !needsClass)
    return [...callForm(context, own.name, items, keywords), ...docstring(own)]

  // All keys move to a base in the call form, to keep their order, unless that would cost them their parameters.
  const moved = odd.length > 0 && !generic ? items : odd
  const inBase = moved.map((item) => hideFromCheckers(context, item))
  const keys =
    moved.length > 0
      ? [module.once(`keys ${own.name}`, `_${own.name}Keys`, (name) => callForm(context, name, inBase))]
      : []
  const body = items
    .filter((item) => !moved.includes(item))
    .flatMap((item) => [`${item.field.key}: ${qualified(item)}`, ...docstring(item.field)])
  const root = bases.length === 0 ? (ownBase(context) ?? []) : []
  return classStatement(
    context,
    [...baseList(context, [bases, keys, root].flat(), () => typedDict(context)), ...keywords],
    [body],
  )
}

export function writeTypedDict(context: Context, layout: Layout, extra: Extra): string[] {
  const lines = definition(context, layout, extra)
  const head = lines.findIndex((line) => !line.startsWith('@'))
  // Ruff takes a private TypedDict that nothing here uses for dead code.
  return context.own.name.startsWith('_') ? lines.with(head, `${lines[head]}  # noqa: PYI049`) : lines
}
