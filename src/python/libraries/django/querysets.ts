/** Managers and querysets, and the rows and values that they give. */

import { BOOLEAN, INTEGER, array } from '../../../model/build.js'
import type { RequestRules } from '../../declare/library.js'
import { flagOf, textOf } from '../../declare/values.js'
import { anyObject, anySequence } from '../../infer/annotations.js'
import { AS_HELD, valueOfType } from '../../infer/wire-types.js'
import { dictOf, instanceOf, objectOf, store, tupleOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { outsideRequest, requestOf } from '../../interpret/requests.js'
import { force, termAt } from '../../interpret/terms.js'
import { choice, many, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  argument,
  is,
  native,
} from '../../interpret/values.js'
import { copyOf } from '../initialisers.js'
import { aggregatesIn } from './aggregates.js'
import { modelAt } from './apps.js'
import { storedType } from './columns.js'
import { MODELS, type Model, type ModelField } from './fields.js'
import { describeModel, fieldNamed, targetOf } from './models.js'
import { type ReverseRelation, keyFieldOf, reverseRelations } from './relations.js'

const QUERY_SET = `${MODELS}.QuerySet`
/** Attributes that no code can name: what makes an item that is no row, and whether rows have more than columns. */
const ITEM = '(item)'
const ANNOTATED = '(annotated)'

export const querySetOf = (model: Model, at: Site): Instance => objectOf(QUERY_SET, at, { model })

/** An object of the model as the database gives it. */
export const rowOf = (model: Model, at: Site): Instance =>
  model.kind === 'class' && requestOf(at) ? anyObject(model, at, { exact: true }) : instanceOf(model, at)

export const isQuerySet = ({ cls }: Instance): boolean =>
  (cls.kind === 'class' ? [...cls.externals] : [cls.name]).some((name) => name in QUERY_BEHAVIOURS)

/** The model of a manager, a queryset or a row, or the model itself. */
export function modelBehind(slot: Slot | undefined): Model | undefined {
  const value = force(slot)
  if (is(value, 'unknown'))
    return value.options?.map(modelBehind).find(Boolean) ?? modelAt(value.attribute?.('model'))
  if (!is(value, 'instance')) return modelAt(value)
  return modelAt(isQuerySet(value) ? value.keywords.get('model') : value.cls)
}

export const orNone = (slot: Slot, at: Site): Slot => choice([slot, null], unknown(at, 'input'))

export function columnValue(field: ModelField, at: Site, isNull = field.null): Slot {
  const value = valueOfType(
    outsideRequest(at, () => storedType(field)),
    AS_HELD,
    at,
  )
  return isNull ? orNone(value, at) : value
}

/** The column at `author__name`. A join to many, or to a row that need not exist, may give `None`. */
function joinedColumn(
  start: Model,
  path: string,
  at: Site,
): { key?: ModelField | undefined; isNull: boolean } {
  let model: Model | undefined = start
  let field: ModelField | undefined
  let isNull = false
  for (const name of path.split('__')) {
    if (!model) return { isNull }
    const from: Model = model
    field = fieldNamed(from, name, at)
    const [reverse]: ReverseRelation[] = field
      ? []
      : [name, `${name}_set`].flatMap((each) => reverseRelations(from, at, each))
    isNull ||= !field || field.null || field.relation === 'many'
    model = field ? field.relation && targetOf(field) : reverse?.model
    field ??= model && describeModel(model, at).pk
  }
  return { key: keyFieldOf(field), isNull }
}

function joinedValue(start: Model, path: string, at: Site): Slot {
  const { key, isNull } = joinedColumn(start, path, at)
  return key && !key.doubt ? columnValue(key, at, isNull) : unknown(at)
}

function aggregatesOf({ keywords }: Instance, call: Call, at: Site): [string, Slot][] | undefined {
  const model = modelAt(keywords.get('model'))
  // After `values`, an annotation may have taken the name of a column.
  const isShadowed = keywords.has(ITEM) && keywords.has(ANNOTATED)
  return aggregatesIn(
    call,
    (path) => (model && !isShadowed ? joinedColumn(model, path, at).key : undefined),
    at,
  )
}

/** `values` and `values_list`. */
function projected(self: Instance, model: Model, asDict: boolean, site: Call): Instance {
  const { fields, open } = describeModel(model, site)
  const isWhole = site.args.length === 0 && (!asDict || site.keywords.size === 0)
  const columns = fields.filter(({ relation, kind }) => relation !== 'many' && kind !== 'GenericForeignKey')
  const names = isWhole ? columns.map(({ attname }) => attname) : site.args.map(textOf)
  const isOpen = site.open ?? (isWhole && (open ?? self.keywords.has(ANNOTATED)))
  const item = native((at) => {
    const valueOf = (name: string | undefined): Slot =>
      name === undefined ? unknown(at) : joinedValue(model, name, at)
    if (!asDict) {
      if (isOpen || site.keywords.has('named')) return unknown(at)
      return flagOf(site.keywords.get('flat')) ? valueOf(names[0]) : tupleOf(names.map(valueOf), at)
    }
    const gap = many(unknown(at), unknown(at))
    return dictOf(at, [
      ...names.map((name) => (name === undefined ? ([gap, gap] as const) : ([name, valueOf(name)] as const))),
      ...[...site.keywords.keys()].map((name) => [name, unknown(at)] as const),
      ...(isOpen ? [[gap, gap] as const] : []),
    ])
  })
  return copyOf(self, [[ITEM, termAt(site, item)]])
}

function itemOf({ keywords }: Instance, at: Site): Slot {
  const [make, model] = [force(keywords.get(ITEM)), modelAt(keywords.get('model'))]
  if (!is(make, 'native')) return model ? rowOf(model, at) : unknown(at, 'library')
  return make.call({ ...at, args: [], keywords })
}

/** After `values`, an annotation is one more key. */
function annotated(self: Instance, site: Call): Instance {
  if (!self.keywords.has(ITEM)) return copyOf(self, [[ANNOTATED, termAt(site, true)]])
  const item = native((at) => {
    const row = force(itemOf(self, at))
    const added = aggregatesOf(self, site, at)
    return is(row, 'dict') && added ? dictOf(at, [...row.entries.values(), ...added]) : unknown(at)
  })
  return copyOf(self, [
    [ITEM, termAt(site, item)],
    [ANNOTATED, termAt(site, true)],
  ])
}

const CHAINED =
  /^(all|filter|exclude|order_by|reverse|distinct|none|select_related|prefetch_related|select_for_update|alias|only|defer|using|union|intersection|difference|get_queryset|db_manager|iterator|__or__|__and__)$/

/** What a method of a custom queryset gives is not known, but is most likely another of the same model. */
function chained(model: Model, at: Site): Slot {
  const attribute = (name: string): Slot | undefined => {
    if (CHAINED.test(name) || name === 'annotate') return native((site) => chained(model, site))
    return name === 'model'
      ? model
      : /^(count|exists)$/.test(name)
        ? ofQuerySet(querySetOf(model, at), name, at)
        : undefined
  }
  return { ...unknown(at, 'library'), attribute }
}

function ofQuerySet(self: Instance, name: string, at: Site): Slot | undefined {
  const model = modelAt(self.keywords.get('model'))
  if (self.keywords.has(name)) return undefined
  if (CHAINED.test(name)) return native(() => self)
  switch (name.replace(/^a(?=get|create|first|last|latest|earliest|count|exists|update|aggregate)/, '')) {
    case '__init__':
      return native((site) => {
        const given = argument(site, 0, 'model')
        if (given) store(self, 'model', given, site)
        return null
      })
    case 'annotate':
    case 'extra':
      return native((site) => annotated(self, site))
    case 'aggregate':
      return native((site) => {
        const entries = aggregatesOf(self, site, site)
        return entries ? dictOf(site, entries) : unknown(site, 'library')
      })
    case 'values':
    case 'values_list':
      return native((site) =>
        model ? projected(self, model, name === 'values', site) : unknown(site, 'library'),
      )
    case 'get':
    case 'create':
    case 'latest':
    case 'earliest':
      return native((site) => itemOf(self, site))
    case 'first':
    case 'last':
      return native((site) => orNone(itemOf(self, site), site))
    case 'get_or_create':
    case 'update_or_create':
      return native((site) => tupleOf([itemOf(self, site), typed(site, BOOLEAN)], site))
    case 'count':
    case 'update':
    case '__len__':
      return native((site) => typed(site, INTEGER))
    case 'exists':
    case '__bool__':
      return native((site) => typed(site, BOOLEAN))
    case '__iter__':
      return native((site) => anySequence('list', itemOf(self, site), site))
    case '__getitem__':
      return native((site) => {
        const key = force(site.args[0])
        return is(key, 'instance') && key.name === 'builtins.slice' ? self : itemOf(self, site)
      })
    default:
      if (name.startsWith('__')) return undefined
      return model ? native((site) => chained(model, site)) : unknown(at, 'library')
  }
}

const QUERY: Behaviour = {
  attribute: ofQuerySet,
  classAttribute(cls, name) {
    if (name === 'from_queryset') return native(() => cls)
    return name === 'as_manager' ? native((site) => instanceOf(cls, site)) : undefined
  },
}

export const QUERY_BEHAVIOURS: Record<string, Behaviour> = {
  [QUERY_SET]: QUERY,
  [`${MODELS}.Manager`]: QUERY,
  [`${MODELS}.BaseManager`]: QUERY,
  'django.contrib.auth.models.BaseUserManager': QUERY,
  'django.contrib.auth.models.UserManager': QUERY,
}

export const querySetJson: RequestRules['json'] = (self, encode, at) =>
  isQuerySet(self) ? array(encode(itemOf(self, at))) : undefined
