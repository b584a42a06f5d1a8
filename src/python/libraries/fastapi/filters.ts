/** The `response_model_…` options, which change what is sent of a model. */

import { union } from '../../../model/build.js'
import { MAX_NESTING } from '../../../model/diagnostics.js'
import type { Type } from '../../../model/types.js'
import { evaluate } from '../../evaluate/evaluate.js'
import { type Value, unwrap } from '../../evaluate/values.js'
import type { Call } from '../../resolve/calls.js'
import { spell, warn } from '../../resolve/symbols.js'
import type { World } from '../../resolve/world.js'
import { flag, option } from './routers.js'
import { alternatives, fieldsOf } from './shapes.js'
import { type Change, vary } from './variants.js'

/** Field names, each with `true` for all of it or with a selection inside it. */
function entriesIn(selection: Value | undefined): ReadonlyMap<Value, Value> | undefined {
  if (Array.isArray(selection)) return new Map(selection.map((name) => [unwrap(name), true]))
  return selection instanceof Map ? selection : undefined
}

function select(type: Type, selection: Value | undefined, keep: boolean, world: World, depth = 0): Type {
  const entries = entriesIn(selection)
  if (!entries || depth > MAX_NESTING) return type
  const inside = (inner: Type, key: string): Type => select(inner, entries.get(key), keep, world, depth + 1)
  const selected = (member: Type): Type => {
    // The keys of a selection in a list are indexes, so field names there select nothing.
    if (member.kind === 'array') return { ...member, items: inside(member.items, '__all__') }
    if (member.kind === 'map') return { ...member, values: inside(member.values, '__all__') }
    const fields = fieldsOf(member, 'output', world)
      ?.filter(({ name }) => (keep ? entries.has(name) : !entries.has(name) || entriesIn(entries.get(name))))
      .map((field) => ({ ...field, type: inside(field.type, field.name) }))
    return fields ? { kind: 'object', fields } : member
  }
  return union(alternatives(type, 'output', world).map(selected))
}

function switched(call: Call, name: string): boolean | undefined {
  const keyword = `response_model_${name}`
  const [given, value] = [option(call, keyword), flag(call, keyword)]
  if (given && value === undefined) {
    const problem = `Source cannot tell ${keyword}=${spell(given.node)}, so the response is as without it`
    warn('dynamic-route', given, `${problem}. Give it as True or False.`)
  }
  return value
}

export function filtered(model: Type, call: Call): Type {
  const { world } = call.scope.module
  let type = model
  for (const name of ['include', 'exclude']) {
    const given = option(call, `response_model_${name}`)
    const selection = evaluate(given, { defaults: true })
    if (given && selection === undefined) {
      const problem = `Source cannot tell the fields in ${spell(given.node)}, so the response has them all`
      warn('dynamic-route', given, `${problem}. List them as strings, or give the route a model of its own.`)
    }
    type = select(type, selection, name === 'include', world)
  }
  const changes: (Change | false | undefined)[] = [
    (switched(call, 'exclude_unset') || switched(call, 'exclude_defaults')) && 'Sparse',
    switched(call, 'exclude_none') && 'NonNull',
    switched(call, 'by_alias') === false && 'ByName',
  ]
  const suffix = changes.filter(Boolean).join('')
  return suffix ? vary(type, suffix, world) : type
}
