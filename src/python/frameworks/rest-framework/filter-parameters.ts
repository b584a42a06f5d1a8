/** The query parameters that a filter set of django-filter takes. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  STRING,
  UNKNOWN,
  array,
  formatted,
  literal,
  union,
} from '../../../model/build.js'
import type { RouteParameter } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { docText } from '../../declare/docs.js'
import { classAt, entriesOf, flagOf, textOf } from '../../declare/values.js'
import { type Class, findMember, mro } from '../../interpret/classes.js'
import { positionOf } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, type Unknown, is } from '../../interpret/values.js'
import { choicesOf, columnType } from '../../libraries/django/columns.js'
import { nearest } from '../../libraries/django/families.js'
import {
  type Model,
  type ModelField,
  describeModel,
  fieldNamed,
  modelAt,
  targetOf,
} from '../../libraries/django/models.js'
import { modelBehind } from '../../libraries/django/querysets.js'
import { reverseRelations } from '../../libraries/django/relations.js'
import { usualItems } from '../../libraries/django/settings.js'
import { mayMention } from '../../syntax/index.js'
import { FILTERS, declaredFilters } from './filter-sets.js'

export interface Parameters {
  readonly parameters: readonly RouteParameter[]
  /** A value that does not fit is refused. */
  readonly validates?: boolean
  /** Why there may be more. */
  readonly open?: Unknown | undefined
}

export const queryParameter = (key: string, type: Type, more?: Partial<RouteParameter>): RouteParameter => ({
  key,
  name: key,
  in: 'query',
  type,
  optional: true,
  ...more,
})

/** The field at the end of `author__name`. For a reverse relation, that is the key of the model that it leads to. */
export function fieldAt(
  start: Model | undefined,
  path: string,
  at: Site,
): { field: ModelField; many: boolean } | undefined {
  let [model, found] = [start, undefined as ReturnType<typeof fieldAt>]
  for (const name of path.split('__')) {
    if (!model) return undefined
    const [owner, field] = [model, fieldNamed(model, name, at)]
    const [reverse] = field ? [] : [name, `${name}_set`].flatMap((each) => reverseRelations(owner, at, each))
    model = field ? targetOf(field) : reverse?.model
    const last = field ?? (model && fieldNamed(model, 'pk', at))
    found = last && { field: last, many: field ? field.relation === 'many' : !!reverse?.many }
  }
  return found
}

function choiceType(term: Term | undefined): Type | undefined {
  const values = choicesOf(term)?.filter((value) => value !== null && value !== '')
  return values?.length ? union(values.map(literal)) : undefined
}

/** As text in a URL. A decimal is a number there. */
export function valueType(field: ModelField): Type {
  const column = columnType(field)
  const type = column.kind === 'array' && field.relation ? column.items : column
  if (type.kind === 'string' && type.format === 'decimal') return FLOAT
  return /^(string|number|boolean)$/.test(type.kind) ? type : STRING
}

const PARTS_OF_DATES = /^(year|iso_year|quarter|month|week|week_day|iso_week_day|day|hour|minute|second|len)$/

function typeOfLookup({ field, many }: { field: ModelField; many: boolean }, lookup: string): Type {
  const [first = '', last = first] = [lookup.split('__')[0], lookup.split('__').at(-1)]
  if (last === 'isnull') return BOOLEAN
  // These take one text with commas in it. Of a key that is repeated, only one value counts.
  if (last === 'in' || last === 'range') return STRING
  if (PARTS_OF_DATES.test(first)) return INTEGER
  if (first === 'date' || first === 'time') return formatted(first)
  const type = valueType(field)
  if (many) return array(type)
  if (lookup === 'exact') return choiceType(field.options.get('choices')) ?? type
  return type.kind === 'string' && /contains|with|regex/.test(last) ? STRING : type
}

const [DATE, DATE_TIME, TIME] = [formatted('date'), formatted('date-time'), formatted('time')]

const TYPES: Readonly<Record<string, Type>> = {
  CharFilter: STRING,
  BooleanFilter: BOOLEAN,
  UUIDFilter: formatted('uuid'),
  DateFilter: DATE,
  DateTimeFilter: DATE_TIME,
  TimeFilter: TIME,
  DurationFilter: STRING,
  NumberFilter: FLOAT,
  NumericRangeFilter: FLOAT,
  RangeFilter: FLOAT,
  DateFromToRangeFilter: DATE,
  DateTimeFromToRangeFilter: DATE_TIME,
  IsoDateTimeFromToRangeFilter: DATE_TIME,
  TimeRangeFilter: TIME,
  DateRangeFilter: union(['today', 'yesterday', 'week', 'month', 'year'].map(literal)),
}

const SUFFIXES: Readonly<Record<string, readonly string[]>> = {
  NumericRangeFilter: ['_min', '_max'],
  RangeFilter: ['_min', '_max'],
  ...Object.fromEntries(
    ['DateFromTo', 'DateTimeFromTo', 'IsoDateTimeFromTo', 'Time'].map((name) => [
      `${name}RangeFilter`,
      ['_after', '_before'],
    ]),
  ),
  LookupChoiceFilter: ['', '_lookup'],
}

function typeOfFilter(filter: Instance, name: string, model: Model | undefined): Type {
  const line = FILTERS.lineOf(filter)
  const option = (key: string): Term | undefined => filter.keywords.get(key)
  if (line.includes('BaseCSVFilter') || line.includes('LookupChoiceFilter')) return STRING
  const column = (): Type | undefined => {
    const target = modelBehind(option('queryset'))
    const key = textOf(option('to_field_name')) ?? 'pk'
    const found = target
      ? fieldAt(target, key, filter)
      : fieldAt(model, textOf(option('field_name')) ?? name, filter)
    return found && valueType(found.field)
  }
  // A class of the backend with a form field of its own may take other text, or several.
  const isCustom = filter.cls.kind === 'class' && findMember(filter.cls, 'field_class') !== undefined
  const chooses = line.some((each) => each.endsWith('ChoiceFilter'))
  const one =
    choiceType(option('choices')) ?? nearest(line, TYPES) ?? (chooses ? column() : undefined) ?? STRING
  if (line.includes('MultipleChoiceFilter'))
    return array(isCustom && one.kind !== 'string' ? union([one, STRING]) : one)
  return isCustom ? UNKNOWN : one
}

function declaredParameters(name: string, slot: Slot, model: Model | undefined): RouteParameter[] {
  const filter = force(slot)
  if (!is(filter, 'instance')) return [queryParameter(name, UNKNOWN)]
  const more = {
    optional: !flagOf(filter.keywords.get('required')),
    doc: docText(filter.keywords.get('help_text')) ?? docText(filter.keywords.get('label')),
    position: positionOf(is(slot, 'term') ? slot : filter),
  }
  const suffixes = nearest(FILTERS.lineOf(filter), SUFFIXES) ?? ['']
  return suffixes.map((suffix) => queryParameter(name + suffix, typeOfFilter(filter, name, model), more))
}

/** For `Meta.fields` or a view's `filterset_fields`. */
export function fieldParameters(
  fields: Term,
  model: Model | undefined,
  excluded: readonly unknown[] = [],
): Parameters {
  const value = byDefault(fields)
  const description = value === '__all__' && model ? describeModel(model, fields) : undefined
  const table = entriesOf(termAt(fields, value))
  const all = description?.fields.filter(({ line, parentLink }) => !line.includes('AutoField') && !parentLink)
  const lookups: [Slot, Slot[]][] = table
    ? [...table.entries].map(([name, list]) => [name, usualItems(list)])
    : (all?.map(({ name }) => name) ?? usualItems(value)).map((name) => [name, ['exact']])
  let open = table?.open ?? description?.open
  const parameters = lookups.flatMap(([written, list]) =>
    list.flatMap((each) => {
      const [name, lookup] = [textOf(written), textOf(each)]
      if (name === undefined || lookup === undefined || name === '__all__') {
        open ??= doubtOf(force(name === undefined ? written : each), fields) ?? unknown(fields)
        return []
      }
      const found = excluded.includes(name) ? undefined : fieldAt(model, name, fields)
      const key = `${name}__${lookup}`.replace(/__exact$/, '')
      const position = positionOf(is(written, 'term') ? written : fields)
      return excluded.includes(name)
        ? []
        : [queryParameter(key, found ? typeOfLookup(found, lookup) : UNKNOWN, { position })]
    }),
  )
  return { parameters, open }
}

/** A method by which a filter set makes filters of its own. */
function makerIn(cls: Class): Unknown | undefined {
  for (const { members, scope } of mro(cls)) {
    for (const name of ['get_filters', 'get_fields', 'get_filter_name', '__init__']) {
      const member = members.get(name)
      const fn = force(member?.value)
      const node = is(fn, 'function') && fn.node.kind === 'function' ? fn.node : undefined
      const adds =
        name !== '__init__' || (node && mayMention(scope.module.summary, /filters(\[.*\] *=|\.update)/, node))
      if (member && adds)
        return unknown(
          { node: { kind: 'name', id: name, at: member.node.at } as Site['node'], scope },
          'input',
        )
    }
  }
  return undefined
}

export function filterSetParameters(cls: Class, ofView: Model | undefined): Parameters {
  const meta = classAt(findMember(cls, 'Meta')?.value)
  const option = (name: string): Term | undefined => {
    const term = meta && findMember(meta, name)?.value
    return term && force(term) !== null ? term : undefined
  }
  const model = modelAt(option('model'))
  const exclude = option('exclude')
  const fields = option('fields') ?? (exclude && termAt(exclude, '__all__'))
  const made =
    fields && option('model')
      ? fieldParameters(
          fields,
          model,
          usualItems(exclude).map((each) => textOf(each)),
        )
      : undefined
  const declared = declaredFilters(cls)
  const lost = cls.lostBase === undefined ? undefined : { ...unknown(cls, 'missing'), missing: cls.lostBase }
  return {
    parameters: [
      ...(made?.parameters ?? []).filter(({ key }) => !declared.has(key)),
      ...[...declared].flatMap(([name, slot]) => declaredParameters(name, slot, model ?? ofView)),
    ],
    open: made?.open ?? cls.open ?? lost ?? makerIn(cls),
  }
}
