/** Starlette's response classes, and the user's own that descend from them. */

import { textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { all } from '../../interpret/natives.js'
import { type Value, is } from '../../interpret/values.js'

export interface ResponseClass {
  /** `undefined` when each response chooses its own. */
  readonly mediaType?: string | undefined
  readonly json?: boolean
  /** FastAPI wraps what the handler yields in events. */
  readonly events?: boolean
  readonly status?: number
  readonly file?: boolean
  /** A subclass makes the body in a way of its own. */
  readonly renders?: boolean
}

export const JSON_RESPONSE = { mediaType: 'application/json', json: true } as const

export const RESPONSE_CLASSES: Readonly<Record<string, ResponseClass>> = {
  ...all('fastapi', 'JSONResponse ORJSONResponse UJSONResponse', JSON_RESPONSE),
  'fastapi.HTMLResponse': { mediaType: 'text/html' },
  'fastapi.PlainTextResponse': { mediaType: 'text/plain' },
  'fastapi.EventSourceResponse': { mediaType: 'text/event-stream', events: true },
  'fastapi.RedirectResponse': { status: 307 },
  'fastapi.FileResponse': { file: true },
  ...all('fastapi', 'StreamingResponse Response', {}),
}

/** `undefined` for any other class. */
export function responseClassOf(value: Value | undefined): ResponseClass | undefined {
  if (is(value, 'external')) return RESPONSE_CLASSES[value.name]
  const base = is(value, 'class') && Object.keys(RESPONSE_CLASSES).find((name) => value.externals.has(name))
  if (!base) return undefined
  return {
    ...RESPONSE_CLASSES[base],
    renders: findMember(value, 'render') !== undefined,
    mediaType: textOf(findMember(value, 'media_type')?.value) ?? RESPONSE_CLASSES[base]?.mediaType,
  }
}
