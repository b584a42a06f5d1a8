/** What FastAPI answers, with status 422, to a request that does not validate. */

import { INTEGER, STRING, UNKNOWN, array, map, ref, union } from '../../../model/build.js'
import type { RouteResponse } from '../../../model/declarations.js'
import type { Field } from '../../../model/types.js'
import { field, madeDeclarations } from '../../routing/made.js'

const FIELDS: Readonly<Record<string, readonly Field[]>> = {
  HTTPValidationError: [field('detail', array(ref('fastapi#ValidationError')), true)],
  ValidationError: [
    field('loc', array(union([STRING, INTEGER]))),
    field('msg', STRING),
    field('type', STRING),
    field('input', UNKNOWN, true),
    field('ctx', map(STRING, UNKNOWN), true),
  ],
}

export const INVALID_REQUEST: RouteResponse = {
  status: 422,
  content: [{ mediaType: 'application/json', type: ref('fastapi#HTTPValidationError') }],
}

export const validationErrors = madeDeclarations('fastapi', FIELDS)
