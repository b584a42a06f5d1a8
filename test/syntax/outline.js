import { assignmentOf, locate, summarise } from '../../src/python/syntax/index.js'

export const read = (source) => summarise(Buffer.from(source))

/** The statements of a source that must have no fault. */
export function statements(source) {
  const { body, fault } = read(source)
  if (fault) throw new Error(fault.message)
  return body
}

/** `line:column code message`. */
export function faultOf(source) {
  const summary = read(source)
  if (!summary.fault) return undefined
  const { line, column } = locate(summary, summary.fault.at)
  return `${line}:${column} ${summary.fault.code} ${summary.fault.message}`
}

/** A node on one line: `(kind field…)`, without positions and absent fields. */
export function outline(node) {
  if (Array.isArray(node)) return `[${node.map(outline).join(' ')}]`
  if (typeof node !== 'object') return String(node)
  if (node.kind === 'field') return outline(assignmentOf(node))
  if (node.kind === 'name') return node.id
  if (node.kind === 'number') return String(node.value)
  if (node.kind === 'string') return JSON.stringify(node.value)
  const shown = Object.entries(node).filter(
    ([key, value]) => key !== 'at' && value !== undefined && value.length !== 0 && value.from === undefined,
  )
  return `(${shown.map(([, value]) => outline(value)).join(' ')})`
}
