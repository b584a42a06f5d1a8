/**
 * The snapshot file: the model as JSON, without what no virtual module shows. Positions, modules and
 * the source names of fields are left out, so that moving code changes nothing. Both directions walk
 * the model as plain data, so a new optional property needs no code here.
 */

import { isAbsolute } from 'node:path'
import { NOTICE } from '../../emit/header.js'
import type { Declaration, Definition, Model, Route } from '../../model/declarations.js'
import { compareText } from '../../model/link.js'
import { referencesIn, typesOf, typesOfRoute } from '../../model/walk.js'
import { absolute, parentOf, relative } from '../files/paths.js'
import { isRecord } from '../options/kinds.js'

/** Raise it when an earlier release would misread the file. */
export const SNAPSHOT_VERSION = 1

type Node = Record<string, unknown>

/** These hold the backend's own JSON, in which a key such as `position` means nothing. */
const OPAQUE = new Set(['value', 'scheme'])
const isOpaque = (key: string, parent: string): boolean =>
  OPAQUE.has(key) || (key === 'args' && parent === 'attributes')

/** Rebuilds each object of the model from the inside out. `key` is the property that holds it, or its list. */
function mapNodes(value: unknown, key: string, change: (node: Node, key: string) => Node): unknown {
  if (Array.isArray(value)) return value.map((item) => mapNodes(item, key, change))
  if (!isRecord(value)) return value
  const entries = Object.entries(value).map(([name, inner]) => [
    name,
    isOpaque(name, key) ? inner : mapNodes(inner, name, change),
  ])
  return change(Object.fromEntries(entries), key)
}

const isField = (node: Node): boolean => 'key' in node && 'type' in node
const FIRST_KEYS = ['name', 'key', 'method', 'path', 'kind']
const rank = (key: string): number => FIRST_KEYS.indexOf(key) + 1 || FIRST_KEYS.length + 1

/** The order in which a reader set the properties must not show. */
const sorted = (node: Node): Node =>
  Object.fromEntries(
    Object.entries(node)
      .filter(([, value]) => value !== undefined)
      .toSorted(([a], [b]) => rank(a) - rank(b) || compareText(a, b)),
  )

/** JSON has no infinity or negative zero. A backend's own `$number` key gets one more `$`. */
function escapeNumbers(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { $number: '-0' }
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) }
  return renameKeys(value, /^\$+number$/, (key) => `$${key}`)
}

function unescapeNumbers(_key: string, value: unknown): unknown {
  if (isRecord(value) && '$number' in value) return Number(value['$number'])
  return renameKeys(value, /^\$\$+number$/, (key) => key.slice(1))
}

function renameKeys(value: unknown, pattern: RegExp, rename: (key: string) => string): unknown {
  if (!isRecord(value) || !Object.keys(value).some((key) => pattern.test(key))) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [pattern.test(key) ? rename(key) : key, inner]),
  )
}

/** The items of these lists get a line each, so that a diff shows which one changed. */
const LISTS = new Set(['declarations', 'routes', 'fields', 'members', 'parameters', 'responses'])
const BLOCKS = new Set(['', 'declarations', 'routes', 'output', 'input'])

function print(value: unknown, key: string, indent: string): string {
  const inner = `${indent}  `
  const block = (open: string, lines: string[], close: string): string =>
    `${open}\n${lines.map((line) => inner + line).join(',\n')}\n${indent}${close}`
  if (Array.isArray(value) && value.length > 0 && LISTS.has(key))
    return block(
      '[',
      value.map((item) => print(item, key, inner)),
      ']',
    )
  if (!isRecord(value) || !BLOCKS.has(key)) return JSON.stringify(value, escapeNumbers)
  const lines = Object.entries(value).map(
    ([name, each]) => `${JSON.stringify(name)}: ${print(each, name, inner)}`,
  )
  return block('{', lines, '}')
}

/** `file` is where the text will lie. */
export function writeSnapshot(model: Model, file: string): string {
  const folder = parentOf(file) ?? file
  function publish(node: Node, key: string): Node {
    delete node['position']
    if (node['kind'] === 'ref' || key === 'member') node['id'] = model.names.get(String(node['id'])) ?? ''
    if (isField(node)) delete node['name']
    const { from } = node
    if (key === 'import' && typeof from === 'string' && isAbsolute(from))
      node['from'] = `./${relative(folder, from)}`
    return sorted(node)
  }
  const declarations = [...model.declarations.values()].map((declaration) => {
    const { id, module: _module, path: _path, unreadBase: _unread, output, input, ...rest } = declaration
    const [sent, accepted] = [output, input].map((definition) => mapNodes(definition, '', publish))
    const isSame = JSON.stringify(sent, escapeNumbers) === JSON.stringify(accepted, escapeNumbers)
    const head = publish({ ...rest, name: model.names.get(id) }, '')
    return { ...head, output: sent, ...(!isSame && { input: accepted }) }
  })
  const routes = mapNodes(model.routes, '', publish)
  return `${print({ $comment: NOTICE, snapshot: SNAPSHOT_VERSION, declarations, routes }, '', '')}\n`
}

interface Stored {
  readonly declarations: readonly {
    readonly name: string
    readonly output: Definition
    readonly input?: Definition
  }[]
  readonly routes: readonly Route[]
}

function checkOutline(document: unknown): asserts document is Stored {
  const version = isRecord(document) ? document['snapshot'] : undefined
  if (!isRecord(document) || typeof version !== 'number') throw new Error('it is no snapshot')
  if (version !== SNAPSHOT_VERSION)
    throw new Error(
      `it has format ${version}, and this version of the package reads format ${SNAPSHOT_VERSION}`,
    )
  const { declarations, routes } = document
  const isDeclaration = (each: unknown): boolean =>
    isRecord(each) && typeof each['name'] === 'string' && isRecord(each['output'])
  if (!Array.isArray(routes) || !Array.isArray(declarations) || !declarations.every(isDeclaration))
    throw new Error('its declarations or routes are damaged')
}

/** Throws an error whose message says what is wrong with the text. */
export function readSnapshot(text: string, file: string): Model {
  const folder = parentOf(file) ?? file
  const stored = mapNodes(JSON.parse(text, unescapeNumbers), '', (node, key) => {
    const { from } = node
    if (key === 'import' && typeof from === 'string' && from.startsWith('./'))
      node['from'] = absolute(folder, from)
    return isField(node) ? { ...node, name: node['key'] } : node
  })
  checkOutline(stored)
  const position = { file, line: 1, column: 1 }
  const declarations = new Map<string, Declaration>()
  for (const { input, ...rest } of stored.declarations) {
    const { name, output } = rest
    if (declarations.has(name)) throw new Error(`it declares ${name} twice`)
    declarations.set(name, { ...rest, id: name, module: '', path: name, position, input: input ?? output })
  }
  const used = referencesIn([
    ...[...declarations.values()].flatMap(({ output, input }) => [...typesOf(output), ...typesOf(input)]),
    ...stored.routes.flatMap((route) => [...typesOfRoute(route, 'input'), ...typesOfRoute(route, 'output')]),
  ])
  const lost = [...used].find((name) => !declarations.has(name))
  if (lost !== undefined) throw new Error(`it refers to ${lost} and does not declare it`)
  return {
    declarations,
    names: new Map([...declarations.keys()].map((name) => [name, name])),
    routes: stored.routes,
  }
}
