/**
 * Fields that are written alike, and name nothing but the same things of known libraries, come out
 * alike. That is about half of all fields, so what is made of one serves for the others.
 */

import { sameType } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import type { Member } from '../interpret/classes.js'
import { lookup } from '../interpret/names.js'
import { is } from '../interpret/values.js'
import type { Expression, FieldForm } from '../syntax/summary.js'
import type { Context } from './library.js'
import { mapsTypes } from './type-map.js'

/** `Self` differs from class to class, and the metadata of `Annotated` is kept as terms. */
const UNSHARED = new Set(['typing.Self', 'typing.Annotated'])

const isConstant = ({ kind }: Expression): boolean =>
  /^(none|boolean|number|string|ellipsis|list)$/.test(kind)

/** Adds the names in an annotation. False if its meaning rests on anything else, as a forward reference's does. */
function addNames(node: Expression, names: Set<string>): boolean {
  const all = (parts: readonly Expression[]): boolean => parts.every((part) => addNames(part, names))
  switch (node.kind) {
    case 'name':
      names.add(node.id)
      return true
    case 'attribute':
      return !UNSHARED.has(`typing.${node.name}`) && addNames(node.object, names)
    case 'subscript': {
      const { object, args } = node
      const head = object.kind === 'name' ? object.id : object.kind === 'attribute' ? object.name : undefined
      return addNames(object, names) && (head === 'Literal' ? args.every(isConstant) : all(args))
    }
    case 'binary':
      return all(node.operands)
    default:
      return node.kind === 'none' || node.kind === 'ellipsis'
  }
}

/** `undefined` for a form whose fields are never alike. */
function namesIn(form: FieldForm): readonly string[] | undefined {
  const found = new Set<string>()
  return (!form.value || isConstant(form.value)) && addNames(form.annotation, found) ? [...found] : undefined
}

interface Entry<Result> {
  readonly names: readonly string[]
  /** What the names stood for when `value` was made. */
  readonly meanings: readonly string[]
  readonly value: Result
}

function meaningOf(name: string, member: Member): string | undefined {
  const slot = lookup(name, member)
  const value = is(slot, 'term') && slot.role === 'import' ? slot.held : slot
  return is(value, 'external') && value.known && !UNSHARED.has(value.name) ? value.name : undefined
}

export type Read<Result> = (member: Member, context: Context) => Result

/**
 * Gives a function that wraps `read` for the members of one class. `read` must depend on nothing but the annotation,
 * the default, the view and the overrides, and its result may hold no terms but those of calls and metadata.
 */
export function sharingByForm<Result extends { type: Type | undefined }>(
  read: Read<Result>,
): (outer: Context) => Read<Result> {
  type Entries = WeakMap<FieldForm, Entry<Result>>
  const createTables = () => ({
    output: new WeakMap<object, Entries>(),
    input: new WeakMap<object, Entries>(),
  })
  return ({ view, overrides, program }) => {
    if (mapsTypes(program)) return read
    const tables = program.state(createTables)
    const entries: Entries = tables[view].get(overrides) ?? new WeakMap()
    tables[view].set(overrides, entries)
    const others = tables[view === 'input' ? 'output' : 'input'].get(overrides)
    return (member, context) => {
      const { form } = member
      if (!form) return read(member, context)
      const entry = entries.get(form)
      if (entry?.names.every((name, index) => meaningOf(name, member) === entry.meanings[index]))
        return entry.value
      const names = namesIn(form)
      const meanings = names?.map((name) => meaningOf(name, member))
      if (!names || !meanings?.every((meaning) => meaning !== undefined)) return read(member, context)
      const [value, diagnostics] = program.queries.capture(() => read(member, context))
      for (const diagnostic of diagnostics) program.queries.report(diagnostic)
      const other = others?.get(form)?.value.type
      if (other && value.type && sameType(other, value.type)) value.type = other
      const refers = value.type !== undefined && referencesIn([value.type]).size > 0
      if (diagnostics.length === 0 && !refers) entries.set(form, { names, meanings, value })
      return value
    }
  }
}
