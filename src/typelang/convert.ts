/** From the syntax tree of one declaration to its definition in the model. */

import type { SyntaxNode } from '@lezer/common'
import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NEVER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  literal,
  map,
  nullable,
  ref,
  union,
} from '../model/build.js'
import type { Definition, TypeParameter } from '../model/declarations.js'
import { type Diagnostic, type DiagnosticCode, MAX_NESTING } from '../model/diagnostics.js'
import type { Documented, Field, Type } from '../model/types.js'
import { applyAttribute, readAttribute } from './attributes.js'
import { type Source, TOO_DEEP, childrenOf, textOf, wordOf } from './parse.js'

/** What a name stands for: how many type arguments it takes, and the type that it makes of them. */
export interface Meaning {
  readonly fewest: number
  readonly most: number
  readonly apply: (args: readonly Type[]) => Type
}

const plain = (type: Type): Meaning => ({ fewest: 0, most: 0, apply: () => type })

export const BUILT_IN: ReadonlyMap<string, Meaning> = new Map([
  ['string', plain(STRING)],
  ['int', plain(INTEGER)],
  ['float', plain(FLOAT)],
  ['bool', plain(BOOLEAN)],
  ['any', plain(UNKNOWN)],
  ['unknown', plain(UNKNOWN)],
  ['never', plain(NEVER)],
  ['null', plain(NULL)],
  ['true', plain(literal(true))],
  ['false', plain(literal(false))],
  ['list', plain(array(UNKNOWN))],
  ['dict', plain(map(STRING, UNKNOWN))],
  ['Dict', { fewest: 2, most: 2, apply: ([keys = STRING, values = UNKNOWN]) => map(keys, values) }],
  [
    'Tuple',
    {
      fewest: 0,
      most: Infinity,
      apply: (args) => ({ kind: 'tuple', elements: args.map((type) => ({ type })) }),
    },
  ],
])

export function declaredMeaning(id: string, declaration: SyntaxNode): Meaning {
  const params = childrenOf(declaration.getChild('Parameters'))
  const fewest = params.findLastIndex((param) => !param.getChild('Type')) + 1
  return { fewest, most: params.length, apply: (args) => ref(id, args) }
}

export interface Names {
  find(name: string): Meaning | undefined
  /** The remedy for a name that `find` does not know; `undefined` if a syntax error may hide it. */
  remedy(name: string, params: readonly string[]): string | undefined
}

interface Context {
  readonly source: Source
  readonly names: Names
  readonly diagnostics: Diagnostic[]
  readonly params: TypeParameter[]
}

function refuse(context: Context, node: SyntaxNode, code: DiagnosticCode, message: string): Type {
  context.diagnostics.push({ severity: 'error', code, message, position: context.source.locate(node.from) })
  return UNKNOWN
}

function arity({ fewest, most }: Meaning): string {
  if (fewest < most) return `${fewest} to ${most} type arguments`
  return most === 1 ? '1 type argument' : `${most || 'no'} type arguments`
}

function reference(context: Context, node: SyntaxNode, depth: number): Type {
  const name = textOf(context.source, node.firstChild)
  const args = childrenOf(node.getChild('Arguments')).map((arg) => typeOf(context, arg, depth + 1))
  const params = context.params.map((param) => param.name)
  const meaning = params.includes(name) ? plain({ kind: 'param', name }) : context.names.find(name)
  if (!meaning) {
    const remedy = context.names.remedy(name, params)
    return remedy ? refuse(context, node, 'unresolved-name', `Unknown type "${name}". ${remedy}`) : UNKNOWN
  }
  if (args.length >= meaning.fewest && args.length <= meaning.most) return meaning.apply(args)
  const message = `"${name}" takes ${arity(meaning)} but has ${args.length}. Correct what stands in <…> after it.`
  return refuse(context, node, 'type-arguments', message)
}

/** What the docs and attributes of a field or declaration say, and its type as they narrow it. */
function annotated(
  context: Context,
  node: SyntaxNode,
  name: SyntaxNode,
  depth: number,
): Documented & { type: Type } {
  const { source } = context
  let type = typeOf(context, node.lastChild, depth)
  const written = node.getChildren('Attribute')
  const attributes = written.map((each) => {
    const attribute = readAttribute(source, each)
    const result = applyAttribute(type, attribute)
    if (typeof result !== 'string') type = result
    else
      context.diagnostics.push({
        severity: 'warning',
        code: 'bad-attribute',
        message: result,
        position: source.locate(each.from),
      })
    return attribute
  })
  // A doc comment may stand before, between or after the attributes.
  const offsets = [...written, node.getChild('Readonly') ?? node.getChild('TypeKeyword') ?? name].map(
    (each) => each.from,
  )
  const deprecation = attributes.find((attribute) => attribute.name === 'deprecated')
  const others = attributes.filter((attribute) => attribute !== deprecation)
  return {
    type,
    doc: offsets.map((offset) => source.docs.get(offset)).findLast(Boolean),
    deprecated: deprecation && (typeof deprecation.args[0] === 'string' ? deprecation.args[0] : ''),
    attributes: others.length > 0 ? others : undefined,
    position: source.locate(name.from),
  }
}

function fields(context: Context, node: SyntaxNode, depth: number): Field[] {
  const found = new Map<string, Field>()
  for (const field of childrenOf(node)) {
    const name = field.getChild('Name') ?? field.getChild('String') ?? field
    const key = wordOf(context.source, name)
    if (found.has(key)) {
      refuse(
        context,
        name,
        'duplicate-name',
        `The field ${JSON.stringify(key)} appears twice. Remove or rename one.`,
      )
    }
    found.set(key, {
      key,
      name: key,
      optional: field.getChild('Optional') !== null,
      readonly: field.getChild('Readonly') ? true : undefined,
      ...annotated(context, field, name, depth + 1),
    })
  }
  return [...found.values()]
}

function member(context: Context, node: SyntaxNode, depth: number): Type {
  const [first = null, ...suffixes] = childrenOf(node)
  const inner = depth + suffixes.filter((suffix) => suffix.name === 'ArraySuffix').length
  if (inner > MAX_NESTING) return refuse(context, node, 'limit-exceeded', TOO_DEEP)
  return suffixes.reduce(
    (type, suffix) => (suffix.name === 'ArraySuffix' ? array(type) : nullable(type)),
    typeOf(context, first, inner),
  )
}

function typeOf(context: Context, node: SyntaxNode | null, depth: number): Type {
  switch (node?.name) {
    case 'Type':
      return union(childrenOf(node).map((child) => member(context, child, depth)))
    case 'Reference':
      return reference(context, node, depth)
    case 'Object':
      return { kind: 'object', fields: fields(context, node, depth) }
    case 'String':
      return literal(wordOf(context.source, node))
    case 'Number': {
      const value = Number(textOf(context.source, node))
      if (Number.isFinite(value)) return literal(value)
      return refuse(context, node, 'syntax-error', 'This number is too large for JSON. Write a smaller one.')
    }
    default:
      return UNKNOWN
  }
}

function readParameters(context: Context, declaration: SyntaxNode): void {
  for (const node of childrenOf(declaration.getChild('Parameters'))) {
    const name = textOf(context.source, node.firstChild)
    const fallback = node.getChild('Type')
    if (context.params.some((param) => param.name === name) || isKeyword(name)) {
      refuse(context, node, 'duplicate-name', `The name "${name}" is taken. Rename this type parameter.`)
    } else if (!fallback && context.params.at(-1)?.default) {
      refuse(
        context,
        node,
        'type-arguments',
        `"${name}" follows a parameter with a default. Give it one too.`,
      )
    }
    context.params.push({ name, default: fallback ? typeOf(context, fallback, 0) : undefined })
  }
}

/** `Dict` and `Tuple` are ordinary names, which a schema may take for itself. */
export const isKeyword = (name: string): boolean => BUILT_IN.has(name) && name === name.toLowerCase()

export function convertDeclaration(
  source: Source,
  node: SyntaxNode,
  names: Names,
  diagnostics: Diagnostic[],
): Documented & { definition: Definition } {
  const context: Context = { source, names, diagnostics, params: [] }
  readParameters(context, node)
  const { type, ...documented } = annotated(context, node, node.getChild('Name') ?? node, 0)
  const { params } = context
  const definition: Definition =
    type.kind === 'object'
      ? { kind: 'object', bases: [], fields: type.fields, params }
      : { kind: 'alias', type, params }
  return { ...documented, definition }
}
