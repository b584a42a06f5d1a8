/** What sessions and queries give in a request. A session is known by what it is asked for, as it often has no annotation. */

import { INTEGER } from '../../../model/build.js'
import type { Library, RequestRules } from '../../declare/library.js'
import { anySequence } from '../../infer/annotations.js'
import { instanceOf, tupleOf } from '../../interpret/heap.js'
import { type Term, force } from '../../interpret/terms.js'
import { choice, isBlank, optionsOf, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Value,
  is,
  known,
  native,
} from '../../interpret/values.js'
import {
  attributeOfRow,
  isRow,
  isTable,
  jsonOfRow,
  newRow,
  noteCommit,
  noteRefresh,
  rowOf,
  valueOfColumn,
} from './rows.js'

/** A statement, a query or a result. */
interface Selection {
  /** Classes and columns. */
  readonly parts: readonly Slot[]
  /** Each item is the first part alone, and not a tuple. */
  readonly isScalar?: boolean
  /** Some columns may not be loaded. */
  readonly isPartial?: boolean
  /** It has an outer join. */
  readonly isOuter?: boolean
}

const SELECTION = 'sqlalchemy.<selection>'
const SELECTIONS = new WeakMap<Instance, Selection>()
/** For `Book.title`: what the column holds. */
const COLUMNS = new WeakMap<object, (at: Site) => Slot | undefined>()

function objectFor(selection: Selection, at: Site): Instance {
  const self = instanceOf(known(SELECTION), at, { args: [], keywords: NO_KEYWORDS })
  SELECTIONS.set(self, selection)
  return self
}

function selectionOf(value: Value | undefined): Selection | undefined {
  if (!is(value, 'instance')) return undefined
  return /^(sqlalchemy|sqlmodel)\.(.*\.)?select$/.test(value.name ?? '') && !value.open
    ? { parts: value.args }
    : SELECTIONS.get(value)
}

function itemOf({ parts, isScalar, isPartial, isOuter }: Selection, at: Site): Slot {
  const values = parts.map((part): Slot => {
    const value = force(part)
    if (is(value, 'instance') && value.name?.endsWith('.func.count')) return typed(at, INTEGER)
    const held = isTable(value)
      ? rowOf(value, at, isPartial)
      : is(value, 'unknown')
        ? COLUMNS.get(value)?.(at)
        : undefined
    const mayLack = isOuter && (parts.length > 1 || !isTable(value))
    return held === undefined ? unknown(at) : mayLack ? choice([held, null], unknown(at)) : held
  })
  return isScalar ? (values[0] ?? unknown(at)) : tupleOf(values, at)
}

const NARROWING =
  /^(where|filter(_by)?|order_by|group_by|having|limit|offset|slice|distinct|select_from|unique|with_for_update|execution_options|yield_per|params)$/

const loadsAll = ({ node }: Term): boolean =>
  node.kind === 'call' &&
  node.callee.kind === 'name' &&
  /^(selectin|joined|subquery|lazy|no|raise)load$/.test(node.callee.id)

function methodOf(selection: Selection, name: string, site: Call): Slot {
  const changed = (changes: Partial<Selection>): Slot => objectFor({ ...selection, ...changes }, site)
  const orNone = (slot: Slot): Slot => choice([slot, null], unknown(site))
  const scalar = (): Slot => itemOf({ ...selection, isScalar: true }, site)
  if (NARROWING.test(name)) return changed({})
  switch (name) {
    case 'join':
    case 'outerjoin':
      return changed({
        isOuter:
          selection.isOuter || name !== 'join' || site.keywords.has('isouter') || site.keywords.has('full'),
      })
    case 'options':
      return changed({ isPartial: selection.isPartial || !site.args.every(loadsAll) })
    case 'scalars':
      return site.args.length > 0 ? unknown(site, 'library') : changed({ isScalar: true })
    case 'all':
    case 'fetchall':
    case 'fetchmany':
    case '__iter__':
      return anySequence('list', itemOf(selection, site), site)
    case 'one':
      return itemOf(selection, site)
    case 'first':
    case 'one_or_none':
    case 'fetchone':
    case 'get':
      return orNone(itemOf(selection, site))
    case 'scalar_one':
      return scalar()
    case 'scalar':
    case 'scalar_one_or_none':
      return orNone(scalar())
    case 'count':
      return typed(site, INTEGER)
    default:
      return unknown(site, 'library')
  }
}

/** `undefined` if the arguments are not those of a session's method. */
function callSession(name: string, site: Call): Slot | undefined {
  if (name === 'commit' || name === 'rollback' || name === 'expire_all') return (noteCommit(site), null)
  const [first = null] = site.args
  const options = optionsOf(first)
  const [value = null] = options
  if (/^(add|add_all|delete|flush|refresh|merge)$/.test(name)) {
    const rows = options.filter(isRow)
    if (name === 'refresh' && site.args.length + site.keywords.size === 1)
      for (const row of rows) noteRefresh(row, site)
    return rows.length === 0 ? undefined : name === 'merge' ? first : null
  }
  if (name === 'query' && (isTable(value) || (is(value, 'unknown') && COLUMNS.has(value))))
    return objectFor({ parts: site.args, isScalar: site.args.length === 1 && isTable(value) }, site)
  if ((name === 'get' || name === 'get_one') && options.length === 1 && isTable(value)) {
    const row = rowOf(value, site, site.keywords.has('options'))
    return name === 'get' ? choice([row, null], unknown(site)) : row
  }
  const selections = options.flatMap((each) => selectionOf(each) ?? [])
  if (!/^(exec|execute|scalars?|stream(_scalars)?)$/.test(name) || selections.length < options.length)
    return undefined
  const results = selections.map((selection) => {
    if (name === 'scalar') return methodOf(selection, name, site)
    const isScalar = name.endsWith('scalars') || (name === 'exec' && selection.parts.length === 1)
    return objectFor({ ...selection, isScalar }, site)
  })
  return choice(results, unknown(site))
}

const QUERY_REQUESTS: RequestRules = {
  effects: ['commit', 'rollback'],
  mayChange: isRow,
  attribute(value, name, at) {
    if (isRow(value)) return attributeOfRow(value, name, at)
    if (isTable(value) && valueOfColumn(value, name, at) !== undefined) {
      const column = unknown(at, 'library')
      COLUMNS.set(column, (site) => valueOfColumn(value, name, site))
      return column
    }
    const selection = selectionOf(value)
    return selection && native((site) => methodOf(selection, name, site))
  },
  call(callee, site) {
    if (isTable(callee)) return newRow(callee, site)
    const method = site.node.kind === 'call' ? site.node.callee : undefined
    return method?.kind === 'attribute' && is(callee, 'unknown') && isBlank(callee)
      ? callSession(method.name, site)
      : undefined
  },
  json: (self, encode, at) => (isRow(self) ? jsonOfRow(self, encode, at) : undefined),
}

/** It comes before Pydantic, whose models SQLModel's tables are too. */
export const queries: Library = {
  packages: [],
  requests: QUERY_REQUESTS,
  behaviours: {
    [SELECTION]: {
      attribute(self, name) {
        const selection = name === '__iter__' ? SELECTIONS.get(self) : undefined
        return selection && native((site) => methodOf(selection, name, site))
      },
    },
  },
}
