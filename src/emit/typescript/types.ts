/** Types as TypeScript text. `indent` is always that of the line on which the text starts. */

import { typeOfValue } from '../../model/build.js'
import { identifier, freeName } from '../../model/naming.js'
import type {
  CustomType,
  Field,
  LiteralType,
  MapType,
  Reference,
  TupleType,
  Type,
} from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import {
  braces,
  docComment,
  inlineBraces,
  isIdentifier,
  propertyName,
  quote,
  valueLiteral,
} from '../javascript.js'
import { presentField, stringAs } from '../presentation.js'
import { stripMarks } from './marks.js'
import { hasFixedKeys, indexType, nominalMember } from './members.js'
import { globalName, isShadowed, mention, specifier, type Printer } from './printer.js'

const MAX_INLINE_WIDTH = 80

const fitsOnLine = (text: string): boolean =>
  !text.includes('\n') && (text.length <= MAX_INLINE_WIDTH || stripMarks(text).length <= MAX_INLINE_WIDTH)

export function printType(type: Type, printer: Printer, indent: string): string {
  switch (type.kind) {
    case 'unknown':
      return printer.scope.options.any
    case 'never':
    case 'null':
    case 'boolean':
    case 'number':
      return type.kind
    case 'file':
      return globalName('Blob', printer)
    case 'string': {
      const name = stringAs(type, printer.scope.options)
      return name === 'Date' ? globalName(name, printer) : name
    }
    case 'literal':
      return printLiteral(type, printer)
    case 'array':
      return `${printOperand(type.items, printer, indent)}[]`
    case 'tuple':
      return printTuple(type, printer, indent)
    case 'map':
      return printMap(type, printer, indent)
    case 'object':
      return printObject(
        type.fields,
        indexType(type.extra, () => type.fields, printer.scope),
        printer,
        indent,
      )
    case 'union':
      return printMembers(type.members, printer, indent).join(' | ')
    case 'intersection':
      return type.members.map((member) => printOperand(member, printer, indent)).join(' & ')
    case 'ref':
      return printReference(type, printer, indent)
    case 'param': {
      const name = printer.params.get(type.name)
      if (name) printer.usedParams.add(name)
      return name ?? printer.scope.options.any
    }
    case 'custom':
      return printCustom(type, printer, indent)
  }
}

/** What follows a `:` or `=`, with its leading space. A long union gets a line for each member. */
export function printAnnotation(type: Type, printer: Printer, indent: string): string {
  if (type.kind !== 'union') return ` ${printType(type, printer, indent)}`
  const first = type.members[0]
  if (type.members.length === 2 && type.members[1]?.kind === 'null' && first && first.kind !== 'custom')
    return ` ${printType(first, printer, indent)} | null`
  const members = printMembers(type.members, printer, indent)
  const inline = members.join(' | ')
  if (members.length < 3 || fitsOnLine(inline)) return ` ${inline}`
  return members.map((member) => `\n${indent}  | ${member.replaceAll('\n', '\n    ')}`).join('')
}

/** Types that differ in the model, such as an integer and a float, may read the same. */
function printMembers(members: readonly Type[], printer: Printer, indent: string): string[] {
  const print = (member: Type): string =>
    (member.kind === 'custom' ? printOperand : printType)(member, printer, indent)
  return [...new Set(members.map(print))]
}

/** In parentheses where `[]`, `?` or `&` would otherwise take only a part of it. */
function printOperand(type: Type, printer: Printer, indent: string): string {
  const text = printType(type, printer, indent)
  const isLoose =
    type.kind === 'custom'
      ? !/^[\w$.'()/@-]+(?:<[^<>]*>)?(?:\[\])*$/.test(text)
      : type.kind === 'intersection' || (type.kind === 'union' && /[|&]/.test(text))
  return isLoose ? `(${text})` : text
}

function printLiteral(type: LiteralType, printer: Printer): string {
  const member = nominalMember(type, printer.scope)
  if (member) {
    const owner = mention(printer.scope.name(member.id), printer)
    return isIdentifier(member.name) ? `${owner}.${member.name}` : `(typeof ${owner})[${quote(member.name)}]`
  }
  return typeof type.value === 'number' && !Number.isFinite(type.value) ? 'number' : valueLiteral(type.value)
}

function printReference({ id, args }: Reference, printer: Printer, indent: string): string {
  const definition = printer.scope.definition(id)
  if (definition.kind === 'constant') return printType(typeOfValue(definition.value), printer, indent)
  const name = mention(printer.scope.name(id), printer)
  return args.length > 0 ? `${name}<${args.map((arg) => printType(arg, printer, indent)).join(', ')}>` : name
}

function printTuple({ elements }: TupleType, printer: Printer, indent: string): string {
  // TypeScript resolves a labelled rest at once, which a recursive alias cannot bear.
  const isLabelled = elements.every(
    ({ label, rest }) =>
      label && isIdentifier(label) && identifier(label) === label && !(rest && printer.inAlias),
  )
  const items = elements.map(({ type, label, optional, rest }) => {
    if (rest) return `...${isLabelled ? `${label}: ` : ''}${printOperand(type, printer, indent)}[]`
    if (isLabelled) return `${label}${optional ? '?' : ''}: ${printType(type, printer, indent)}`
    return optional ? `${printOperand(type, printer, indent)}?` : printType(type, printer, indent)
  })
  return `[${items.join(', ')}]`
}

function printMap(type: MapType, printer: Printer, indent: string): string {
  const values = printType(type.values, printer, indent)
  const spellsOut = isShadowed('Record', printer) || (printer.inAlias && mayLeadBack(type.values))
  if (!hasFixedKeys(type.keys, printer.scope)) {
    return spellsOut ? `{ [key: string]: ${values} }` : `Record<string, ${values}>`
  }
  const keys = printType(type.keys, printer, indent)
  if (!spellsOut && !isShadowed('Partial', printer)) return `Partial<Record<${keys}, ${values}>>`
  return `{ [${freeName('Key', (name) => isShadowed(name, printer))} in ${keys}]?: ${values} }`
}

const mayLeadBack = (type: Type): boolean => referencesIn([type]).size > 0

const CUSTOM_TOKEN =
  /(['"`])(?:\\.|(?!\1).)*\1|(?<![\p{ID_Continue}$.])[\p{ID_Continue}$]+(?![\p{ID_Continue}$]|\??:)/gu

/** An import is written in place, where it clashes with no name and also works in an ambient module. */
function printCustom(type: CustomType, printer: Printer, indent: string): string {
  const spell = (token: string): string => {
    if (token === type.import?.name)
      return `import(${quote(specifier(type.import.from, printer.folder))}).${token}`
    return printer.scope.isDeclared(token) ? mention(token, printer) : token
  }
  return type.parts
    .map((part, index) => {
      if (typeof part === 'string') return part.replace(CUSTOM_TOKEN, spell)
      const next = type.parts[index + 1]
      return (typeof next === 'string' && /^\s*[>,]/.test(next) ? printType : printOperand)(
        part,
        printer,
        indent,
      )
    })
    .join('')
}

/** The lines between an object's braces. `indent` is theirs. */
export function printFields(
  fields: readonly Field[],
  index: Type | undefined,
  printer: Printer,
  indent: string,
): string[] {
  const lines = fields.map((given) => {
    const field = presentField(given, printer.scope.options, printer.scope)
    const modifier = field.readonly && printer.scope.options.readonly ? 'readonly ' : ''
    const name = `${modifier}${printer.mark(field.position)}${propertyName(field.key)}`
    const annotation = printAnnotation(field.type, printer, indent)
    return `${docComment(field, indent)}${indent}${name}${field.optional ? '?' : ''}:${annotation}`
  })
  if (index) lines.push(`${indent}[key: string]:${printAnnotation(index, printer, indent)}`)
  return lines
}

/** On one line if it is short. */
export function compactBraces(lines: readonly string[], indent: string): string {
  const inline = inlineBraces(
    lines.map((line) => line.trimStart()),
    '; ',
  )
  return fitsOnLine(inline) ? inline : braces(lines, indent)
}

function printObject(
  fields: readonly Field[],
  index: Type | undefined,
  printer: Printer,
  indent: string,
): string {
  return compactBraces(printFields(fields, index, printer, `${indent}  `), indent)
}
