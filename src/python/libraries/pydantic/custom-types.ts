/** Classes that tell Pydantic how to treat them, by `__get_pydantic_core_schema__` and its kin. */

import { UNKNOWN } from '../../../model/build.js'
import type { Shape } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { kindOf, valueType } from '../../declare/kinds.js'
import type { ClassKind, Context, Library, MetadataRule } from '../../declare/library.js'
import { evaluate } from '../../evaluate/evaluate.js'
import { toJson } from '../../evaluate/values.js'
import { bodyText, callScope, returned } from '../../resolve/calls.js'
import { type Class, classOf, findMethod } from '../../resolve/classes.js'
import { type FunctionSymbol, type Place, type Scope, qualifiedName, warn } from '../../resolve/symbols.js'
import { typeOfCoreSchema } from './core-schema.js'
import { typeOfSchema } from './json-schema.js'
import { withStatedType } from './metadata.js'

const CORE_HOOK = '__get_pydantic_core_schema__'
const JSON_HOOKS = ['__get_pydantic_json_schema__', '__modify_schema__']
const HOOKS = new Set([CORE_HOOK, ...JSON_HOOKS, '__get_validators__'])

const scopeOf = (hook: FunctionSymbol): Scope => callScope(hook, { args: [], keywords: new Map() })
const telling = (type: Type | undefined): Type | undefined =>
  type?.kind === 'unknown' || type?.kind === 'never' ? undefined : type

function builtType(
  hook: FunctionSymbol,
  sourceType: () => Type | undefined,
  context: Context,
): Type | undefined {
  // The schema that is returned is not all there is to it when it is changed in place.
  if (context.view === 'output' && /\[["']serialization["']\] *=/.test(bodyText(hook))) return undefined
  const [handler, source] = hook.node.params.toReversed().map(({ name }) => name)
  return typeOfCoreSchema(returned(scopeOf(hook)), { context, source, handler, sourceType })
}

/** From `return {"type": "string"}`, `schema.update(type="string")` or `return handler(str_schema())`. */
function statedType(cls: Class, context: Context): Type | undefined {
  const hook = JSON_HOOKS.map((name) => findMethod(cls, name)).find(Boolean)
  if (!hook) return undefined
  const scope = scopeOf(hook)
  const calls = scope.statements.flatMap(({ node }) => (node.kind === 'expression' ? [node.value] : []))
  const updated = calls.flatMap(({ keywords }) => keywords).findLast(({ name }) => name === 'type')
  const schema = updated
    ? { type: toJson(evaluate({ node: updated.value, scope })) ?? null }
    : toJson(evaluate(returned(scope)))
  return telling(typeOfSchema(schema)) ?? telling(builtType(hook, () => undefined, context))
}

function serializesItself(cls: Class, { view }: Context): boolean {
  const hook = findMethod(cls, CORE_HOOK)
  return view === 'output' && hook !== undefined && /\bserialization(["']\])? *=/.test(bodyText(hook))
}

/** For an enum whose schema sends `member.name`. Names then stand for it in both views. */
export function isSentByName(cls: Class, { view }: Context): boolean {
  const hook = findMethod(cls, CORE_HOOK)
  if (!hook || !/_ser_schema\(\s*lambda (\w+): *\1\.name\s*[,)]/.test(bodyText(hook))) return false
  if (view === 'input' && !/\bcls\[|__members__/.test(bodyText(hook))) {
    const problem = `${qualifiedName(cls.symbol)} is sent by name, and source cannot tell whether it accepts names`
    warn('dynamic-value', cls.symbol, `${problem}. If it does not, give it a type with typeMap.`)
  }
  return true
}

function untold(cls: Class, place: Place): Type {
  const problem = `${qualifiedName(cls.symbol)} builds a Pydantic schema that source cannot tell, so the type is unknown`
  warn('runtime-fields', place, `${problem}. Give it a type with typeMap, or add WithJsonSchema.`)
  return UNKNOWN
}

function customShape(cls: Class, context: Context): Shape {
  const hook = findMethod(cls, CORE_HOOK)
  const value = valueType(cls, context)
  const built = (): Type | undefined => hook && telling(builtType(hook, () => value, context))
  // A subclass of `str` that serializes itself still sends text.
  const type = serializesItself(cls, context)
    ? (built() ?? statedType(cls, context) ?? (cls.externals.has('builtins.str') ? value : undefined))
    : (value ?? built() ?? statedType(cls, context))
  return { kind: 'alias', type: type ?? untold(cls, cls.symbol) }
}

const CUSTOM: ClassKind = { role: 'other', shape: customShape }

/** Such a class as metadata: `Annotated[ObjectId, ObjectIdAsText]`. */
const applyClass: MetadataRule = (call, inner, context) => {
  const cls = classOf(call.callee)
  if (!cls) return inner()
  const hook = findMethod(cls, CORE_HOOK)
  const built = hook && builtType(hook, inner, context)
  if (built && built.kind !== 'never') return built
  const stated = statedType(cls, context)
  if (serializesItself(cls, context)) return stated ?? untold(cls, call)
  return stated ? withStatedType(stated, inner, call, context) : inner()
}

export const customTypes: Library = {
  packages: [],
  metadata: { '*': applyClass },
  kind: (cls) =>
    cls.methods.some(({ name }) => HOOKS.has(name)) || cls.parents.some((parent) => kindOf(parent) === CUSTOM)
      ? CUSTOM
      : undefined,
}
