/** Turns an annotation into a type. */

import { NONE, NULL, UNKNOWN, fingerprint, nullable, typeOfValue, union } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { directCall, itemsIn, itemsOf, reduce } from '../resolve/calls.js'
import { type Class, classOf, isMadeToOrder, mro } from '../resolve/classes.js'
import { quietly } from '../resolve/memo.js'
import { UNDECIDED, original, resolve } from '../resolve/names.js'
import { follow } from '../resolve/objects.js'
import {
  type External,
  type Symbol,
  type Term,
  type VariableSymbol,
  positionOf,
  qualifiedName,
  spell,
  termsOf,
  warn,
} from '../resolve/symbols.js'
import { aliasedType, isAlias, reachOf } from './aliases.js'
import { unquote } from './annotations.js'
import { bindVariables, reference, typeVariable, unboundType } from './generics.js'
import { idOf } from './ids.js'
import { kindOf } from './kinds.js'
import type { ClassKind, Context } from './library.js'
import { descend, fits, fitsWhole, leave } from './limits.js'
import { flatFields } from './records.js'
import { withImplicitTags } from './tags.js'
import { hasMappedFields, mappedObject, mappedType } from './type-map.js'

/** How deep aliases and classes are written out in place, which may double the work at each level. */
const MAX_INLINING = 8

export function unsupported(term: Term, name = spell(term.node)): Type {
  const what = name === '…' ? `The annotation on line ${positionOf(term).line}` : name
  warn(
    'unsupported-type',
    term,
    `${what} has no JSON form that source can tell, so it is unknown. Give it a type with typeMap.`,
  )
  return UNKNOWN
}

function externalType(symbol: External, args: readonly Term[], term: Term, context: Context): Type {
  const { name } = symbol
  const { types, forms } = term.scope.module.world.libraries
  const rule = types.get(name) ?? forms.get(name)
  if (rule) return typeof rule === 'function' ? rule(args, context, term) : rule
  if (symbol.known) return unsupported(term, name.replace(/^builtins\./, ''))
  if (symbol === UNDECIDED) {
    const problem = `Which type ${spell(term.node)} is depends on a condition that source cannot tell`
    warn('dynamic-value', term, `${problem}, so it is unknown. Give the field a type with typeMap.`)
    return UNKNOWN
  }
  const remedy = name.includes('.') ? 'Add the folder that holds it to pythonPath' : 'Define or import it'
  warn(
    'unresolved-name',
    term,
    `${name} cannot be found, so it is unknown. ${remedy}, or give it a type with typeMap.`,
  )
  return UNKNOWN
}

const inside = ({ symbol }: Class, args: readonly Type[], context: Context): Context => ({
  ...context,
  variables: bindVariables(symbol, args, context),
  inlining: [...context.inlining, symbol],
})

/** Inside a model with an alias generator, say, a plain dataclass is not what it is alone. */
function adoptedType(cls: Class, args: readonly Type[], term: Term, context: Context): Type | undefined {
  const circular = context.inlining.includes(cls.symbol) || context.inlining.length >= MAX_INLINING
  const inner = inside(cls, args, context)
  const shapeIn = (each: Context): Type => ({ kind: 'object', fields: flatFields(cls, each) })
  if (circular) {
    const problem = `${qualifiedName(cls.symbol)} nests too deeply to take over the config of the model that holds it`
    warn(
      'cycle',
      term,
      `${problem}, so its inner levels are as without that config. Give it a config of its own.`,
    )
    return undefined
  }
  const alone = quietly(() => shapeIn({ ...inner, config: undefined, overrides: new Map() }))
  const adopted = shapeIn(inner)
  return fingerprint(adopted) === fingerprint(alone) ? undefined : adopted
}

/** The classes that one function makes share their name, so each is written out in place. */
function madeType(cls: Class, args: readonly Type[], term: Term, context: Context): Type {
  if (context.inlining.includes(cls.symbol) || context.inlining.length >= MAX_INLINING) {
    const problem = `${qualifiedName(cls.symbol)} is made by a function and holds itself, so its inner levels are unknown`
    warn('cycle', term, `${problem}. Make it a generic class.`)
    return UNKNOWN
  }
  if (!mro(cls).every(() => fits(term))) return UNKNOWN
  const inner = { ...inside(cls, args, context), config: undefined }
  const shape = kindOf(cls).shape?.(cls, inner)
  if (shape?.kind === 'enum') return shape.open ?? union(shape.members.map(({ value }) => typeOfValue(value)))
  return shape?.kind === 'alias' ? shape.type : { kind: 'object', fields: flatFields(cls, inner) }
}

function classType(cls: Class, kind: ClassKind, args: readonly Term[], term: Term, context: Context): Type {
  if (kind.opaque && !hasMappedFields(cls)) {
    const cause = cls.lostBase ? `its base ${cls.lostBase} cannot be found` : kind.opaque
    const problem = `Source cannot tell the fields of ${qualifiedName(cls.symbol)}: ${cause}`
    warn(
      cls.lostBase ? 'unresolved-base' : 'runtime-fields',
      term,
      `${problem}. It is unknown until typeMap gives it a type or its fields.`,
    )
    return UNKNOWN
  }
  // The arguments of a generic model go on the wire by its config, not by that of the model around it.
  const own =
    args.length > 0 && !kind.adopts?.(cls) && kind.record?.context?.(cls, { ...context, config: undefined })
  const type = reference(cls.symbol, args, own || context)
  if (isMadeToOrder(cls)) return madeType(cls, type.args, term, context)
  return (context.config && kind.adopts?.(cls) && adoptedType(cls, type.args, term, context)) || type
}

function variableType(symbol: VariableSymbol, args: readonly Term[], term: Term, context: Context): Type {
  const alias = symbol.scope.kind !== 'function' && isAlias(symbol)
  const renames = symbol.value.node.kind === 'name' || symbol.value.node.kind === 'attribute'
  const target =
    renames && (!alias || (args.length > 0 && symbol.node.kind !== 'type')) ? original(symbol) : symbol
  if (target !== symbol) return convertSymbol(target, args, term, context)

  const circular = context.inlining.includes(symbol)
  if (!alias) {
    if (!circular && context.inlining.length < MAX_INLINING) {
      return convert(symbol.value, { ...context, inlining: [...context.inlining, symbol] })
    }
    warn(
      'cycle',
      term,
      `${qualifiedName(symbol)} is defined by way of itself, so it is unknown. Give it a definition that ends.`,
    )
    return UNKNOWN
  }
  const type = reference(symbol, args, context)
  if (
    circular ||
    context.inlining.length >= MAX_INLINING ||
    (context.overrides.size === 0 && !context.config)
  )
    return type
  const { names, adopts } = reachOf(symbol)
  const differs = (adopts && context.config) || [...context.overrides.keys()].some((name) => names.has(name))
  return differs ? aliasedType(symbol, type.args, context) : type
}

/** The type that a symbol is, with these type arguments. `term` is where it is used. */
export function convertSymbol(symbol: Symbol, args: readonly Term[], term: Term, context: Context): Type {
  const { mapsTypes } = term.scope.module.world
  const mapped = mapsTypes && mappedType(symbol, args, term.scope, context)
  if (mapped) return mapped
  const { overrides } = context
  if (symbol.kind === 'external') {
    const object = mapsTypes && mappedObject(symbol, args, term.scope, context)
    if (object) return object
    const override = overrides.get(symbol.name)
    return override
      ? override(context, () => externalType(symbol, args, term, context))
      : externalType(symbol, args, term, context)
  }
  const cls = classOf(symbol)
  if (cls) {
    const kind = kindOf(cls)
    const override = overrides.get(idOf(cls.symbol)) ?? (kind.value && overrides.get('enum.Enum'))
    return override
      ? override(context, () => classType(cls, kind, args, term, context))
      : classType(cls, kind, args, term, context)
  }
  const variable = typeVariable(symbol)
  if (variable) {
    const given = context.variables.get(symbol)
    if (!given) return unboundType(variable, context)
    return fitsWhole(given, term) ? given : UNKNOWN
  }
  if (symbol.kind === 'variable') return variableType(symbol, args, term, context)
  const written = term.node.kind === 'subscript' ? term.node.object : term.node
  if (symbol.kind !== 'expression') return unsupported(term)
  if (symbol.node === written || symbol.node === term.node) {
    // `self.schema`, in an object that is given the classes to work with.
    const held = written.kind === 'attribute' ? follow(symbol) : undefined
    return held?.kind === 'class' ? convertSymbol(held, args, term, context) : unsupported(term)
  }
  return args.length > 0 ? convertSymbol(resolve(symbol), args, symbol, context) : convert(symbol, context)
}

const BEHAVIOUR = /^(typing\.(Callable|Type|IO|BinaryIO|TextIO)|builtins\.type|io\.\w+)$/

function isBehaviour({ node, scope }: Term): boolean {
  const symbol = resolve({ node: node.kind === 'subscript' ? node.object : node, scope })
  return symbol.kind === 'external' && BEHAVIOUR.test(symbol.name) && !mappedType(symbol, [], scope)
}

export function convertUnion(members: readonly Term[], context: Context): Type {
  const first = members[0]
  if (first && members.length === 2 && members[1]?.node.kind === 'none') {
    return withImplicitTags(nullable(convert(first, context)), first.scope.module.world, context)
  }
  const terms = (first && members.length === 1 && itemsOf(first)) || members
  // No JSON value is a function or an open file, so beside real data such a member adds nothing.
  const data = terms.filter((member) => !isBehaviour(member))
  const kept = data.some(({ node }) => node.kind !== 'none') ? data : terms
  const type = union(kept.map((member) => convert(member, context)))
  return first ? withImplicitTags(type, first.scope.module.world, context) : type
}

function convertNode(term: Term, context: Context): Type {
  const { node, scope } = term
  switch (node.kind) {
    case 'none':
      return NULL
    case 'name':
    case 'attribute':
      return convertSymbol(resolve(term), NONE, term, context)
    case 'subscript': {
      const args = itemsIn(node.args, scope) ?? termsOf(node.args, scope)
      return convertSymbol(resolve({ node: node.object, scope }), args, term, context)
    }
    case 'string': {
      const inner = unquote(term)
      return inner ? convert(inner, context) : unsupported(term)
    }
    case 'binary':
      return node.operator === '|' ? convertUnion(termsOf(node.operands, scope), context) : unsupported(term)
    case 'call':
    case 'conditional': {
      const reduced = reduce(term)
      if (reduced.node !== node) return convert(reduced, context)
      const call = directCall(term)
      const rule = scope.module.world.libraries.typeCalls.get(call?.name ?? '')
      return call && rule ? rule(call, context) : unsupported(term)
    }
    default:
      return unsupported(term)
  }
}

export function convert(term: Term | undefined, context: Context): Type {
  if (!term || !descend(term)) return UNKNOWN
  try {
    return convertNode(term, context)
  } finally {
    leave()
  }
}
