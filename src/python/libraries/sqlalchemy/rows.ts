/**
 * The objects of mapped classes and of SQLModel's tables in a request. Only what is loaded gets sent, and a commit
 * unloads all of it.
 */

import { UNKNOWN } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { flagOf } from '../../declare/values.js'
import { anyObject, aside, declaredType, valueOfAnnotation } from '../../infer/annotations.js'
import { mayAddFields } from '../../infer/heirs.js'
import { opened } from '../../infer/wire-types.js'
import { attributeOf } from '../../interpret/attributes.js'
import { type Class, descendsInto, mro } from '../../interpret/classes.js'
import { conditionOn, dictOf } from '../../interpret/heap.js'
import { programOf } from '../../interpret/program.js'
import type { Task } from '../../interpret/tasks.js'
import { choice, isBlank, many, optionsOf, perhaps, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
} from '../../interpret/values.js'
import { type Column, columnsOf } from './columns.js'

const isSqlModel = (cls: Class): boolean => cls.externals.has('sqlmodel.SQLModel')

const columnsIn = (cls: Class): readonly Column[] =>
  descendsInto(cls, 'sqlalchemy.') && !isSqlModel(cls) ? aside(cls, () => columnsOf(cls)) : []

export const isTable = (cls: Value | undefined): cls is Class =>
  is(cls, 'class') &&
  (isSqlModel(cls)
    ? mro(cls).some(({ keywords }) => flagOf(keywords.get('table')))
    : columnsIn(cls).length > 0)

export const isRow = (value: Value): value is Instance & { readonly cls: Class } =>
  is(value, 'instance') && value.any !== undefined && isTable(value.cls)

/** By the clock: when each row was loaded in full, and when a request last committed. */
const LOADED = new WeakMap<Instance, number>()
const COMMITTED = new WeakMap<Task, number>()

const NEVER_LOADED = -1
/** It has only what its constructor was given. */
const NEW = -2

export function rowOf(cls: Class, at: Site, isPartial = false): Instance {
  const row = anyObject(cls, at)
  LOADED.set(row, isPartial ? NEVER_LOADED : row.born)
  return row
}

/** Nothing checks what a table's constructor is given. */
export function newRow(cls: Class, site: Call): Instance {
  const given = [...site.keywords].filter(([, term]) => !isAbsent(term.held))
  const row = anyObject(cls, site, {
    exact: true,
    assigned: given.filter(([, term]) => !optionsOf(term).some(isBlank)),
  })
  if (!isSqlModel(cls)) LOADED.set(row, NEW)
  return row
}

export function noteCommit(at: Site): void {
  const program = programOf(at)
  if (program.task) COMMITTED.set(program.task, ++program.clock)
}

export function noteRefresh(row: Instance, at: Site): void {
  if (!conditionOn(at, row)) LOADED.set(row, ++programOf(at).clock)
}

const lastCommit = (at: Site): number => {
  const { task } = programOf(at)
  return (task && COMMITTED.get(task)) ?? 0
}

/** The value of a column, or `undefined` if the class has none of that name. */
export function valueOfColumn(cls: Class, name: string, at: Site): Slot | undefined {
  const annotation = isSqlModel(cls)
    ? mro(cls)
        .map(({ members }) => members.get(name)?.annotation)
        .find(Boolean)
    : columnsIn(cls).find((column) => column.name === name)?.annotation
  return annotation && valueOfAnnotation(annotation, at)
}

export function attributeOfRow(
  row: Instance & { readonly cls: Class },
  name: string,
  at: Site,
): Slot | undefined {
  const value = isSqlModel(row.cls) ? undefined : valueOfColumn(row.cls, name, at)
  const isUnsaved =
    LOADED.get(row) === NEW && lastCommit(at) < row.born && !row.any?.assigned.some(([key]) => key === name)
  return value !== undefined && isUnsaved ? choice([value, null], unknown(at)) : value
}

/** `undefined` for a table of SQLModel that is sent as the model that it is. */
export function jsonOfRow(
  row: Instance & { readonly cls: Class },
  encode: (part: Slot) => Type,
  at: Site,
): Type | undefined {
  const { cls, any } = row
  const loaded = LOADED.get(row) ?? row.born
  const isPartial = loaded < lastCommit(at) || row.open !== undefined
  if (isSqlModel(cls)) {
    const type = declaredType(cls)
    const shape = isPartial && type.kind === 'ref' ? opened(type, at) : undefined
    if (!isPartial) return undefined
    return shape?.kind === 'object'
      ? { ...shape, fields: shape.fields.map((each) => ({ ...each, optional: true })) }
      : UNKNOWN
  }
  const cause = unknown(at)
  const isOpen = row.open ?? (!any?.exact && mayAddFields(cls))
  const gap = many(cause, cause)
  return encode(
    dictOf(at, [
      ...(isOpen ? [[gap, gap] as const] : []),
      ...(any?.assigned ?? [])
        .filter(([name]) => valueOfColumn(cls, name, at) === undefined)
        .map(([name]) => [name, perhaps(cause, cause)] as const),
      ...columnsIn(cls).map(({ name, isLink, isDeferred }) => {
        const value = isLink ? cause : (attributeOf(row, name, at) ?? null)
        return [name, isLink || isDeferred || isPartial ? perhaps(value, cause) : value] as const
      }),
    ]),
  )
}
