/** Loads the backend's own OpenAPI document, and reads its parts with care: it can hold anything. */

import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { messageOf } from '../model/diagnostics.js'

/** The document cannot be had or understood. The message is for the user. */
export class DocumentError extends Error {
  override readonly name = 'DocumentError'
}

export type Node = Readonly<Record<string, unknown>>

export const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : [])

export const entriesOf = (value: unknown): [string, unknown][] => (isNode(value) ? Object.entries(value) : [])

function decodeKey(key: string): string {
  // A `%` that starts no escape stands for itself.
  const decoded = new URLSearchParams(`k=${key.replace(/[+&]/g, encodeURIComponent)}`).get('k') ?? key
  return decoded.replaceAll('~1', '/').replaceAll('~0', '~')
}

/** What a `$ref` points at, if the document itself holds that. Nothing else is ever fetched. */
export function lookUp(document: Node, pointer: string): unknown {
  let found: unknown = pointer.startsWith('#/') ? document : undefined
  for (const key of pointer.split('/').slice(1).map(decodeKey)) {
    if (typeof found !== 'object' || found === null || !Object.hasOwn(found, key)) return undefined
    found = Reflect.get(found, key)
  }
  return found
}

/** A path item, operation, parameter, body or response, after any `$ref`. `what` names it in an error. */
export function nodeOf(document: Node, given: unknown, what: string): Node {
  const seen = new Set<string>()
  let node = given
  while (isNode(node) && typeof node.$ref === 'string') {
    const pointer = node.$ref
    node = seen.has(pointer) ? undefined : lookUp(document, pointer)
    if (node === undefined)
      throw new DocumentError(
        `In the document, ${what} refers to ${JSON.stringify(pointer)}, which leads nowhere.`,
      )
    seen.add(pointer)
  }
  if (isNode(node)) return node
  throw new DocumentError(`In the document, ${what} is not an object.`)
}

export function checkDocument(document: unknown, name = 'The document'): Node {
  if (!isNode(document) || typeof document.openapi !== 'string' || !document.openapi.startsWith('3.'))
    throw new DocumentError(
      `${name} is not OpenAPI 3: it has no "openapi": "3.…". FastAPI serves it at /openapi.json.`,
    )
  if (!isNode(document.paths)) throw new DocumentError(`${name} has no "paths".`)
  return document
}

const TIMEOUT_SECONDS = 30

async function download(url: string): Promise<Uint8Array> {
  let response: Response
  try {
    const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000)
    response = await fetch(url, { headers: { accept: 'application/json' }, signal })
    if (response.ok) return new Uint8Array(await response.arrayBuffer())
  } catch (error) {
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error
    const reason = messageOf(cause) || 'the connection failed'
    throw new DocumentError(`No answer from ${url} (${reason}). Check that the backend is running there.`)
  }
  await response.body?.cancel()
  throw new DocumentError(
    `${url} answered with status ${response.status}. Check the URL, or save the document to a file.`,
  )
}

async function read(file: string, folder: string): Promise<Uint8Array> {
  try {
    return await readFile(resolve(folder, file))
  } catch (error) {
    const reason = error instanceof Error && 'code' in error ? String(error.code) : messageOf(error)
    throw new DocumentError(
      `Cannot read ${file} (${reason}). Give a file, or a URL that starts with http:// or https://.`,
    )
  }
}

/** `source` is an HTTP URL, or a file counted from `folder`. */
export async function loadDocument(source: string, folder = '.'): Promise<Node> {
  const bytes = await (/^https?:\/\//i.test(source) ? download(source) : read(source, folder))
  // PowerShell's `>` writes UTF-16.
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes)
  let document: unknown
  try {
    document = JSON.parse(text)
  } catch (error) {
    const reason = messageOf(error).replace(/\p{Cc}/gu, ' ')
    throw new DocumentError(
      `${source} is not JSON (${reason}). FastAPI serves its document at /openapi.json.`,
    )
  }
  return checkDocument(document, source)
}
