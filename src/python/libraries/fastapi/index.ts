/** FastAPI, and the parts of Starlette that it hands on. */

import { type Library, all, each } from '../../declare/library.js'
import { PARAMETER_CALLS } from '../pydantic/field-info.js'
import { applyField } from '../pydantic/metadata.js'
import { RESPONSE_CLASSES } from './response-classes.js'
import { STATUS_VALUES } from './statuses.js'

/** Modules whose names are known by the package's name alone. */
const INNER_MODULES =
  /\.(applications|routing|params|param_functions|datastructures|requests|responses|websockets|background|sse|security|oauth2)(?=\.)/g

export const fastapi: Library = {
  packages: ['fastapi', 'starlette'],
  canonical: (name) => name.replace(/^starlette\b/, 'fastapi').replace(INNER_MODULES, ''),
  names: [
    ...each(
      'fastapi',
      `FastAPI APIRouter Request BackgroundTasks WebSocket status SecurityScopes HTTPBasic HTTPBearer
      APIKeyCookie APIKeyHeader APIKeyQuery OAuth2PasswordBearer OAuth2PasswordRequestForm`,
    ),
    ...Object.keys(RESPONSE_CLASSES),
  ],
  types: all('fastapi', 'UploadFile', { kind: 'file' }),
  metadata: Object.fromEntries(PARAMETER_CALLS.map((name) => [name, applyField])),
  wiring: [...each('fastapi', 'Depends Security'), ...PARAMETER_CALLS],
  values: STATUS_VALUES,
  routes: async () => (await import('./routes.js')).readRoutes,
}
