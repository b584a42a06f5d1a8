/** What the three kinds of class share. */

import type { Reference } from '../../model/types.js'
import { typeExpression } from './annotations.js'
import type { Context } from './context.js'
import { docstring, indent } from './text.js'

/** The user's base class, if they gave one. */
export const ownBase = ({ module, options }: Context): string | undefined =>
  options.baseClass && module.useDotted(options.baseClass)

/** `root` stands in when there is no other base. */
export function baseList(
  context: Context,
  bases: readonly (Reference | string)[],
  root: () => string | undefined,
): string[] {
  const list = bases.map((base) => (typeof base === 'string' ? base : typeExpression(context, base)))
  const params = context.paramList === undefined ? [...context.params.values()] : []
  return [
    ...(list.length > 0 ? list : [root() ?? []].flat()),
    ...(params.length > 0 ? [`${context.module.typing('Generic')}[${params.join(', ')}]`] : []),
  ]
}

/** The class statement with its docstring. An empty line stands between `sections`. */
export function classStatement(
  { own, module, options, paramList = '' }: Context,
  bases: readonly string[],
  sections: readonly (readonly string[])[],
  decorators: readonly string[] = [],
): string[] {
  const body = [docstring(own), ...sections]
    .filter((lines) => lines.length > 0)
    .flatMap((lines) => ['', ...lines])
    .slice(1)
  return [
    ...[...options.decorators.map((text) => module.useDotted(text)), ...decorators].map((text) => `@${text}`),
    `class ${own.name}${paramList}${bases.length > 0 ? `(${bases.join(', ')})` : ''}:`,
    ...indent(body.length > 0 ? body : ['pass']),
  ]
}
