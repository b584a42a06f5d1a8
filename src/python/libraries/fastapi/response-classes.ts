/** Starlette's response classes, and the user's own that descend from them. */

import { all } from '../../declare/library.js'
import { textOf } from '../../evaluate/evaluate.js'
import { classAt, mro } from '../../resolve/classes.js'
import { follow, instanceIn } from '../../resolve/objects.js'
import type { Term } from '../../resolve/symbols.js'

export interface ResponseClass {
  /** `undefined` when each response chooses its own. */
  readonly mediaType?: string | undefined
  readonly json?: boolean
  readonly status?: number
}

export const JSON_RESPONSE = { mediaType: 'application/json', json: true } as const

export const RESPONSE_CLASSES: Readonly<Record<string, ResponseClass>> = {
  ...all('fastapi', 'JSONResponse ORJSONResponse UJSONResponse', JSON_RESPONSE),
  'fastapi.HTMLResponse': { mediaType: 'text/html' },
  'fastapi.PlainTextResponse': { mediaType: 'text/plain' },
  'fastapi.EventSourceResponse': { mediaType: 'text/event-stream' },
  'fastapi.RedirectResponse': { status: 307 },
  ...all('fastapi', 'StreamingResponse FileResponse Response', {}),
}

/** `undefined` for any other class, and for the `Default(…)` that a wrapper hands on. */
export function responseClassOf(term: Term): ResponseClass | undefined {
  const target = follow(term)
  if (target.kind === 'external') return RESPONSE_CLASSES[target.name]
  const cls = instanceIn(target) ? undefined : classAt(term)
  const base = cls && Object.keys(RESPONSE_CLASSES).find((name) => cls.externals.has(name))
  if (!base) return undefined
  const stated = mro(cls)
    .flatMap(({ attributes }) => attributes)
    .find(({ name }) => name === 'media_type')
  return { ...RESPONSE_CLASSES[base], mediaType: textOf(stated?.value) ?? RESPONSE_CLASSES[base]?.mediaType }
}

export const isResponseClass = (term: Term): boolean => responseClassOf(term) !== undefined
