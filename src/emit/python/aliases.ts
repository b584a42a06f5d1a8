/** Aliases and type variables. */

import type { TypeParameter } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import { type Annotation, annotate, typeExpression } from './annotations.js'
import type { Context } from './context.js'
import { forCheckers } from './helpers.js'
import { LINE_WIDTH, bracketed, docstring, indent } from './text.js'

/** Python copies a plain alias into each use, so aliases of aliases can double in size at every step. */
const MAX_PLAIN_DEPTH = 6

/** Defines each `TypeVar` that is new, and returns their names by parameter. */
export function declareParameters(context: Context, params: readonly TypeParameter[]): Map<string, string> {
  const { module } = context
  const names = new Map<string, string>()
  for (const { name, bound, default: fallback } of params) {
    const scope = { ...context, params: names }
    const args = [
      ...(bound ? [`bound=${typeExpression(scope, bound)}`] : []),
      ...(fallback ? [`default=${typeExpression(scope, fallback)}`] : []),
    ]
    const typeVar = module.use(fallback ? 'typing_extensions' : 'typing', 'TypeVar')
    // Linters read a variance into these endings.
    const wanted = name.replace(/(?<=.)_co(ntra)?$/, '')
    names.set(
      name,
      module.once(`TypeVar ${name} ${args.join()}`, wanted, (own) =>
        bracketed(`${own} = ${typeVar}(`, [`"${own}"`, ...args], ')'),
      ),
    )
  }
  return names
}

/** Linters object to `TypeAlias` on a name that is private or lower case. */
const mayDeclare = (name: string): boolean => /^[A-Z]/.test(name)

function plainAlias({ module, own: { name } }: Context, parts: readonly string[]): string[] {
  const head = mayDeclare(name) ? `${name}: ${module.use('typing', 'TypeAlias')} =` : `${name} =`
  const line = `${head} ${parts.join(' | ')}`
  if (line.length <= LINE_WIDTH || parts.length === 1) return [line]
  return [`${head} (`, ...indent(parts.map((part, index) => (index > 0 ? `| ${part}` : part))), ')']
}

/** What the `type` statement makes, in the spelling of Python 3.10. */
export function lazyAlias(context: Context, name: string, value: Annotation): string[] {
  const params = [...context.params.values()]
  const typeParams =
    params.length > 0 ? [`type_params=(${params.join(', ')}${params.length === 1 ? ',' : ''})`] : []
  const call = `${name} = ${context.module.use('typing_extensions', 'TypeAliasType')}(`
  return bracketed(call, [`"${name}"`, value.quote(value.text), ...typeParams], ')')
}

/** `depths` tells how many plain aliases deep each plain alias so far is. */
export function writeAlias(context: Context, type: Type, depths: Map<string, number>): string[] {
  const { module, own } = context
  const { name } = own
  const annotation = annotate(context, type)
  const depth =
    [...referencesIn([type])].reduce((deepest, id) => Math.max(deepest, depths.get(id) ?? 0), 0) + 1
  // A plain alias cannot look ahead for Pydantic, nor order its parameters; and `None | None` is an error.
  if (!annotation.forward && context.params.size === 0 && depth <= MAX_PLAIN_DEPTH && type.kind !== 'null') {
    depths.set(own.id, depth)
    return [...plainAlias(context, annotation.parts), ...docstring(own)]
  }
  const lazy = lazyAlias(context, name, annotation)
  if (!context.tangled || context.params.size > 0 || !mayDeclare(name)) return [...lazy, ...docstring(own)]
  const plain = `${name}: ${module.use('typing', 'TypeAlias')} = ${annotation.quote(annotation.text)}`
  return [...forCheckers(module, [plain], lazy), ...docstring(own)]
}
