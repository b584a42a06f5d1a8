import { type Library, all, each } from '../../declare/library.js'
import { applyField } from '../pydantic/metadata.js'
import { PARAMETER_CALLS } from '../pydantic/field-info.js'

export const fastapi: Library = {
  packages: ['fastapi', 'starlette'],
  canonical: (name) =>
    name.replace(/^(fastapi|starlette)\.(params|param_functions|datastructures)\./, 'fastapi.'),
  types: all('fastapi', 'UploadFile', { kind: 'file' }),
  metadata: Object.fromEntries(PARAMETER_CALLS.map((name) => [name, applyField])),
  wiring: [...each('fastapi', 'Depends Security'), ...PARAMETER_CALLS],
}
