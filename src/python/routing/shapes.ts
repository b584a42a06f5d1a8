/** Looks through references, at the declarations that they name. */

import type { Declaration, View } from '../../model/declarations.js'
import type { Field, Type } from '../../model/types.js'
import { allFields, bind, substitute } from '../../model/walk.js'
import { declare } from '../declare/declarations.js'
import { entityOf } from '../declare/entities.js'
import { Program } from '../interpret/program.js'

export function declarationOf(program: Program, id: string): Declaration | undefined {
  const entity = entityOf(program, id)
  return entity && declare(entity).declaration
}

/** The members of a union, or the type itself, with aliases replaced by what they stand for. */
export function alternatives(type: Type, view: View, program: Program): readonly Type[] {
  const found = new Set([type])
  const opened = new Set<string>()
  for (const each of found) {
    const definition =
      each.kind === 'ref' ? program.queries.quietly(() => declarationOf(program, each.id))?.[view] : undefined
    if (each.kind === 'union') for (const member of each.members) found.add(member)
    else if (each.kind !== 'ref' || definition?.kind !== 'alias') continue
    else if (!opened.has(each.id)) {
      opened.add(each.id)
      found.add(substitute(definition.type, bind(definition.params, each.args)))
    }
    found.delete(each)
  }
  return [...found]
}

/** All fields of an object type, or of the class that a reference names. */
export function fieldsOf(type: Type, view: View, program: Program): readonly Field[] | undefined {
  if (type.kind === 'object') return type.fields
  const definition = type.kind === 'ref' ? declarationOf(program, type.id)?.[view] : undefined
  if (type.kind !== 'ref' || definition?.kind !== 'object') return undefined
  const bindings = bind(definition.params, type.args)
  const fields = allFields(definition, view, (id) => declarationOf(program, id))
  return fields.map((field) => ({ ...field, type: substitute(field.type, bindings), overrides: undefined }))
}
