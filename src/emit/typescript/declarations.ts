/** One declaration as TypeScript text. */

import { UNKNOWN, isJsonArray } from '../../model/build.js'
import type { Declaration, Definition, EnumShape } from '../../model/declarations.js'
import { freeName } from '../../model/naming.js'
import type { Json, Type } from '../../model/types.js'
import { substitute } from '../../model/walk.js'
import { enumStyle } from '../enums.js'
import { braces, docComment, inlineBraces, literalKey, propertyName, valueLiteral } from '../javascript.js'
import { enumType } from '../resolver.js'
import { untangleAlias, untangleDefault } from '../circularity.js'
import { layOut } from './heritage.js'
import { isShadowed, withParameters, type Printer } from './printer.js'
import { printAnnotation, printFields, printType } from './types.js'

/** Where a declaration stands. */
export interface Placement {
  readonly indent: string
  readonly exported: boolean
  /** Inside `declare`, where a value has a type and no initialiser. */
  readonly ambient: boolean
}

/** The start of a statement, up to and with the name. */
type Opening = (keyword: string) => string

export function printDeclaration(declaration: Declaration, outer: Printer, placement: Placement): string {
  const { id } = declaration
  const { scope } = outer
  const { indent } = placement
  const definition = declaration[scope.view]
  const printer = withParameters(outer, definition.params)
  const doc = docComment(declaration, indent)
  const name = printer.mark(declaration.position) + scope.name(id)
  const modifier = placement.exported ? 'export ' : placement.ambient && !indent ? 'declare ' : ''
  const open: Opening = (keyword) => `${doc}${indent}${modifier}${keyword} ${name}`

  switch (definition.kind) {
    case 'object': {
      const layout = layOut(id, definition, scope)
      const bases = layout.bases.map((base) => printType(base, printer, indent)).join(', ')
      const body = braces(printFields(layout.fields, layout.index, printer, `${indent}  `), indent)
      return `${open('interface')}${printParameters(id, definition, printer, indent)}${bases && ` extends ${bases}`} ${body}`
    }
    case 'alias': {
      const type = untangleAlias(definition.type, scope.eagerCycles.through(id), scope)
      const body = printAnnotation(type, { ...printer, inAlias: true }, indent)
      return `${open('type')}${printParameters(id, definition, printer, indent)} =${body}`
    }
    case 'enum':
      return printEnum(id, definition, open, printer, placement)
    case 'constant': {
      const { value } = definition
      if (placement.ambient) return `${open('const')}: ${constantType(value)}`
      return `${open('const')} = ${valueLiteral(value)}${isLiteral(value) ? ' as const' : ''}`
    }
  }
}

/** Call it after printing what uses the parameters, so that it knows which are unused. */
export function printParameters(
  id: string,
  { params }: Definition,
  printer: Printer,
  indent: string,
): string {
  if (params.length === 0) return ''
  const { scope } = printer
  const clauses = params.map((param, index) => {
    // A default may name only the parameters before it.
    const later = new Map(params.slice(index).map(({ name }): [string, Type] => [name, ANY]))
    const given = substitute(param.default ?? param.bound ?? UNKNOWN, later)
    const fallback = printType(untangleDefault(given, scope.eagerCycles.through(id), scope), printer, indent)
    const bound = param.bound && scope.keepsBounds(id) && printType(param.bound, printer, indent)
    return `${bound ? ` extends ${bound}` : ''} = ${fallback}`
  })
  // The underscore keeps `noUnusedParameters` quiet.
  const names = [...printer.params.values()].map((name) =>
    printer.usedParams.has(name) ? name : freeName(`_${name}`, (each) => isShadowed(each, printer)),
  )
  return `<${names.map((name, index) => name + clauses[index]).join(', ')}>`
}

const ANY: Type = { kind: 'custom', parts: ['any'] }

const isLiteral = (value: Json): boolean =>
  value !== null && (typeof value !== 'number' || Number.isFinite(value))

/** The type that `as const` gives a value. */
function constantType(value: Json): string {
  if (value === null) return 'null'
  if (typeof value !== 'object') return isLiteral(value) ? valueLiteral(value) : 'number'
  if (isJsonArray(value)) return `readonly [${value.map(constantType).join(', ')}]`
  return inlineBraces(
    Object.entries(value).map(([key, item]) => `readonly ${propertyName(key)}: ${constantType(item)}`),
    '; ',
  )
}

function printEnum(
  id: string,
  shape: EnumShape,
  open: Opening,
  printer: Printer,
  placement: Placement,
): string {
  const { indent } = placement
  const { mark, scope } = printer
  const style = enumStyle(shape, scope.options)
  const body = (line: (name: string, value: Json, at: string) => string): string =>
    braces(
      shape.members.map((member) => {
        const text = line(member.name, member.value, mark(member.position))
        return `${docComment(member, `${indent}  `)}${indent}  ${text}`
      }),
      indent,
    )
  if (style === 'enum') {
    return `${open('enum')} ${body((name, value, at) => `${at}${propertyName(name)} = ${valueLiteral(value)},`)}`
  }
  const spelledOut = (): string => `${open('type')} =${printAnnotation(enumType(id, shape), printer, indent)}`
  if (style === 'union') return spelledOut()

  const object = placement.ambient
    ? `: ${body((name, value, at) => `readonly ${at}${propertyName(name)}: ${constantType(value)}`)}`
    : ` = ${body((name, value, at) => `${at}${literalKey(name)}: ${valueLiteral(value)},`)} as const`
  // `as const` makes a list readonly, which no list from the wire is.
  const isScalar = shape.members.every(({ value }) => value === null || typeof value !== 'object')
  const name = scope.name(id)
  const type =
    isScalar && !shape.open ? `${open('type')} = (typeof ${name})[keyof typeof ${name}]` : spelledOut()
  return `${open('const')}${object}\n${type}`
}
