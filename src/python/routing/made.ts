/** The types of a framework's own answers, which no source declares. */

import { membersOf } from '../../model/build.js'
import type { Declaration, Definition, Route, RouteResponse } from '../../model/declarations.js'
import type { Field, Type } from '../../model/types.js'
import type { Program } from '../interpret/program.js'

export const field = (key: string, type: Type, optional = false): Field => ({
  key,
  name: key,
  type,
  optional,
})

/** Gives what declares these objects, as `module#Name`, at the top of the file of the first route that answers with one. */
export function madeDeclarations(
  module: string,
  objects: Readonly<Record<string, readonly Field[]>>,
): (routes: readonly Route[], program: Program) => readonly Declaration[] {
  const lastMade = (): { latest: readonly Declaration[] } => ({ latest: [] })
  const isOwn = ({ content }: RouteResponse): boolean =>
    content.some(({ type }) =>
      membersOf(type).some((each) => each.kind === 'ref' && each.id.startsWith(`${module}#`)),
    )
  return (routes, program) => {
    const file = routes.find(({ responses }) => responses.some(isOwn))?.position?.file
    if (file === undefined) return []
    const state = program.state(lastMade)
    if (state.latest[0]?.position.file === file) return state.latest
    state.latest = Object.entries(objects).map(([name, fields]) => {
      const definition: Definition = { kind: 'object', bases: [], fields, params: [] }
      const position = { file, line: 1, column: 1 }
      return {
        id: `${module}#${name}`,
        name,
        module,
        path: name,
        position,
        output: definition,
        input: definition,
      }
    })
    return state.latest
  }
}
