/** What an override of `to_internal_value` does to the keys of a body before the fields see it. */

import { UNKNOWN } from '../../../model/build.js'
import type { ObjectType } from '../../../model/types.js'
import { bodyOf } from '../../interpret/functions.js'
import { positionOf, warn } from '../../interpret/program.js'
import { siteOf } from '../../interpret/terms.js'
import type { Func } from '../../interpret/values.js'
import { walk } from '../../syntax/index.js'
import type { Expression } from '../../syntax/summary.js'
import { wireKey } from './returns.js'

/** The key in `data['a']`, `data.get('a')` or `data.pop('a')`, with the variable. */
function accessIn(node: Expression): readonly [variable: string, key: string] | undefined {
  const isMethod =
    node.kind === 'call' &&
    node.callee.kind === 'attribute' &&
    /^(get|getlist|pop|setdefault)$/.test(node.callee.name)
  const object =
    node.kind === 'subscript'
      ? node.object
      : isMethod && node.callee.kind === 'attribute'
        ? node.callee.object
        : undefined
  const [key] = node.kind === 'subscript' || node.kind === 'call' ? node.args : []
  return object?.kind === 'name' && key?.kind === 'string' ? [object.id, key.value] : undefined
}

function keysTouchedBy(fn: Func): { read: Set<string>; supplied: Set<string> } {
  const [read, supplied] = [new Set<string>(), new Set<string>()]
  const bodies = new Set([fn.node.params[1]?.name])
  let end = Infinity
  walk(bodyOf(fn), (node) => {
    if (node.kind !== 'call' || node.callee.kind !== 'attribute' || node.callee.name !== 'to_internal_value')
      return
    end = node.at
    for (const each of node.args) if (each.kind === 'name') bodies.add(each.id)
  })
  const targets = new Set<object>()
  walk(bodyOf(fn), (node) => {
    if (node.kind === 'assign') for (const target of node.targets) targets.add(target)
    if (node.kind !== 'subscript' && node.kind !== 'call') return
    const [variable, key] = accessIn(node) ?? []
    if (key === undefined || !bodies.has(variable)) return
    const isSet =
      targets.has(node) ||
      (node.kind === 'call' && node.callee.kind === 'attribute' && node.callee.name === 'setdefault')
    if (node.at < end) (isSet ? supplied : read).add(key)
  })
  return { read, supplied }
}

/** A key that the code may supply is not required, and one that only the code reads is accepted too. */
export function prepared(shape: ObjectType, fn: Func): ObjectType {
  const { read, supplied } = keysTouchedBy(fn)
  const fields = shape.fields.map((field) =>
    supplied.has(field.name) ? { ...field, optional: true } : field,
  )
  for (const name of read) {
    if (supplied.has(name) || fields.some((field) => field.name === name)) continue
    const problem = `to_internal_value reads ${name}, which is no field that can be written, so its type is unknown`
    warn('untyped-serializer', fn, `${problem}. Declare it as a field.`)
    fields.push({
      key: wireKey(name, 'input', siteOf(fn)),
      name,
      type: UNKNOWN,
      optional: true,
      position: positionOf(fn),
    })
  }
  return { ...shape, fields }
}
