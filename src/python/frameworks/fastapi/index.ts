/** FastAPI, and the parts of Starlette that it hands on. */

import type { Library } from '../../declare/library.js'
import { type Behaviour, all, each } from '../../interpret/natives.js'
import { argument } from '../../interpret/values.js'
import { PARAMETER_CALLS } from '../../libraries/pydantic/field-info.js'
import { FIELD_BEHAVIOUR } from '../../libraries/pydantic/field-objects.js'
import { applyField } from '../../libraries/pydantic/metadata.js'
import { STATUSES } from '../../libraries/stdlib/http.js'
import { ROUTER_BEHAVIOURS } from './attributes.js'
import { ANSWER_BEHAVIOURS, FASTAPI_REQUESTS } from './encoding.js'
import { RESPONSE_CLASSES } from './response-classes.js'
import { VERBS, noteStranger } from './routers.js'
import { KEEPS_ARGUMENTS, SECURITY_BEHAVIOURS } from './security.js'

/** Modules whose names are known by the package's name alone. */
const INNER_MODULES =
  /\.(applications|routing|params|param_functions|datastructures|requests|responses|websockets|background|exceptions|sse|security|oauth2|api_key|http|open_id_connect_url)(?=\.)/g

export const fastapi: Library = {
  packages: ['fastapi', 'starlette'],
  builtOn: true,
  canonical: (name) => name.replace(/^starlette\b/, 'fastapi').replace(INNER_MODULES, ''),
  names: [
    ...each(
      'fastapi',
      'Request BackgroundTasks WebSocket status SecurityScopes Default DefaultPlaceholder Mount Route ServerSentEvent',
    ),
    ...Object.keys(RESPONSE_CLASSES),
  ],
  types: all('fastapi', 'UploadFile', { kind: 'file' }),
  metadata: Object.fromEntries(PARAMETER_CALLS.map((name) => [name, applyField])),
  wiring: [...each('fastapi', 'Depends Security'), ...PARAMETER_CALLS],
  values: Object.fromEntries(
    STATUSES.map((status) => [`fastapi.status.HTTP_${status}`, () => BigInt(status.slice(0, 3))]),
  ),
  behaviours: {
    ...ROUTER_BEHAVIOURS,
    ...SECURITY_BEHAVIOURS,
    ...ANSWER_BEHAVIOURS,
    ...Object.fromEntries(PARAMETER_CALLS.map((name) => [name, FIELD_BEHAVIOUR])),
    ...all<Behaviour>('fastapi', 'Depends Security', {
      attribute: (self, name, at) =>
        name === 'dependency'
          ? (argument(self, 0, name) ?? null)
          : KEEPS_ARGUMENTS.attribute?.(self, name, at),
    }),
  },
  ancestors: {
    ...Object.fromEntries(
      PARAMETER_CALLS.map((name) => [
        name,
        ['pydantic.FieldInfo', /Body|Form|File/.test(name) ? 'fastapi.Body' : 'fastapi.Param'],
      ]),
    ),
    'fastapi.Security': ['fastapi.Depends'],
    'fastapi.Default': ['fastapi.DefaultPlaceholder'],
    'fastapi.APIRoute': each('fastapi', 'Route BaseRoute'),
    'fastapi.FastAPI': ['fastapi.Starlette'],
  },
  recording: [...VERBS, 'api_route', 'add_api_route', 'include_router', 'mount'],
  setUp: new RegExp(`include_router|api_route|APIRouter|FastAPI\\(|@[\\w.]+\\.(${VERBS.join('|')})\\(`),
  requests: FASTAPI_REQUESTS,
  calledUnknown: noteStranger,
}
