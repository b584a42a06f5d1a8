/** Aliases and type variables. */

import type { TypeParameter } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { children, referencesIn } from '../../model/walk.js'
import { type Annotation, annotate, typeExpression } from './annotations.js'
import type { Context } from './context.js'
import { forCheckers } from './helpers.js'
import type { PythonModule } from './module.js'
import { namesIn } from './names.js'
import { LINE_WIDTH, bracketed, docstring, indent } from './text.js'

/** Python copies a plain alias into each use, so aliases of aliases can double in size at every step. */
const MAX_PLAIN_DEPTH = 6

type Parameters = Pick<Context, 'params' | 'paramList'>

/** In the syntax of Python 3.12. */
function listParameters(context: Context, params: readonly TypeParameter[]): Parameters {
  const names = new Map<string, string>()
  const parts = params.map(({ name, bound, default: fallback }) => {
    const text = (type: Type): string => annotate({ ...context, params: names }, type).text
    const rest = `${bound ? `: ${text(bound)}` : ''}${fallback ? ` = ${text(fallback)}` : ''}`
    // It is in no statement, but must not hide a name that the declaration uses.
    const own = context.module.once(`parameter ${name}`, withoutVariance(name), () => [])
    names.set(name, own)
    return own + rest
  })
  return { params: names, paramList: parts.length > 0 ? `[${parts.join(', ')}]` : '' }
}

/** Linters read a variance into these endings. */
const withoutVariance = (name: string): string => name.replace(/(?<=.)_co(ntra)?$/, '')

export const hasDefaults = (params: readonly TypeParameter[]): boolean =>
  params.some((param) => param.default)

/** Defines each `TypeVar` that is new. `isShared` says that statements beside the declaration may need them too. */
export function declareParameters(
  context: Context,
  params: readonly TypeParameter[],
  isShared: boolean,
): Parameters {
  const { module } = context
  // Pydantic asks for a default as soon as it builds the class.
  const looksAhead = [...referencesIn(params.flatMap((param) => param.default ?? []))].some(
    (id) => !context.defined.has(id),
  )
  if (!isShared && !looksAhead && module.has(hasDefaults(params) ? 'parameterDefaults' : 'typeStatements'))
    return listParameters(context, params)
  const names = new Map<string, string>()
  for (const { name, bound, default: fallback } of params) {
    const scope = { ...context, params: names }
    const args = [
      ...(bound ? [`bound=${typeExpression(scope, bound)}`] : []),
      ...(fallback ? [`default=${typeExpression(scope, fallback)}`] : []),
    ]
    const typeVar = module.typing('TypeVar')
    names.set(
      name,
      module.once(`TypeVar ${name} ${args.join()}`, withoutVariance(name), (own) =>
        bracketed(`${own} = ${typeVar}(`, [`"${own}"`, ...args], ')'),
      ),
    )
  }
  return { params: names }
}

/** Linters object to `TypeAlias` on a name that is private or lower case. */
const mayDeclare = (name: string): boolean => /^[A-Z]/.test(name)

function plainAlias({ module, own: { name } }: Context, parts: readonly string[]): string[] {
  const head = mayDeclare(name) ? `${name}: ${module.typing('TypeAlias')} =` : `${name} =`
  return assignment(module, head, parts)
}

function assignment(module: PythonModule, head: string, parts: readonly string[]): string[] {
  const line = `${head} ${module.union(parts)}`
  if (line.length <= LINE_WIDTH || parts.length === 1) return [line]
  if (!module.has('unionOperator'))
    return parts.length > 2 ? bracketed(`${head} ${module.typing('Union')}[`, parts, ']') : [line]
  return [`${head} (`, ...indent(parts.map((part, index) => (index > 0 ? `| ${part}` : part))), ')']
}

/** What the `type` statement makes, for a Python that lacks it. */
function lazyAlias(context: Context, name: string, value: Annotation): string[] {
  const params = [...context.params.values()]
  const typeParams =
    params.length > 0 ? [`type_params=(${params.join(', ')}${params.length === 1 ? ',' : ''})`] : []
  const call = `${name} = ${context.module.typing('TypeAliasType')}(`
  return bracketed(call, [`"${name}"`, value.quote(value.text), ...typeParams], ')')
}

/** A name for the type of a class's further keys. */
export function extraAlias(context: Context, values: Annotation): string {
  const { module, own } = context
  const params = [...context.params.values()]
  const alias = module.once(`extra ${own.name}`, `_${own.name}Extra`, (name) =>
    lazyAlias(context, name, values),
  )
  return alias + (params.length > 0 ? `[${params.join(', ')}]` : '')
}

const hasArguments = (type: Type): boolean =>
  (type.kind === 'ref' && type.args.length > 0) || children(type).some(hasArguments)

/** Pyright evaluates a `TypeAliasType` at once, and fails if another declaration leads back to it. */
const isHardOnCheckers = ({ cycle }: Context, type: Type): boolean =>
  cycle.size > 1 || (cycle.size > 0 && hasArguments(type))

/** A plain alias takes its parameters in the order in which it first names them. */
function showsParameters({ params }: Context, { text }: Annotation): boolean {
  const declared = [...params.values()]
  return [...new Set(namesIn(text))].filter((name) => declared.includes(name)).join() === declared.join()
}

/** `depths` tells how many plain aliases deep each plain alias so far is. */
export function writeAlias(context: Context, type: Type, depths: Map<string, number>): string[] {
  const { module, own } = context
  const { name } = own
  const annotation = annotate(context, type)
  if (context.paramList !== undefined) {
    const [head, ...rest] = assignment(module, `type ${name}${context.paramList} =`, annotation.parts)
    return [`${head}${mayDeclare(name) ? '' : '  # noqa: PYI042'}`, ...rest, ...docstring(own)]
  }
  const depth =
    [...referencesIn([type])].reduce((deepest, id) => Math.max(deepest, depths.get(id) ?? 0), 0) + 1
  // A plain alias cannot look ahead for Pydantic, nor order its parameters; and `None | None` is an error.
  if (!annotation.forward && context.params.size === 0 && depth <= MAX_PLAIN_DEPTH && type.kind !== 'null') {
    depths.set(own.id, depth)
    return [...plainAlias(context, annotation.parts), ...docstring(own)]
  }
  const lazy = lazyAlias(context, name, annotation)
  if (!isHardOnCheckers(context, type)) return [...lazy, ...docstring(own)]
  if (!showsParameters(context, annotation)) {
    const value = lazy.length > 1 ? 2 : 0
    return [...lazy.with(value, `${lazy[value]}  # pyright: ignore`), ...docstring(own)]
  }
  const plain = `${name}: ${module.typing('TypeAlias')} = ${annotation.quote(annotation.text)}`
  return [
    ...forCheckers(module, [plain + (mayDeclare(name) ? '' : '  # noqa: PYI042, PYI047')], lazy),
    ...docstring(own),
  ]
}
