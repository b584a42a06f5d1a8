/** django-filter's classes, as code sees them. */

import { type Class, mro } from '../../interpret/classes.js'
import { dictOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { spell } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { perhaps, unknown } from '../../interpret/unknown.js'
import { type Slot, type Value, is, native } from '../../interpret/values.js'
import { familyOf, keepArguments } from '../../libraries/django/families.js'

const filters = (names: string): string => names.replace(/\w+/g, '$&Filter')

export const FILTERS = familyOf('django_filters', {
  Filter: filters(
    'Char Boolean Choice TypedChoice UUID MultipleChoice Date DateTime Time Duration Number NumericRange Range BaseCSV LookupChoice',
  ),
  ChoiceFilter: filters('ModelChoice DateRange AllValues'),
  MultipleChoiceFilter: filters('TypedMultipleChoice ModelMultipleChoice AllValuesMultiple'),
  DateTimeFilter: filters('IsoDateTime'),
  RangeFilter: filters('DateFromToRange DateTimeFromToRange IsoDateTimeFromToRange TimeRange'),
  BaseCSVFilter: filters('BaseIn BaseRange Ordering'),
})

const FILTER_SET = 'django_filters.FilterSet'

/** One that cannot be followed is told by the name of its class. */
function isFilter(value: Value | undefined, written: Slot | undefined): boolean {
  if (is(value, 'instance')) return FILTERS.lineOf(value).length > 0
  const node = is(written, 'term') ? written.node : undefined
  const callee = is(value, 'unknown') && node?.kind === 'call' ? node.callee : undefined
  return !!callee && spell(callee).endsWith('Filter')
}

/** Those of a base that is no filter set do not count, and `name = None` takes one away. */
export function declaredFilters(cls: Class): Map<string, Slot> {
  const found = new Map<string, Slot>()
  for (const owner of mro(cls).toReversed()) {
    for (const { name, value } of owner.externals.has(FILTER_SET) ? owner.attributes : []) {
      if (value && isFilter(force(value), value)) found.set(name, value)
      else found.delete(name)
    }
  }
  return found
}

const USUAL: Readonly<Record<string, Slot>> = {
  field_name: null,
  lookup_expr: 'exact',
  label: null,
  method: null,
  distinct: false,
  exclude: false,
}

const FILTER: Behaviour = {
  attribute(self, name, at) {
    if (name === '__init__') {
      const positional = FILTERS.lineOf(self).includes('OrderingFilter') ? [] : ['field_name', 'lookup_expr']
      return native((site) => (keepArguments(self, site, positional), null))
    }
    if (self.keywords.has(name)) return undefined
    if (name === 'extra') return dictOf(at, [['required', false], ...self.keywords])
    if (Object.hasOwn(USUAL, name)) return USUAL[name]
    return /^(field|field_class|filter|model|parent|get_\w+)$/.test(name) ? unknown(at, 'library') : undefined
  },
}

const SET: Behaviour = {
  attribute: (_, name, at) =>
    name.startsWith('__') && name !== '__init__' ? undefined : unknown(at, 'library'),
  classAttribute(cls, name, at) {
    const gap = perhaps(undefined, unknown(at, 'library'))
    if (name === 'declared_filters') return dictOf(at, declaredFilters(cls))
    if (name === 'base_filters') return dictOf(at, [...declaredFilters(cls), [gap, gap]])
    return name.startsWith('__') || name === 'Meta' ? undefined : unknown(at, 'library')
  },
}

export const FILTER_ANCESTORS = FILTERS.ancestors

export const FILTER_BEHAVIOURS: Record<string, Behaviour> = {
  ...Object.fromEntries(FILTERS.names.map((name) => [name, FILTER])),
  [FILTER_SET]: SET,
}
