/** The declared types of schemas. They are stated, not inferred, so that `z.infer` is the generated type itself. */

import type { Declaration, Definition } from '../../model/declarations.js'
import { enumStyle } from '../enums.js'
import { printParameters } from '../typescript/declarations.js'
import { mention, withParameters, type Printer } from '../typescript/printer.js'
import type { WriterOptions } from '../options.js'

/** The names under which a file knows Zod and the type that `printShaped` declares. */
export interface TypeNames {
  readonly z: string
  readonly shaped: string
}

export const hasSchema = (definition: Definition): boolean => definition.kind !== 'constant'

export const schemaName = (name: string): string => `${name}Schema`

/** `z.enum` keeps its values as the keys of an object, where `__proto__` would be lost. */
export const fitsZodEnum = (value: unknown): boolean => typeof value === 'string' && value !== '__proto__'

/** Whether the schema is a `z.enum`, which has `.options`. */
export const isStringEnum = (definition: Definition): boolean =>
  definition.kind === 'enum' &&
  !definition.open &&
  definition.members.length > 0 &&
  definition.members.every(({ value }) => fitsZodEnum(value))

/** Whether the declaration is a value as well as a type. */
export const isValue = (definition: Definition, options: WriterOptions): boolean =>
  definition.kind === 'constant' || (definition.kind === 'enum' && enumStyle(definition, options) !== 'union')

/** An object schema whose output is exactly `T`, and which keeps `.shape`, `.pick` and `.extend`. */
export function printShaped(
  { z, shaped }: TypeNames,
  indent: string,
  global = (name: string): string => name,
): string {
  const [omit, field] = [global('Omit'), `${z}.ZodType<T[K], T[K]>`]
  return `/** A Zod object whose inferred type is T itself. */
type ${shaped}<T, Base extends ${z}.ZodObject = ${z}.ZodObject<{
  -readonly [K in keyof T as string extends K ? never : K]-?:
    {} extends ${global('Pick')}<T, K> ? ${z}.ZodOptional<${field}> : ${field}
}>> = ${omit}<Base, keyof ${z}.ZodType> &
  ${z}.ZodType<T, T, ${omit}<Base['_zod'], 'output' | 'input'> & { output: T; input: T }>`.replace(
    /^/gm,
    indent,
  )
}

export function printSignature(
  declaration: Declaration,
  outer: Printer,
  names: TypeNames,
  indent: string,
): string {
  const { id } = declaration
  const { z, shaped } = names
  const definition = declaration[outer.scope.view]
  const printer = withParameters(outer, definition.params, [z, shaped, outer.qualifier.slice(0, -1)])
  const params = [...printer.params.values()]
  const type = mention(printer.scope.name(id), printer) + (params.length > 0 ? `<${params.join(', ')}>` : '')
  if (isStringEnum(definition)) {
    const key = type === 'Value' ? 'Key' : 'Value'
    return `${z}.ZodEnum<{ [${key} in ${type}]: ${key} }>`
  }
  const schema = definition.kind === 'object' ? `${shaped}<${type}>` : `${z}.ZodType<${type}, ${type}>`
  if (params.length === 0) return schema
  for (const name of params) printer.usedParams.add(name)
  const args = params.map((name) => `${name}?: ${z}.ZodType<${name}>`).join(', ')
  return `${printParameters(id, definition, printer, indent)}(${args}) => ${schema}`
}
