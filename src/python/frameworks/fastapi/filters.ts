/** The `response_model_…` options, which change what is sent of a model. */

import { isJsonArray, union } from '../../../model/build.js'
import { MAX_NESTING } from '../../../model/diagnostics.js'
import type { Json, Type } from '../../../model/types.js'
import { plainOf, toJson } from '../../declare/values.js'
import { gapIn } from '../../interpret/heap.js'
import { Program, programOf, spell, warn } from '../../interpret/program.js'
import { byDefault } from '../../interpret/unknown.js'
import { type Call, ELLIPSIS, type Slot, is, nameOf } from '../../interpret/values.js'
import { flagOrWarn } from '../../routing/objects.js'
import { alternatives, fieldsOf } from '../../routing/shapes.js'
import { type Change, vary } from '../../routing/variants.js'
import { option } from './routers.js'

/** Field names, each with `true` for all of it or with a selection inside it. */
function entriesIn(selection: Json | undefined): ReadonlyMap<Json, Json> | undefined {
  if (selection === undefined || selection === null || typeof selection !== 'object') return undefined
  return new Map<Json, Json>(
    isJsonArray(selection) ? selection.map((name) => [name, true]) : Object.entries(selection),
  )
}

/** `...` stands for all of a field. */
function selectionIn(slot: Slot): Json | undefined {
  const value = byDefault(slot)
  if (nameOf(value) === ELLIPSIS.name) return true
  if (!is(value, 'dict') || gapIn(value)) return toJson(value)
  return Object.fromEntries(
    [...value.entries.values()].map(([key, inner]) => [String(plainOf(key)), selectionIn(inner) ?? true]),
  )
}

function select(type: Type, selection: Json | undefined, keep: boolean, program: Program, depth = 0): Type {
  const entries = entriesIn(selection)
  if (!entries || depth > MAX_NESTING) return type
  const inside = (inner: Type, key: string): Type => select(inner, entries.get(key), keep, program, depth + 1)
  const selected = (member: Type): Type => {
    // The keys of a selection in a list are indexes, so field names there select nothing.
    if (member.kind === 'array') return { ...member, items: inside(member.items, '__all__') }
    if (member.kind === 'map') return { ...member, values: inside(member.values, '__all__') }
    const fields = fieldsOf(member, 'output', program)
      ?.filter(({ name }) => (keep ? entries.has(name) : !entries.has(name) || entriesIn(entries.get(name))))
      .map((field) => ({ ...field, type: inside(field.type, field.name) }))
    return fields ? { kind: 'object', fields } : member
  }
  return union(alternatives(type, 'output', program).map(selected))
}

export function filtered(model: Type, call: Call): Type {
  const program = programOf(call)
  let type = model
  for (const name of ['include', 'exclude']) {
    const given = option(call, `response_model_${name}`)
    const selection = given && selectionIn(given)
    if (given && selection === undefined) {
      const problem = `Cannot work out the fields in ${spell(given.node)}, so the response has them all`
      warn('dynamic-route', given, `${problem}. List them as strings, or give the route a model of its own.`)
    }
    type = select(type, selection, name === 'include', program)
  }
  const isOn = (name: string): boolean | undefined =>
    flagOrWarn(option(call, `response_model_${name}`), `response_model_${name}`)
  const changes: (Change | false | undefined)[] = [
    (isOn('exclude_unset') || isOn('exclude_defaults')) && 'Sparse',
    isOn('exclude_none') && 'NonNull',
    isOn('by_alias') === false && 'ByName',
  ]
  const suffix = changes.filter(Boolean).join('')
  return suffix ? vary(type, suffix, program) : type
}
