/** Classes that tell Pydantic how to treat them, by `__get_pydantic_core_schema__` and its kin. */

import { UNKNOWN } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { VALUE, hasValueBase, kindOf } from '../../declare/kinds.js'
import type { ClassKind, Library, MetadataRule } from '../../declare/library.js'
import { evaluate } from '../../evaluate/evaluate.js'
import { toJson } from '../../evaluate/values.js'
import { bodyText, callScope, directCall, returned } from '../../resolve/calls.js'
import { type Class, classOf, findMethod } from '../../resolve/classes.js'
import { qualifiedName, warn } from '../../resolve/symbols.js'
import { typeOfSchema } from './json-schema.js'
import { withStatedType } from './metadata.js'

const HOOKS = new Set(['__get_pydantic_core_schema__', '__get_pydantic_json_schema__', '__get_validators__'])

const SCALAR_SCHEMAS = new Map([
  ['pydantic.core_schema.str_schema', 'string'],
  ['pydantic.core_schema.int_schema', 'integer'],
  ['pydantic.core_schema.float_schema', 'number'],
  ['pydantic.core_schema.bool_schema', 'boolean'],
])

/** From `return {"type": "string"}` or `return handler(core_schema.str_schema())`. */
function statedType(cls: Class): Type {
  const hook = findMethod(cls, '__get_pydantic_json_schema__')
  const result = hook && returned(callScope(hook, { args: [], keywords: new Map() }))
  const handled = result && directCall(result)?.args[0]
  const type = SCALAR_SCHEMAS.get((handled && directCall(handled)?.name) ?? '')
  return typeOfSchema(type ? { type } : toJson(evaluate(result)))
}

function serializesItself(cls: Class): boolean {
  const hook = findMethod(cls, '__get_pydantic_core_schema__')
  return hook !== undefined && /\bserialization *=/.test(bodyText(hook))
}

const STATED: ClassKind = { role: 'other', shape: (cls) => ({ kind: 'alias', type: statedType(cls) }) }
const OPAQUE: ClassKind = { role: 'other', opaque: 'it builds its own Pydantic schema at run time' }

/** Such a class as metadata: `Annotated[ObjectId, ObjectIdAsText]`. */
const applyClass: MetadataRule = (call, inner, context) => {
  const cls = classOf(call.callee)
  if (!cls) return inner()
  const stated = statedType(cls)
  if (context.view === 'input' || !serializesItself(cls)) return withStatedType(stated, inner, context)
  if (stated.kind !== 'unknown') return stated
  const problem = `${qualifiedName(cls.symbol)} serializes values in a way that source cannot tell, so the type is unknown`
  warn('untyped-serializer', call, `${problem}. Add WithJsonSchema after it, or map the field with typeMap.`)
  return UNKNOWN
}

export const customTypes: Library = {
  packages: [],
  metadata: { '*': applyClass },
  kind(cls) {
    const hooked = cls.methods.some(({ name }) => HOOKS.has(name))
    if (!hooked && !cls.parents.map(kindOf).some((kind) => kind === STATED || kind === OPAQUE))
      return undefined
    const stated = statedType(cls).kind !== 'unknown'
    if (hasValueBase(cls) && !(stated && serializesItself(cls))) return VALUE
    return stated ? STATED : OPAQUE
  },
}
