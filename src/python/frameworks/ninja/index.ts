/** Django Ninja's APIs, routers and parameters. Its schemas are a library of their own, which also owns the package. */

import type { Library } from '../../declare/library.js'
import { call } from '../../interpret/calls.js'
import { each } from '../../interpret/natives.js'
import { known } from '../../interpret/values.js'
import { NINJA_PARAMETERS } from '../../libraries/pydantic/field-info.js'
import { FIELD_BEHAVIOUR } from '../../libraries/pydantic/field-objects.js'
import { applyField } from '../../libraries/pydantic/metadata.js'
import { transparent } from '../../libraries/typing.js'
import { NINJA_REQUESTS } from './answers.js'
import { ROUTER_BEHAVIOURS } from './attributes.js'
import { PAGINATION_FUNCTIONS, PAGINATOR_BEHAVIOURS, PAGINATOR_VALUES } from './pagination.js'
import { STATUS_SETS } from './responses.js'
import { OPERATION, URLS, VERBS } from './routers.js'
import { SCHEMES, SESSION_AUTHS } from './security.js'

const forParameters = <Entry>(entry: Entry): Record<string, Entry> =>
  Object.fromEntries(NINJA_PARAMETERS.map((name) => [name, entry]))

export const ninjaRoutes: Library = {
  packages: [],
  names: [
    OPERATION,
    URLS,
    ...each('ninja', 'NOT_SET Status Response HttpError JSONL SSE'),
    ...Object.keys(SCHEMES),
  ],
  types: { 'ninja.UploadedFile': { kind: 'file' } },
  forms: forParameters(transparent),
  metadata: forParameters(applyField),
  wiring: NINJA_PARAMETERS,
  functions: { ...PAGINATION_FUNCTIONS, 'ninja.P': (site) => call(known('builtins.dict'), site) },
  values: { ...STATUS_SETS, ...PAGINATOR_VALUES, ...SESSION_AUTHS },
  behaviours: { ...ROUTER_BEHAVIOURS, ...PAGINATOR_BEHAVIOURS, ...forParameters(FIELD_BEHAVIOUR) },
  ancestors: { 'ninja.RouterPaginated': ['ninja.Router'] },
  requests: NINJA_REQUESTS,
  recording: [...VERBS, 'api_operation', 'add_api_operation', 'add_router'],
  setUp: /add_router|api_operation|NinjaAPI\(/,
}
