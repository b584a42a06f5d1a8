/** What FastAPI's own objects and functions give in a request. */

import { FLOAT, STRING, UNKNOWN } from '../../../model/build.js'
import type { RequestRules } from '../../declare/library.js'
import { type Encoder, jsonOf } from '../../infer/json.js'
import { AS_JSON, valueOfType } from '../../infer/wire-types.js'
import { call, withArgs } from '../../interpret/calls.js'
import { store } from '../../interpret/heap.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { BEFORE_REQUEST, backdate, requestOf } from '../../interpret/requests.js'
import { unknown } from '../../interpret/unknown.js'
import { type Call, type Instance, type Slot, is, nameOf, native } from '../../interpret/values.js'
import { RESPONSE_CLASSES, responseClassOf } from './response-classes.js'

/** `jsonable_encoder` */
export const JSONABLE: Encoder = {
  classes: { 'decimal.Decimal': FLOAT, 'datetime.timedelta': FLOAT, 'builtins.bytes': STRING },
  sendsAttributes: true,
  skips: /^_sa/,
}

/** Keeps the arguments of `__init__` as attributes, also when a subclass passes them on. */
const keeping = (names: readonly string[]): Behaviour => ({
  attribute: (self: Instance, name) =>
    name === '__init__'
      ? native((site) => {
          site.args.forEach((term, index) => store(self, names[index] ?? '', term, site))
          site.keywords.forEach((term, key) => store(self, key, term, site))
          self.open ??= site.open
          // The body is made now, so a later change may or may not be a part of it.
          if (requestOf(site)) backdate(self.keywords.get('content') ?? null, BEFORE_REQUEST, site)
          return null
        })
      : undefined,
})

export const HTTP_EXCEPTION = 'fastapi.HTTPException'

export const ANSWER_BEHAVIOURS: Record<string, Behaviour> = {
  ...Object.fromEntries(
    Object.keys(RESPONSE_CLASSES).map((name) => [
      name,
      keeping(['content', 'status_code', 'headers', 'media_type']),
    ]),
  ),
  [HTTP_EXCEPTION]: keeping(['status_code', 'detail', 'headers']),
}

function encoded(site: Call): Slot {
  const type = site.keywords.size > 0 || site.open ? UNKNOWN : jsonOf(site.args.slice(0, 1), JSONABLE, site)
  return type.kind === 'never' ? unknown(site) : valueOfType(type, AS_JSON, site)
}

export const FASTAPI_REQUESTS: RequestRules = {
  results: {
    ...all('fastapi.Request', 'method', 'str'),
    ...all('fastapi.Request', 'url base_url', 'fastapi.URL'),
    ...all('fastapi.Request', 'headers query_params cookies', 'dict[str]'),
    ...all('fastapi.Request', 'json form', '() Any'),
    'fastapi.Request.body': '() bytes',
    ...all('fastapi.Request', 'state app scope', 'Any'),
    'fastapi.Request.client': 'fastapi.Address|None',
    'fastapi.Address.host': 'str',
    'fastapi.Address.port': 'int',
    ...all('fastapi.UploadFile', 'filename content_type', 'str|None'),
    'fastapi.UploadFile.size': 'int|None',
    'fastapi.UploadFile.read': '() bytes',
    ...all('fastapi.URL', 'path scheme netloc query', 'str'),
    'fastapi.BackgroundTasks.add_task': '() None',
  },
  mayChange: (value) => is(value, 'instance') && responseClassOf(value.cls) !== undefined,
  call(callee, site) {
    if (nameOf(callee) === 'fastapi.encoders.jsonable_encoder') return encoded(site)
    return nameOf(callee) === 'fastapi.concurrency.run_in_threadpool'
      ? call(site.args[0] ?? null, withArgs(site, site.args.slice(1)))
      : undefined
  },
}
