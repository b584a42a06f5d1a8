/**
 * The snapshot file: the model as JSON, without what no virtual module shows. Positions and the
 * source names of fields are left out, so that moving code changes nothing. Both directions walk
 * the model as plain data, so a new optional property needs no code here.
 */

import { isAbsolute } from 'node:path'
import { NOTICE } from '../../emit/header.js'
import type { Declaration, Definition, Model } from '../../model/declarations.js'
import { compareText } from '../../model/link.js'
import { referencesIn } from '../../model/walk.js'
import { absolute, parentOf, relative } from '../files/paths.js'
import { isRecord } from '../options/kinds.js'
import { isSameJson, parseJson, printJson } from './json.js'
import {
  allTypes,
  idFor,
  type NumberedRoute,
  numberHandlers,
  type Origin,
  originsIn,
  placeHandlers,
} from './origins.js'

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

const isReference = (node: Node, key: string): boolean => node['kind'] === 'ref' || key === 'member'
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

/** `file` is where the text will lie. */
export function writeSnapshot(model: Model, file: string): string {
  const folder = parentOf(file) ?? file
  function publish(node: Node, key: string): Node {
    delete node['position']
    if (isReference(node, key)) node['id'] = model.names.get(String(node['id'])) ?? ''
    if (isField(node)) delete node['name']
    const { from } = node
    if (key === 'import' && typeof from === 'string' && isAbsolute(from))
      node['from'] = `./${relative(folder, from)}`
    return sorted(node)
  }
  const originOf = originsIn(model)
  const declarations = [...model.declarations.values()].map((declaration) => {
    const { id, module: _module, path: _path, unreadBase: _unread, output, input, ...rest } = declaration
    const [sent, accepted] = [output, input].map((definition) => mapNodes(definition, '', publish))
    const head = publish({ ...rest, ...originOf(declaration), name: model.names.get(id) }, '')
    return { ...head, output: sent, ...(!isSameJson(sent, accepted) && { input: accepted }) }
  })
  const routes = mapNodes(numberHandlers(model.routes), '', publish)
  return printJson({ $comment: NOTICE, snapshot: SNAPSHOT_VERSION, declarations, routes })
}

interface StoredDeclaration extends Origin {
  readonly name: string
  readonly output: Definition
  readonly input?: Definition
}

interface Stored {
  readonly declarations: readonly StoredDeclaration[]
  readonly routes: readonly NumberedRoute[]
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
  const document = parseJson(text)
  checkOutline(document)
  const ids = new Map(document.declarations.map((each) => [each.name, idFor(each.name, each)]))
  const stored = mapNodes(document, '', (node, key) => {
    const { id, from } = node
    if (isReference(node, key)) node['id'] = ids.get(String(id)) ?? id
    if (key === 'import' && typeof from === 'string' && from.startsWith('./'))
      node['from'] = absolute(folder, from)
    return isField(node) ? { ...node, name: node['key'] } : node
  })
  checkOutline(stored)
  const position = { file, line: 1, column: 1 }
  const declarations = new Map<string, Declaration>()
  for (const declaration of stored.declarations) {
    const { name, output, input = output, module = '', path = name } = declaration
    const id = idFor(name, declaration)
    if (declarations.has(id)) throw new Error(`it declares ${name} twice`)
    declarations.set(id, { ...declaration, id, module, path, position, input })
  }
  const routes = placeHandlers(stored.routes, file)
  const lost = [...referencesIn(allTypes(declarations.values(), routes))].find((id) => !declarations.has(id))
  if (lost !== undefined) throw new Error(`it refers to ${lost} and does not declare it`)
  return { declarations, names: new Map([...ids].map(([name, id]) => [id, name])), routes }
}
