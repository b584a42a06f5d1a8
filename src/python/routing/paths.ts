/** The text of prefixes and paths, with `routePrefixes` for the parts that are not known. */

import { qualifiedName } from '../declare/entities.js'
import { plainOf } from '../declare/values.js'
import { positionOf, programOf, warn } from '../interpret/program.js'
import { trial } from '../interpret/tasks.js'
import { Term, force, step } from '../interpret/terms.js'
import { str } from '../interpret/text.js'
import { byDefault, doubtOf } from '../interpret/unknown.js'
import { type Slot, is } from '../interpret/values.js'
import type { Expression } from '../syntax/summary.js'

/** An expression as a key of `routePrefixes`. Of arguments, only the name of an environment variable shows. */
function keyOf(node: Expression): string | undefined {
  const inside = ([first]: readonly Expression[]): string =>
    !first ? '' : first.kind === 'string' && /^[A-Z][A-Z\d_]*$/.test(first.value) ? first.value : '...'
  const after = (owner: Expression, rest: string): string | undefined => {
    const start = keyOf(owner)
    return start && start + rest
  }
  if (node.kind === 'attribute') return after(node.object, `.${node.name}`)
  if (node.kind === 'call') return after(node.callee, `(${inside(node.args)})`)
  if (node.kind === 'subscript') return after(node.object, `[${inside(node.args)}]`)
  return node.kind === 'name' ? node.id : undefined
}

function supplied(term: Term, ...keys: (string | undefined)[]): string | undefined {
  const { routePrefixes = {} } = term.scope.module.program.options
  const key = keys.find((each) => each !== undefined && Object.hasOwn(routePrefixes, each))
  if (key === undefined) return undefined
  programOf(term).queries.report({ severity: 'info', code: 'unused-option', message: key })
  return routePrefixes[key]
}

/** A term in place of text is a part that is not known. */
function pieces(first: Term, inHole: boolean, left = { steps: 500 }): (string | Term)[] {
  /** What the warning will name. A constant makes a better key than the call that fills it; a parameter does not. */
  let blamed = first
  let named = false
  for (let term: Slot = first; is(term, 'term') && left.steps-- > 0; term = step(term)) {
    const { node, parts, variable, role }: Term = term
    const given =
      role === 'import' ? undefined : supplied(term, keyOf(node), variable && qualifiedName(variable))
    if (given !== undefined) return [given]
    if (parts) return parts.flatMap((part) => pieces(part, node.kind === 'fstring', left))
    if (variable) named = node.kind !== 'name' && node.kind !== 'attribute'
    else if (!named && role !== 'import' && node.kind !== 'opaque') blamed = term
    // The caller can name an attribute or a call, but not what lies behind it.
    named ||= !variable && (node.kind === 'attribute' || node.kind === 'call') && !is(step(term), 'term')
    if (node.kind === 'attribute' && !variable && !isOnModule(term)) named = true
  }
  const value = byDefault(first)
  const text =
    inHole && value !== null && !doubtOf(value, first)
      ? trial(first, () => str(value, first))
      : plainOf(value)
  return [typeof text === 'string' ? text : (supplied(blamed, placeKey(blamed)) ?? blamed)]
}

function isOnModule({ node, scope }: Term): boolean {
  const owner =
    node.kind === 'attribute' && node.object.kind === 'name' ? force(new Term(node.object, scope)) : undefined
  return (
    is(owner, 'module') ||
    (node.kind === 'attribute' && node.object.kind === 'name' && node.object.id === 'self')
  )
}

/** Whether a path has a part that was written as one of these expressions. */
export function passesThrough(first: Term, nodes: readonly Expression[], depth = 0): boolean {
  for (let term: Slot = first, hops = 0; is(term, 'term') && hops < 100; term = step(term), hops++)
    if (
      nodes.includes(term.node) ||
      (depth < 8 && term.parts?.some((part) => passesThrough(part, nodes, depth + 1)))
    )
      return true
  return false
}

/** For an expression that has no name in it to go by. */
function placeKey(term: Term): string {
  return `${term.scope.module.name}:${positionOf(term).line}`
}

function joined(parts: readonly (string | Term)[]): string {
  for (const part of parts) {
    if (typeof part === 'string') continue
    const key = keyOf(part.node) ?? placeKey(part)
    warn(
      'dynamic-prefix',
      part,
      `Cannot work out the value of ${key} without running the code, so routes lack that part of their path. Supply it with routePrefixes: { '${key}': '/…' }.`,
    )
  }
  return parts.filter((part) => typeof part === 'string').join('')
}

export const prefixOf = (term: Term): string => joined(pieces(term, false))

/** Of a router's prefix and a route's own path. `undefined` when nothing of the latter is known, as the route would then pass for its router's root. */
export function pathText(term: Term): string | undefined {
  const text = joined(pieces(term, false))
  const own = pieces(term.parts?.at(-1) ?? term, false)
  return own.length === 0 || own.some((part) => typeof part === 'string') ? text : undefined
}

const PLACEHOLDER = /\{([A-Za-z_]\w*)(?::\w+)?\}/g

/** Without Starlette's converters: `/{file:path}` is `/{file}`. */
export const template = (path: string): string => path.replace(PLACEHOLDER, '{$1}')

export const placeholders = (path: string): string[] =>
  Array.from(path.matchAll(PLACEHOLDER), (match) => match[1] ?? '')
