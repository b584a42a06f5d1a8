/** The run-time code that cuts a stream into items, written like that of `runtime.ts`. */

import type { Endpoint } from '../openapi/endpoints.js'
import { resultOf } from './bodies.js'

/** Not every browser can iterate over a `ReadableStream`. */
const SPLIT = `/** A line ends in CR, LF or both. The last one may have no end, and is then given only if \`partial\`. */
async function* $split({ body }«: Response», partial«: boolean»)«: AsyncGenerator<string, void>» {
  const reader = body?.getReader()
  if (!reader) return
  const decoder = new TextDecoder()
  let rest = ''
  let afterReturn = false
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const text = decoder.decode(chunk.value, { stream: true })
      if (!text) continue
      const lines = (afterReturn ? text.replace(/^\\n/, '') : text).split(/\\r\\n?|\\n/)
      afterReturn = text.endsWith('\\r')
      lines[0] = rest + lines[0]
      rest = lines.pop() ?? ''
      yield* lines
    }
    if (partial) yield rest + decoder.decode()
  } finally {
    // A stream that has failed rejects this too, with the error that is already on its way.
    reader.cancel().catch(() => {})
  }
}`

const LINES = `async function* $lines(route«: $Route», response«: Response»)«: AsyncGenerator<unknown, void>» {
  for await (const line of $split(response, true)) if (line.trim()) yield $parse(route, response, line)
}`

const EVENTS = `async function* $events(route«: $Route», response«: Response»)«: AsyncGenerator<ServerEvent, void>» {
  // Any other text would pass for a stream without events.
  if (response.body && !/^text\\/event-stream/i.test(response.headers.get('content-type') ?? ''))
    throw $unexpected(route, response, 'a stream of events')
  let event = ''
  let data«: string[]» = []
  let id«: string | undefined»
  for await (const line of $split(response, false)) {
    const [, field, value = ''] = /^([^:]*):? ?([^]*)/.exec(line) ?? []
    if (field === 'data') data.push(value)
    else if (field === 'event') event = value
    else if (field === 'id' && !value.includes('\\0')) id = value
    else if (line === '') {
      if (data.length > 0) yield { event: event || 'message', data: data.join('\\n'), id }
      event = ''
      data = []
    }
  }
}`

const DATA = `async function* $data(route«: $Route», response«: Response»)«: AsyncGenerator<unknown, void>» {
  for await (const { data } of $events(route, response)) yield $parse(route, response, data)
}`

const NEEDS = { lines: [SPLIT, LINES], events: [SPLIT, EVENTS], data: [SPLIT, EVENTS, DATA] }

/** Just what these routes use, as a compiler may refuse a function that nothing calls. */
export function streamCode(endpoints: readonly Endpoint[]): string[] {
  const streams = endpoints.flatMap((endpoint) => resultOf(endpoint).stream ?? [])
  return [...new Set(streams.flatMap((stream) => NEEDS[stream]))]
}
