/** Warns of code of the backend that changes the JSON after a handler has given it. */

import { NONE } from '../../model/build.js'
import type { Diagnostic } from '../../model/diagnostics.js'
import { type Class, mro } from '../interpret/classes.js'
import { programOf, quietly, warning } from '../interpret/program.js'
import { force } from '../interpret/terms.js'
import { type Func, is } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { alteration } from './body-flow.js'

export function methodsOf(cls: Class, names?: RegExp): Func[] {
  return mro(cls)
    .flatMap(({ members }) => [...members.values()])
    .filter(({ name, node }) => 'params' in node && (names?.test(name) ?? true))
    .map(({ value }) => force(value))
    .filter((each) => is(each, 'function'))
}

export function warningOf(what: string, functions: readonly Func[], content?: string): readonly Diagnostic[] {
  const at = functions[0] && quietly(functions[0], () => alteration(functions, content))
  const problem = `${what} changes the JSON of responses here, and their types do not show that change`
  const remedy =
    'Make the change part of the response models, or accept this warning if the types are right for your client.'
  return at ? [warning('changed-response', at, `${problem}. ${remedy}`)] : NONE
}

export const ofMiddleware = memo((code: Class | Func) =>
  programOf(code).finder.isOwn(code.scope.module.file)
    ? warningOf(`The middleware ${code.name}`, code.kind === 'class' ? methodsOf(code) : [code])
    : NONE,
)
