/**
 * Fields that are written alike, and name nothing but the same things of known libraries, come out
 * alike. That is about half of all fields, so what is made of one serves for the others.
 */

import { sameType } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import type { Member } from '../resolve/bodies.js'
import { capture, report } from '../resolve/memo.js'
import { lookup } from '../resolve/names.js'
import type { Expression, FieldForm } from '../syntax/summary.js'
import type { Context } from './library.js'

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

/** `null` for a form whose fields are never alike. */
const namesByForm = new WeakMap<FieldForm, readonly string[] | null>()

function namesIn(form: FieldForm): readonly string[] | null {
  let names = namesByForm.get(form)
  if (names === undefined) {
    const found = new Set<string>()
    const isSelfContained = (!form.value || isConstant(form.value)) && addNames(form.annotation, found)
    namesByForm.set(form, (names = isSelfContained ? [...found] : null))
  }
  return names
}

interface Entry<Value> {
  readonly names: readonly string[]
  /** What the names stood for when `value` was made. */
  readonly meanings: readonly string[]
  readonly value: Value
}

function meaningOf(name: string, { scope, node }: Member): string | undefined {
  const symbol = lookup(scope, name, node.at)
  return symbol.kind === 'external' && symbol.known && !UNSHARED.has(symbol.name) ? symbol.name : undefined
}

export type Read<Value> = (member: Member, context: Context) => Value

/**
 * Gives a function that wraps `read` for the members of one class. Results are shared by all projects in the process, so `read` must depend on no option, and on nothing but
 * the annotation, the default, the view and the overrides, and its result may hold no terms but those of calls and metadata.
 */
export function sharingByForm<Value extends { type: Type | undefined }>(
  read: Read<Value>,
): (outer: Context) => Read<Value> {
  type Entries = WeakMap<FieldForm, Entry<Value>>
  const tables = { output: new WeakMap<object, Entries>(), input: new WeakMap<object, Entries>() }
  return ({ view, overrides }) => {
    const entries: Entries = tables[view].get(overrides) ?? new WeakMap()
    tables[view].set(overrides, entries)
    const others = tables[view === 'input' ? 'output' : 'input'].get(overrides)
    return (member, context) => {
      const { form, scope } = member
      if (!form || scope.presumed || scope.module.world.mapsTypes) return read(member, context)
      const entry = entries.get(form)
      if (entry?.names.every((name, index) => meaningOf(name, member) === entry.meanings[index]))
        return entry.value
      const names = namesIn(form)
      const meanings = names?.map((name) => meaningOf(name, member))
      if (!names || !meanings?.every((meaning) => meaning !== undefined)) return read(member, context)
      const [value, diagnostics] = capture(() => read(member, context))
      diagnostics.forEach(report)
      const other = others?.get(form)?.value.type
      if (other && value.type && sameType(other, value.type)) value.type = other
      const refers = value.type !== undefined && referencesIn([value.type]).size > 0
      if (diagnostics.length === 0 && !refers) entries.set(form, { names, meanings, value })
      return value
    }
  }
}
