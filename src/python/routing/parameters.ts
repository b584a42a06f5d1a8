/** Reads the parameters of a handler, for the frameworks that validate them with Pydantic. */

import type { Field } from '../../model/types.js'
import type { Parameter } from '../interpret/functions.js'
import { programOf, quietly, warn } from '../interpret/program.js'
import { type Signature, signatureOf } from '../interpret/signatures.js'
import { trial } from '../interpret/tasks.js'
import type { Term } from '../interpret/terms.js'
import { causeOf } from '../interpret/unknown.js'
import type { Place, Site, Unknown, Value } from '../interpret/values.js'
import { aliaserOf } from '../libraries/pydantic/aliases.js'

export function readSignature(callable: Value, at: Site): Signature {
  const signature = quietly(at, () => trial(at, () => signatureOf(callable, at)))
  return 'parameters' in signature
    ? signature
    : { parameters: [], returns: undefined, fn: undefined, doubt: signature }
}

export function warnOfUnread(cause: Unknown, at: Place): void {
  const remedy =
    cause.missing === undefined
      ? 'Declare the parameters on the function'
      : 'Install its package, or add the folder that holds it to pythonPath'
  const place = cause.wraps === undefined || !programOf(at).finder.isOwn(cause.scope.module.file) ? at : cause
  warn(
    'unresolved-dependency',
    place,
    `Routes may take other parameters than those listed, because ${causeOf(cause)}. ${remedy}.`,
  )
}

export function warnOfUnplaced(param: Parameter, cause: Unknown): void {
  const problem = `Cannot work out where the parameter ${param.name} comes from, because ${causeOf(cause)}, so it is left out`
  const remedy = 'Install what is missing, or declare it with Query, Header, Body or the like'
  warn('unresolved-dependency', param, `${problem}. ${remedy}.`)
}

export const dashed = (field: Field): Field =>
  field.key === field.name ? { ...field, key: field.key.replaceAll('_', '-') } : field

export function keyOf(slot: Parameter, settings: ReadonlyMap<string, Term>): string {
  // The remedy for a model's fields is none for a parameter.
  const [keys, problems] = programOf(slot).queries.capture(() =>
    aliaserOf(new Map(), 'input')(slot.name, settings),
  )
  if (problems.length > 0) {
    const problem = `Cannot work out the alias of the parameter ${slot.name}, so its Python name is used`
    warn('dynamic-alias', slot, `${problem}. Give the alias as a string.`)
  }
  return keys?.[0] ?? slot.name
}
