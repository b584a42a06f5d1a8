/** What FastAPI answers, with status 422, to a request that does not validate. */

import { INTEGER, STRING, UNKNOWN, array, map, ref, union } from '../../../model/build.js'
import type { Declaration, Definition, Route, RouteResponse } from '../../../model/declarations.js'
import type { Field, Type } from '../../../model/types.js'
import { Program } from '../../interpret/program.js'

const field = (key: string, type: Type, optional = false): Field => ({ key, name: key, type, optional })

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

const lastMade = (): { latest: readonly Declaration[] } => ({ latest: [] })

/** Having no source, they stand at the top of the file of the first route that needs them. */
export function validationErrors(routes: readonly Route[], program: Program): readonly Declaration[] {
  const file = routes.find(({ responses }) => responses.includes(INVALID_REQUEST))?.position?.file
  if (file === undefined) return []
  const state = program.state(lastMade)
  if (state.latest[0]?.position.file === file) return state.latest
  state.latest = Object.entries(FIELDS).map(([name, fields]) => {
    const definition: Definition = { kind: 'object', bases: [], fields, params: [] }
    const position = { file, line: 1, column: 1 }
    return {
      id: `fastapi#${name}`,
      name,
      module: 'fastapi',
      path: name,
      position,
      output: definition,
      input: definition,
    }
  })
  return state.latest
}
