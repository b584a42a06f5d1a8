/** What the three kinds of class share. */

import type { Reference } from '../../model/types.js'
import { typeExpression } from './annotations.js'
import type { Context } from './context.js'
import { docstring, indent } from './text.js'

/** `root` stands in when there is no other base. */
export function baseList(
  context: Context,
  bases: readonly (Reference | string)[],
  root?: () => string,
): string[] {
  const list = bases.map((base) => (typeof base === 'string' ? base : typeExpression(context, base)))
  if (list.length === 0 && root) list.push(root())
  const params = [...context.params.values()]
  return params.length === 0
    ? list
    : [...list, `${context.module.use('typing', 'Generic')}[${params.join(', ')}]`]
}

/** The class statement with its docstring. An empty line stands between `sections`. */
export function classStatement(
  { own }: Context,
  bases: readonly string[],
  sections: readonly (readonly string[])[],
): string[] {
  const body = [docstring(own), ...sections]
    .filter((lines) => lines.length > 0)
    .flatMap((lines) => ['', ...lines])
    .slice(1)
  const head = `class ${own.name}${bases.length > 0 ? `(${bases.join(', ')})` : ''}:`
  return [head, ...indent(body.length > 0 ? body : ['pass'])]
}
