/**
 * The code that every SDK holds, whatever its routes. Its private names start with `$`, which no Python name
 * can. What stands between « and » is for TypeScript, and is left out of the JavaScript.
 */

import { JSON_MEDIA } from '../openapi/endpoints.js'
import { ANY_BODY, TEXT_MEDIA } from './bodies.js'

export const IMPORT = `import $createClient from 'openapi-fetch'`

/** They refer to `$Errors`, which lists the failures that each function declares. */
export const TYPES = `/** Settings for \`configure\`, which a single call can also override. */
export interface Config {
  /** Goes before each route's path. Without it, requests go to the page's own origin. */
  baseUrl?: string | undefined
  fetch?: ((request: Request) => Response | Promise<Response>) | undefined
  /** A function is called for each request. */
  headers?: $Headers | (() => $Headers | Promise<$Headers>) | undefined
  credentials?: 'omit' | 'same-origin' | 'include' | undefined
}

export interface CallOptions extends Config {
  signal?: AbortSignal | null | undefined
}

/** A server-sent event whose data is not known to be JSON. */
export interface ServerEvent {
  /** \`'message'\` unless the server names it. */
  event: string
  data: string
  /** The last id that the stream has sent. */
  id: string | undefined
}

type $Headers = Headers | Record<string, string | null | undefined>
type $Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
type $Numbers<Text> = Text extends \`\${infer Value extends number}\` ? Value : never
type $Range<First extends number> = $Numbers<\`\${First}\${$Digit}\${$Digit}\`>
type $Failures<Declared extends [number, unknown]> =
  | (Declared extends unknown ? $Failure<Declared[0], Declared[1]> : never)
  | $Failure<Exclude<$Range<3 | 4 | 5>, Declared[0]>, unknown>

interface $Failure<Status, Body> extends Error {
  readonly status: Status
  readonly body: Body
  /** For its headers. Its body has been read. */
  readonly response: Response
  /** The name of the function that was called. */
  readonly operation: string
}

/** An answer outside 2xx, to the function of this name or to any. Its \`status\` narrows its \`body\`. */
export type ApiError<Name extends keyof $Errors = keyof $Errors> = $Failures<$Errors[Name]>`

const API_ERROR = `{
  new (operation: string, response: Response, body: unknown): ApiError
  readonly prototype: ApiError
}`

/** Each export's comment and signature, and its code. */
const EXPORTS = [
  [
    '/** Changes the settings that it is given, for all later calls. */',
    'export function configure(config«: Config»)«: void»',
    '$config = { ...$config, ...config }',
  ],
  [
    '/** Whether the function of this name threw the error, which then has just the statuses of that route. */',
    'export function isApiError«<Name extends keyof $Errors>»(error«: unknown», name«: Name»)«: error is ApiError<Name>»',
    'return error instanceof $ApiError && error.operation === name',
  ],
  [
    '/** Makes a call and leaves its answer unread, for the headers or for a stream. */',
    'export function responseOf«<Options>»(call«: (options: Options) => Promise<unknown>», options«: NoInfer<Options>»)«: Promise<Response>»',
    'return call({ ...options, $unread: true })« as Promise<Response>»',
  ],
] as const

const CORE = `«interface $Route {
  name: string
  method: string
  path: string
  send?: string
  upload?: boolean
  read?: 'json' | 'text' | 'blob'
  stream?: (route: $Route, response: Response) => unknown
}

interface $Call extends CallOptions {
  path?: object | undefined
  query?: object | undefined
  header?: object | undefined
  body?: unknown
  $unread?: boolean
}

»let $config«: Config» = {}

class $ApiError extends Error {«
  declare readonly operation: string
»
  constructor(operation«: string», response«: Response», body«: unknown») {
    super(\`\${operation} failed with status \${response.status}\`)
    Object.assign(this, { name: 'ApiError', operation, response, status: response.status, body })
  }
}

export const ApiError = $ApiError« as unknown as ${API_ERROR}»

function $text(value«: unknown»)«: string» {
  if (value instanceof Date) return value.toISOString()
  return typeof value === 'object' ? JSON.stringify(value) : String(value)
}

/** A list repeats its key. A null is left out, since text has no way to say it. */
function $pairs(values«: unknown»)«: [string, unknown][]» {
  return Object.entries(values ?? {}).flatMap(([key, value]) =>
    [value]
      .flat()
      .filter((item) => item !== undefined && item !== null)
      .map((item)«: [string, unknown]» => [key, item]),
  )
}

function $texts(values«: unknown»)«: [string, string][]» {
  return $pairs(values).map(([key, value]) => [key, $text(value)])
}

/** Without one, fetch encodes the body and names its type. */
function $mediaType({ send, upload }«: $Route», body«: unknown»)«: string | undefined» {
  if (upload && $pairs(body).some(([, value]) => value instanceof Blob)) return 'multipart/form-data'
  if (send !== '${ANY_BODY}') return send
  return [FormData, URLSearchParams, Blob].some((kind) => body instanceof kind) ? undefined : 'application/json'
}

function $encode(body«: unknown», mediaType«: string | undefined»)«: unknown» {
  if (!mediaType) return body
  if (${JSON_MEDIA}.test(mediaType)) return JSON.stringify(body)
  if (/^application\\/x-www-form-urlencoded/i.test(mediaType)) return new URLSearchParams($texts(body)).toString()
  if (!/^multipart\\/form-data/i.test(mediaType)) return body instanceof Blob ? body : $text(body)
  const form = new FormData()
  for (const [key, value] of $pairs(body)) form.append(key, value instanceof Blob ? value : $text(value))
  return form
}

function $fill(route«: $Route», values«: unknown»)«: string» {
  const given = new Map($texts(values))
  return route.path.replace(/\\{([^{}]+)\\}/g, (_, key«: string») => {
    const value = given.get(key)
    // A URL resolves dots, so the request would reach another route.
    if (value === undefined || value === '.' || value === '..')
      throw new TypeError(\`\${route.name}: the path parameter "\${key}" is \${value ? \`"\${value}"\` : 'missing'}.\`)
    return encodeURIComponent(value)
  })
}

function $parse(route«: $Route», response«: Response», text«: string»)«: unknown» {
  try {
    return JSON.parse(text)
  } catch {
    throw $unexpected(route, response, 'JSON')
  }
}

function $unexpected(route«: $Route», { url, headers }«: Response», wanted«: string»)«: TypeError» {
  const type = headers.get('content-type') ?? 'no content type'
  return new TypeError(\`\${route.name}: the answer from \${url} is not \${wanted} (\${type}).\`)
}

async function $read(route«: $Route», response«: Response»)«: Promise<unknown>» {
  if (route.stream) return route.stream(route, response)
  if (route.method === 'head' || response.status === 204 || response.status === 205) return undefined
  const type = response.headers.get('content-type') ?? ''
  const read = route.read ?? (${JSON_MEDIA}.test(type) ? 'json' : ${TEXT_MEDIA}.test(type) ? 'text' : 'blob')
  if (read === 'blob') return response.blob()
  const text = await response.text()
  return read === 'text' ? text : $parse(route, response, text)
}

async function $call«<Result>»(route«: $Route», options«: $Call» = {})«: Promise<Result>» {
  const settle = (headers«: Config['headers']») => (typeof headers === 'function' ? headers() : headers)
  const mediaType = $mediaType(route, options.body)
  const body = route.send && options.body !== undefined ? $encode(options.body, mediaType) : undefined
  const header«: Record<string, string | null>» = {}
  new Headers($texts(options.header)).forEach((value, key) => (header[key] = value))
  // Only fetch knows the boundary of a multipart body, so there any other value is taken away.
  if (body !== undefined) header['content-type'] = body instanceof FormData ? null : (mediaType ?? null)
  const send = options.fetch ?? $config.fetch ?? globalThis.fetch
  const client = $createClient({
    baseUrl: options.baseUrl ?? $config.baseUrl ?? '',
    credentials: options.credentials ?? $config.credentials ?? 'same-origin',
    headers: (await settle($config.headers)) ?? {},
    fetch: async (request) => send(request),
    querySerializer: () => new URLSearchParams($texts(options.query)).toString(),
    bodySerializer: () => body,
  })« as unknown as {
    request(method: string, path: string, init: object): Promise<{ response: Response; error?: unknown }>
  }»
  const { response, error } = await client.request(route.method, $fill(route, options.path), {
    params: { header },
    headers: await settle(options.headers),
    body,
    signal: options.signal,
    parseAs: 'stream',
  })
  if (!response.ok) throw new $ApiError(route.name, response, error)
  return (options.$unread ? response : await $read(route, response))« as Result»
}`

const CODE = [CORE, ...EXPORTS.map(([doc, signature, code]) => `${doc}\n${signature} {\n  ${code}\n}`)].join(
  '\n\n',
)

export const withTypes = (code: string): string => code.replace(/[«»]/g, '')

export const TYPESCRIPT = withTypes(CODE)

export const withoutTypes = (code: string): string => code.replace(/«[^»]*»/g, '')

export const JAVASCRIPT = withoutTypes(CODE)

export const DECLARATIONS = [
  `export const ApiError: ${API_ERROR}`,
  ...EXPORTS.map(([doc, signature]) => `${doc}\n${withTypes(signature)}`),
].join('\n\n')
