/** Classes that tell Pydantic how to treat them, by `__get_pydantic_core_schema__` and its kin. */

import { UNKNOWN, literal, membersOf } from '../../../model/build.js'
import type { Shape } from '../../../model/declarations.js'
import type { Json, Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import { hasMethods, inherited, pathOf, qualifiedName } from '../../declare/entities.js'
import { variablesOf } from '../../declare/generics.js'
import { valueType } from '../../declare/kinds.js'
import type { ClassKind, Context, Library, MetadataRule } from '../../declare/library.js'
import { flatFields } from '../../declare/records.js'
import { classBehind } from '../../declare/tags.js'
import { listedIn, resultOf, toJson } from '../../declare/values.js'
import { getAttribute } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { Class, findMember, mro } from '../../interpret/classes.js'
import { dictOf, entryOf } from '../../interpret/heap.js'
import { quietly, warn } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { Term, force, siteOf, termAt } from '../../interpret/terms.js'
import {
  type Instance,
  type Place,
  type Slot,
  type Value,
  argument,
  is,
  isSequence,
  known,
} from '../../interpret/values.js'
import {
  type SchemaReading,
  madeBy,
  partOfSchema,
  runHook,
  schemaOfType,
  typeOfCoreSchema,
} from './core-schema.js'
import { typeOfSchema } from './json-schema.js'
import { withStatedType } from './metadata.js'
import { allKnown } from './returns.js'

const CORE_HOOK = '__get_pydantic_core_schema__'
const JSON_HOOK = '__get_pydantic_json_schema__'
const OLD_HOOK = '__modify_schema__'
const HOOKS = [CORE_HOOK, JSON_HOOK, OLD_HOOK, '__get_validators__']

const hasHook: (cls: Class) => boolean = inherited(
  false,
  hasMethods,
  (cls) => HOOKS.some((name) => cls.members.has(name)) || cls.parents.some(hasHook),
)

const telling = (type: Type | undefined): Type | undefined =>
  type?.kind === 'unknown' || type?.kind === 'never' ? undefined : type

/** The hook of a class or an object, ready to be called. */
function hookOf(owner: Class | Instance, name: string): Term | undefined {
  const cls = owner.kind === 'class' ? owner : owner.cls
  const member = cls.kind === 'class' ? findMember(cls, name) : undefined
  return (
    member &&
    termAt(
      member,
      trial(member, () => getAttribute(owner, name, siteOf(member))),
    )
  )
}

function coreSchemaOf(owner: Class | Instance, source: Value): Value | undefined {
  const hook = hookOf(owner, CORE_HOOK)
  return hook && runHook(hook, source, hook)
}

function jsonSchemaOf(owner: Class | Instance, source: Value): Value | undefined {
  const [hook, old] = [hookOf(owner, JSON_HOOK), hookOf(owner, OLD_HOOK)]
  if (hook) return runHook(hook, schemaOfType(termAt(hook, source), hook), hook)
  return (
    old &&
    trial(old, () => {
      const schema = dictOf(old)
      invoke(old, [schema], old)
      return schema
    })
  )
}

/** The type that a JSON Schema states, whether it is written out or made by Pydantic. */
export function typeOfStated(slot: Slot | undefined, reading: SchemaReading, depth = 0): Type | undefined {
  const schema = force(slot)
  if (!is(schema, 'dict') || depth > 8) return undefined
  const members = force(entryOf(schema, 'oneOf') ?? entryOf(schema, 'anyOf'))
  if (isSequence(members))
    return allKnown(members.items.map((each) => typeOfStated(each, reading, depth + 1)))
  // Key by key, so that an example that is not known does not hide the type.
  const parts = [...schema.entries.values()].flatMap(([key, part]) => {
    const value = typeof key === 'string' ? toJson(part) : undefined
    return value === undefined ? [] : [[key, value] as const]
  })
  return telling(typeOfSchema(Object.fromEntries(parts))) ?? typeOfCoreSchema(schema, reading)
}

const statedType = (owner: Class | Instance, source: Value, context: Context): Type | undefined =>
  telling(typeOfStated(jsonSchemaOf(owner, source), { context, source, sourceType: () => undefined }))

/** The function by which a schema sends its value, wherever in it that is said. */
function serializationIn(schema: Slot | undefined, depth = 0): Term | undefined {
  const made = depth < 4 ? madeBy(schema) : undefined
  const parts = made
    ? [...made.args, ...made.keywords.values()].flatMap((each) => listedIn(each) ?? each)
    : []
  return (
    partOfSchema(schema, 'serialization') ??
    parts.map((each) => serializationIn(each, depth + 1)).find(Boolean)
  )
}

function functionsIn(schema: Slot | undefined, depth = 0): Term[] {
  const made = depth < 4 ? madeBy(schema) : undefined
  if (!made) return []
  const own = made.name?.endsWith('_validator_function') ? argument(made, 0, 'function') : undefined
  return [
    ...(own ? [own] : []),
    ...[...made.args, ...made.keywords.values()]
      .flatMap((each) => listedIn(each) ?? each)
      .flatMap((each) => functionsIn(each, depth + 1)),
  ]
}

/** For an enum whose schema sends something else than the values. That then stands for the members in both views. */
export function serializedMembers(
  cls: Class,
  members: readonly Instance[],
  { view }: Context,
): (Json | undefined)[] | undefined {
  const schema = hasHook(cls) ? coreSchemaOf(cls, cls) : undefined
  const serializer = madeBy(serializationIn(schema))
  const fn = serializer?.name?.endsWith('plain_serializer_function_ser_schema')
    ? argument(serializer, 0, 'function')
    : undefined
  const sent = fn && members.map((member) => toJson(resultOf(fn, [member])))
  if (!sent || sent.every((each, index) => each === toJson(members[index] ?? null))) return undefined
  const accepts = (validator: Term): boolean =>
    members.every(
      (member, index) => typeof sent[index] === 'string' && resultOf(validator, [sent[index]]) === member,
    )
  if (view === 'input' && !functionsIn(schema).some(accepts)) {
    const problem = `${qualifiedName(cls)} has its own serializer, and may not accept the values that it sends`
    warn('dynamic-value', cls, `${problem}. If it does not, give it a type with typeMap.`)
  }
  return sent
}

function untold(cls: Class, place: Place): Type {
  const problem = `Cannot work out the Pydantic schema that ${qualifiedName(cls)} builds, so the type is unknown`
  warn('runtime-fields', place, `${problem}. Give it a type with typeMap, or add WithJsonSchema.`)
  return UNKNOWN
}

function customType(cls: Class, source: Value, context: Context): Type | undefined {
  const schema = coreSchemaOf(cls, source)
  const value = valueType(cls, context)
  const built = (): Type | undefined =>
    telling(typeOfCoreSchema(schema, { context, source, sourceType: () => value }))
  // A subclass of `str` that serializes itself still sends text.
  if (context.view === 'output' && serializationIn(schema))
    return (
      built() ?? statedType(cls, source, context) ?? (cls.externals.has('builtins.str') ? value : undefined)
    )
  return built() ?? value ?? statedType(cls, source, context)
}

const CUSTOM: ClassKind = {
  role: 'other',
  shape(cls, context) {
    const variables = variablesOf(cls).map(({ symbol }) => termAt(cls, symbol))
    const source: Value =
      variables.length > 0 ? { kind: 'subscripted', origin: termAt(cls, cls), args: variables } : cls
    return { kind: 'alias', type: customType(cls, source, context) ?? untold(cls, cls) }
  },
}

/** Stands for the type that a model has without its hook. */
const USUAL: Type = { kind: 'custom', parts: [] }

/** A JSON Schema may give a key one value. Such a tag tells a class from its siblings, also where no field has it. */
function taggedShape(cls: Class, schema: Value | undefined, context: Context): Shape | undefined {
  const properties = is(schema, 'dict') ? force(entryOf(schema, 'properties')) : undefined
  const tags = [...(is(properties, 'dict') ? properties.entries.values() : [])].flatMap(([key, part]) => {
    const stated = force(part)
    const value = is(stated, 'dict') ? force(entryOf(stated, 'const')) : undefined
    return typeof key === 'string' && typeof value === 'string' ? [{ key, type: literal(value) }] : []
  })
  if (tags.length === 0) return undefined
  const own = flatFields(cls, context)
  const added = context.view === 'input' ? tags.filter((tag) => !own.some(({ key }) => key === tag.key)) : []
  const fields = [
    ...own.map((field) => ({ ...field, ...tags.find(({ key }) => key === field.key) })),
    ...added.map((tag) => ({ ...tag, name: tag.key, optional: true })),
  ]
  return { kind: 'alias', type: { kind: 'object', fields } }
}

/** What the hooks of a model or a dataclass put in place of its fields, if anything. */
export function hookedShape(cls: Class, context: Context): Shape | undefined {
  if (!hasHook(cls)) return undefined
  const reading = { context, source: cls, sourceType: () => USUAL }
  const schema = coreSchemaOf(cls, cls)
  const built = schema === undefined ? USUAL : typeOfCoreSchema(schema, reading)
  const hook = findMember(cls, CORE_HOOK)
  if (!built && hook) {
    const problem = `Cannot work out the Pydantic schema that ${pathOf(hook.owner)}.${CORE_HOOK} builds, so the fields are typed as if it changed nothing`
    warn('runtime-fields', hook, `${problem}. If it does, give the class a type with typeMap.`)
  }
  // A JSON Schema changes no dump. But one that lists subclasses tells what stands in the place of a base that is never sent itself.
  const json = built === USUAL ? quietly(cls, () => jsonSchemaOf(cls, cls)) : undefined
  const stated = quietly(cls, () => typeOfStated(json, reading))
  const isHeir = (member: Type): boolean => mro(classBehind(member, context.program) ?? cls).includes(cls, 1)
  if (stated && membersOf(stated).every(isHeir)) return { kind: 'alias', type: stated }
  if (!built || built === USUAL) return taggedShape(cls, json, context)
  const usual = (type: Type): Type =>
    type === USUAL ? { kind: 'object', fields: flatFields(cls, context) } : mapChildren(type, usual)
  return { kind: 'alias', type: usual(built) }
}

/** Such a class, or an object of one, as metadata: `Annotated[ObjectId, ObjectIdAsText]`. */
const applyClass: MetadataRule = (call, inner, context, annotated) => {
  const { value } = call
  const cls = is(value, 'instance') ? value.cls : value
  if (!is(cls, 'class') || !hasHook(cls) || (!is(value, 'class') && !is(value, 'instance'))) return inner()
  const source = force(annotated) ?? known('typing.Any')
  const schema = coreSchemaOf(value, source)
  const built = typeOfCoreSchema(schema, { context, source, sourceType: inner })
  if (built && built.kind !== 'never') return built
  const stated = statedType(value, source, context)
  if (context.view === 'output' && serializationIn(schema)) return stated ?? untold(cls, call)
  return stated ? withStatedType(stated, inner, call, context) : inner()
}

export const customTypes: Library = {
  packages: [],
  metadata: { '*': applyClass },
  kind: (cls) => (hasHook(cls) ? CUSTOM : undefined),
}
