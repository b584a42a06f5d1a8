/** Turns an annotation into a type. */

import { NONE, NULL, UNKNOWN, fingerprint, nullable, ref, typeOfValue, union } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { Class, definitionsIn, mro } from '../interpret/classes.js'
import { reportMissingPackage } from '../interpret/imports.js'
import type { Module } from '../interpret/module.js'
import { positionOf, quietly, spell, warn } from '../interpret/program.js'
import { Term, type Variable, force, siteOf, termAt } from '../interpret/terms.js'
import { byDefault, causeOf } from '../interpret/unknown.js'
import { type External, type Slot, type Unknown, is } from '../interpret/values.js'
import { folderOf } from '../modules/finder.js'
import { memo } from '../query/memo.js'
import { walk } from '../syntax/index.js'
import { aliasedType, isVariable, reachOf, resolve } from './aliases.js'
import { unquote } from './annotations.js'
import { type Entity, idOf, qualifiedName, referenceTo } from './entities.js'
import {
  argumentsFor,
  bindVariables,
  reference,
  typeVariable,
  unboundType,
  withArguments,
} from './generics.js'
import { kindOf } from './kinds.js'
import type { ClassKind, Context } from './library.js'
import { createLimits } from './limits.js'
import { flatFields } from './records.js'
import { withImplicitTags } from './tags.js'
import { hasMappedFields, mappedObject, mappedType, mapsTypes } from './type-map.js'
import { described, isNone } from './values.js'

/** How deep aliases and classes are written out in place, which may double the work at each level. */
const MAX_INLINING = 8

export function unsupported(term: Term, name = spell(term.node)): Type {
  const what = name === '…' ? `The annotation on line ${positionOf(term).line}` : name
  warn('unsupported-type', term, `${what} has no JSON form, so it is unknown. Give it a type with typeMap.`)
  return UNKNOWN
}

/** A forward reference that its own module cannot resolve, but that a package above it does by rebuilding the model. */
function fromRebuilder({ program, file }: Module, name: string): Term | undefined {
  for (let folder = folderOf(file); folder; folder = folderOf(folder)) {
    const init = program.finder.moduleAt(folder, '')?.file
    const module = init === undefined || init === file ? undefined : program.load(init)
    if (init === undefined) break
    if (module?.hasEffects && rebuilds(module)) {
      const term = new Term({ kind: 'name', id: name, at: 0 }, module.scope)
      if (!is(force(term), 'external')) return term
    }
  }
  return undefined
}

const rebuilds = memo(({ summary, program }: Module): boolean => {
  let found = false
  walk(
    summary.body,
    (node) => !(found ||= node.kind === 'attribute' && program.rules.rebuilders.has(node.name)),
  )
  return found
})

function externalType(
  { name, known: isKnown }: External,
  args: readonly Term[],
  term: Term,
  context: Context,
): Type {
  const { types, forms } = context.program.rules
  const rule = types.get(name) ?? forms.get(name)
  if (rule) return typeof rule === 'function' ? rule(args, context, term) : rule
  if (isKnown) return unsupported(term, name.replace(/^builtins\./, ''))
  const later =
    name.includes('.') || term.scope.home.kind !== 'class'
      ? undefined
      : fromRebuilder(term.scope.module, name)
  if (later) return convertWith(later, args, context)
  if (name.includes('.')) reportMissingPackage(term.scope.module, name, 'info')
  const remedy = name.includes('.') ? 'Add the folder that holds it to pythonPath' : 'Define or import it'
  warn(
    'unresolved-name',
    term,
    `${name} cannot be found, so it is unknown. ${remedy}, or give it a type with typeMap.`,
  )
  return UNKNOWN
}

const inside = (cls: Class, args: readonly Type[], context: Context): Context => ({
  ...context,
  variables: bindVariables(cls, args, context),
  inlining: [...context.inlining, cls],
})

/** Inside a model with an alias generator, say, a plain dataclass is not what it is alone. */
function adoptedType(cls: Class, args: readonly Type[], term: Term, context: Context): Type | undefined {
  const circular = context.inlining.includes(cls) || context.inlining.length >= MAX_INLINING
  const inner = inside(cls, args, context)
  const shapeIn = (each: Context): Type => {
    const shape = kindOf(cls).shape?.(cls, each)
    return shape?.kind === 'alias' ? shape.type : { kind: 'object', fields: flatFields(cls, each) }
  }
  if (circular) {
    const problem = `${qualifiedName(cls)} nests too deeply to take over the config of the model that holds it`
    warn(
      'cycle',
      term,
      `${problem}, so that config is not applied to its inner levels. Give it a config of its own.`,
    )
    return undefined
  }
  const alone = quietly(cls, () => shapeIn({ ...inner, config: undefined, overrides: new Map() }))
  const adopted = shapeIn(inner)
  return fingerprint(adopted) === fingerprint(alone) ? undefined : adopted
}

/** The classes that one function makes share their name, so each is written out in place. */
function madeType(cls: Class, args: readonly Type[], term: Term, context: Context): Type {
  if (context.inlining.includes(cls) || context.inlining.length >= MAX_INLINING) {
    const problem = `${qualifiedName(cls)} is made by a function and contains itself, so its inner levels are unknown`
    warn('cycle', term, `${problem}. Make it a generic class.`)
    return UNKNOWN
  }
  if (!mro(cls).every(() => context.program.state(createLimits).fits(term))) return UNKNOWN
  const inner = { ...inside(cls, args, context), config: undefined, self: UNKNOWN }
  const shape = kindOf(cls).shape?.(cls, inner)
  if (!shape && !kindOf(cls).record) return unsupported(term, cls.title)
  if (shape?.kind === 'enum') return shape.open ?? union(shape.members.map(({ value }) => typeOfValue(value)))
  if (shape?.kind === 'object') return { kind: 'object', fields: shape.fields, extra: shape.extra }
  return shape?.kind === 'alias'
    ? shape.type
    : { kind: 'object', fields: flatFields(cls, inner), extra: kindOf(cls).record?.extra?.(cls, inner) }
}

function classType(cls: Class, kind: ClassKind, args: readonly Term[], term: Term, context: Context): Type {
  if (kind.opaque && !hasMappedFields(cls)) {
    if (cls.lostBase?.includes('.')) reportMissingPackage(cls.scope.module, cls.lostBase, 'info')
    const cause = cls.lostBase ? `its base ${cls.lostBase} cannot be found` : kind.opaque
    const problem = `Cannot work out the fields of ${qualifiedName(cls)}: ${cause}`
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
  const given = argumentsFor(cls, args, own || context)
  if (cls.anonymous) return madeType(cls, given, term, context)
  const type = args.length > 0 ? ref(idOf(cls), given) : referenceTo(cls)
  return (context.config && kind.adopts?.(cls) && adoptedType(cls, given, term, context)) || type
}

function aliasType(alias: Variable, args: readonly Term[], context: Context): Type {
  const { node, value } = alias
  // The arguments of `Renamed[int]` are for what it renames.
  if (
    args.length > 0 &&
    node.kind !== 'type' &&
    (value.node.kind === 'name' || value.node.kind === 'attribute' || is(force(value), 'class'))
  )
    return convertWith(value, args, context)
  const type = reference(alias, args, context)
  if (
    context.inlining.includes(alias) ||
    context.inlining.length >= MAX_INLINING ||
    (context.overrides.size === 0 && !context.config)
  )
    return type
  const { names, adopts } = reachOf(alias)
  const differs = (adopts && context.config) || [...context.overrides.keys()].some((name) => names.has(name))
  return differs ? aliasedType(alias, type.args, context) : type
}

/** Of the definitions of a name under conditions that are not known, the first counts. */
function chosenType(
  value: Unknown,
  options: readonly Slot[],
  args: readonly Term[],
  term: Term,
  context: Context,
): Type {
  const name = spell(term.node).replace(/.*\./, '')
  const [first, second] = definitionsIn(options, name).map((option) => termAt(term, option))
  const { target } = first ? resolve(first) : { target: null }
  const entity = isVariable(target) || is(target, 'class') ? target : undefined
  const isDefinition = first?.role === 'import' || (entity?.name === name && !entity.scope.inFunction)
  if (first && (!second || isDefinition)) {
    if (second && entity && first.role !== 'import') {
      const problem = `${name} has several definitions, and a condition at run time chooses one`
      warn(
        'dynamic-value',
        entity,
        `${problem}, so the first is used. Define it once, or map it with typeMap.`,
      )
    }
    return convertWith(first, args, context)
  }
  const problem = `A condition decides the type of ${name === '…' ? `the annotation on line ${positionOf(term).line}` : spell(term.node)}`
  const usual = byDefault(value)
  const outcome = is(usual, 'unknown') ? 'it is unknown' : 'the default settings are assumed'
  warn(
    'dynamic-value',
    term,
    `${problem}: ${causeOf(value)}. So ${outcome}. Give the field a type with typeMap.`,
  )
  return is(usual, 'unknown') ? UNKNOWN : convertWith(termAt(siteOf(term), usual), args, context)
}

function unknownType(value: Unknown, args: readonly Term[], term: Term, context: Context): Type {
  if (value.options) return chosenType(value, value.options, args, term, context)
  if (value.reason === 'cycle') {
    warn(
      'cycle',
      term,
      `${spell(term.node)} is defined in terms of itself, so it is unknown. Put the repetition inside a list, a dict or a class.`,
    )
    return UNKNOWN
  }
  const what = spell(term.node) === '…' ? `the annotation on line ${positionOf(term).line}` : spell(term.node)
  warn(
    'unsupported-type',
    term,
    `Cannot work out which type ${what} is: ${causeOf(value)}. So it is unknown. Give it a type with typeMap.`,
  )
  return UNKNOWN
}

/** The type that a class, an alias or a library's name is, with these type arguments. `term` is where it is used. */
export function convertNamed(
  target: Entity | External,
  args: readonly Term[],
  term: Term,
  context: Context,
): Type {
  const { overrides, program } = context
  const mapped =
    mapsTypes(program) &&
    (mappedType(target, args, term.scope, context) ??
      (target.kind === 'external' && mappedObject(target, args, term.scope, context)))
  if (mapped) return mapped
  if (target.kind === 'variable') return aliasType(target, args, context)
  const usual = (): Type =>
    target.kind === 'external'
      ? externalType(target, args, term, context)
      : classType(target, kindOf(target), args, term, context)
  if (overrides.size === 0) return usual()
  const override =
    target.kind === 'external'
      ? overrides.get(target.name)
      : (overrides.get(idOf(target)) ?? (kindOf(target).isEnum && overrides.get('enum.Enum')))
  return override ? override(context, usual) : usual()
}

function isBehaviour(term: Term): boolean {
  const value = force(term)
  const head = is(value, 'subscripted') ? force(value.origin) : value
  return is(head, 'external') && BEHAVIOUR.test(head.name) && !mappedType(head, [], term.scope)
}

const BEHAVIOUR = /^(typing\.(Callable|Type|IO|BinaryIO|TextIO)|builtins\.type|io\.\w+)$/

export function convertUnion(members: readonly Term[], context: Context): Type {
  const [first] = members
  if (first && members.length === 2 && members[1]?.node.kind === 'none')
    return withImplicitTags(nullable(convert(first, context)), context)
  // No JSON value is a function or an open file, so beside real data such a member adds nothing.
  const data = members.filter((member) => !isBehaviour(member))
  const kept = data.some((member) => !isNone(member)) ? data : members
  return withImplicitTags(union(kept.map((member) => convert(member, context))), context)
}

function convertTerm(written: Term, args: readonly Term[], context: Context): Type {
  const { target, term } = resolve(written)
  if (target === null) return NULL
  if (typeof target !== 'object') {
    const inner = unquote(term)
    return inner ? convertWith(inner, args, context) : unsupported(term)
  }
  switch (target.kind) {
    case 'external':
    case 'class':
    case 'variable':
      return convertNamed(target, args, term, context)
    case 'subscripted':
    case 'union': {
      // `(list[T])[int]`, where no alias names the first part.
      const inner = args.length > 0 ? withArguments(term, args, context) : context
      return target.kind === 'union'
        ? convertUnion(target.members, inner)
        : convertWith(target.origin, target.args, inner)
    }
    case 'instance': {
      const variable = typeVariable(target)
      const given = variable && context.variables.get(target)
      if (variable)
        return !given
          ? unboundType(variable, context)
          : context.program.state(createLimits).fitsWhole(given, term)
            ? given
            : UNKNOWN
      const rule = context.program.rules.typeCalls.get(target.name ?? '')
      return rule
        ? rule(described(term), args.length > 0 ? withArguments(term, args, context) : context)
        : unsupported(term)
    }
    case 'unknown':
      return unknownType(target, args, term, context)
    default:
      return unsupported(term)
  }
}

function convertWith(term: Term, args: readonly Term[], context: Context): Type {
  const limits = context.program.state(createLimits)
  if (!limits.descend(term)) return UNKNOWN
  try {
    return convertTerm(term, args, context)
  } finally {
    limits.leave()
  }
}

export const convert = (term: Term | undefined, context: Context): Type =>
  term ? convertWith(term, NONE, context) : UNKNOWN
