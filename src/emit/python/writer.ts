/** The three Python targets. */

import type { Declaration, Definition, Model, ObjectShape } from '../../model/declarations.js'
import { dependencyGroups } from '../../model/graph.js'
import { referencesIn, typesOf } from '../../model/walk.js'
import { header } from '../header.js'
import type { Writer, WriterOptions } from '../options.js'
import { createResolver } from '../resolver.js'
import { declareParameters, hasDefaults, writeAlias } from './aliases.js'
import { type Families, attributesOf, basesClash } from './attributes.js'
import type { Context, Output } from './context.js'
import { writeEnum } from './enums.js'
import type { Flavour } from './helpers.js'
import { layoutOf } from './inheritance.js'
import { lowerModel } from './lower.js'
import { writeDataclass, writePydanticModel } from './models.js'
import { type PythonModule, createModule, sortNames } from './module.js'
import { isIdentifier } from './names.js'
import { bracketed, docstring, stringLiteral, valueLiteral } from './text.js'
import { writeTypedDict } from './typeddict.js'
import { ruffDirective } from './versions.js'

/** What earlier declarations leave for later ones. */
interface Progress {
  readonly families: Families
  readonly aliasDepths: Map<string, number>
  readonly anyExtra: boolean
  readonly defined: Set<string>
  readonly recursive: Set<string>
}

function writeClass(context: Context, shape: ObjectShape, { families, anyExtra }: Progress): string[] {
  let layout = layoutOf(context, shape)
  if (context.flavour === 'typeddict') return writeTypedDict(context, layout, shape.extra)
  if (basesClash(layout, families)) layout = { bases: [], fields: context.fields(shape) }
  const attributes = attributesOf(context, layout, families)
  return context.flavour === 'pydantic'
    ? writePydanticModel(context, layout, attributes, shape.extra)
    : writeDataclass(context, layout, attributes, shape.extra, anyExtra)
}

function writeDeclaration(context: Context, progress: Progress): string[] {
  const { module, own } = context
  const { name } = own
  const shape = own.output
  switch (shape.kind) {
    case 'object':
      return writeClass(context, shape, progress)
    case 'alias':
      return writeAlias(context, shape.type, progress.aliasDepths)
    case 'enum':
      return writeEnum(context, shape)
    case 'constant':
      return [`${name}: ${module.typing('Final')} = ${valueLiteral(shape.value)}`, ...docstring(own)]
  }
}

/**
 * Within a cycle anything can be named in quotes, except a base. Aliases come last, where most need no
 * quotes and so can be plain, unless pyright has to meet them first.
 */
function inWritingOrder(group: readonly Declaration[], tangled: boolean): Declaration[] {
  const isAlias = ({ output }: Declaration): boolean => output.kind === 'alias'
  const members = new Map(group.map((declaration) => [declaration.id, declaration]))
  const basesOf = ({ output }: Declaration): Declaration[] =>
    output.kind === 'object' ? output.bases.flatMap((base) => members.get(base.id) ?? []) : []
  const classes = dependencyGroups(group.filter((each) => !isAlias(each)).toReversed(), basesOf).flat()
  const aliases = group.filter(isAlias).toReversed()
  return tangled ? [...aliases, ...classes] : [...classes, ...aliases]
}

/** Names that are fine as they are go first, so that a mended or invented one cannot take their place. */
function claimNames(
  model: Model,
  declarations: readonly Declaration[],
  version: number,
): Map<string, string> {
  const module = createModule(version)
  const rank = ({ id, name }: Declaration): number => Number(!model.names.has(id) || !isIdentifier(name))
  return new Map(
    declarations.toSorted((a, b) => rank(a) - rank(b)).map(({ id, name }) => [id, module.claim(name)]),
  )
}

const hasTypedExtra = ({ output }: Declaration): boolean =>
  output.kind === 'object' && typeof output.extra === 'object'

/** Writes declarations that refer to one another, or a single one that is in no cycle. */
function writeGroup(
  output: Output,
  group: readonly Declaration[],
  cycle: ReadonlySet<string>,
  progress: Progress,
): void {
  const { module, flavour, lateNames } = output
  const hasOddKey = ({ output: shape }: Declaration): boolean =>
    shape.kind === 'object' &&
    output.fields(shape).some(({ key }) => !isIdentifier(key) || module.isTaken(key))
  const tangled = flavour === 'typeddict' && cycle.size > 0 && group.some(hasOddKey)
  for (const id of cycle) output.recursive.add(id)
  for (const declaration of inWritingOrder(group, tangled)) {
    const own = { ...declaration, name: output.name(declaration.id) }
    const context: Context = { ...output, own, cycle, tangled, params: new Map() }
    const isShared =
      flavour === 'typeddict' &&
      (tangled || (own.output.params.length > 0 && (hasOddKey(own) || hasTypedExtra(own))))
    module.add(
      writeDeclaration({ ...context, ...declareParameters(context, own.output.params, isShared) }, progress),
    )
    output.defined.add(own.id)
    if (lateNames.has(own.id)) module.add([`${lateNames.get(own.id)} = ${own.name}`])
  }
  if (flavour !== 'pydantic') return
  const incomplete = group.filter(({ output: shape }) => shape.kind === 'object' && cycle.size > 1)
  module.add(incomplete.map(({ id }) => `${output.name(id)}.model_rebuild()`))
}

/** What all the modules of one output share. */
export interface Plan {
  readonly flavour: Flavour
  readonly options: WriterOptions
  readonly lowered: ReadonlyMap<string, Declaration>
  /** Unique among all the modules. */
  readonly names: ReadonlyMap<string, string>
  readonly references: ReadonlyMap<string, readonly string[]>
  /** The ids of declarations that refer to one another, each group after those that it needs. */
  readonly groups: readonly (readonly string[])[]
  readonly progress: Progress
}

/** The place of a module among several. */
interface Part {
  /** The module that defines a declaration, unless it is this one. */
  homeOf(id: string): string | undefined
  /** Those of its source file, which it has under the names that they have there. */
  readonly offered: readonly Declaration[]
}

const minorOf = ({ pythonVersion }: WriterOptions): number => Number(pythonVersion.slice(2))

export function planPython(flavour: Flavour, model: Model, options: WriterOptions): Plan {
  const lowered = lowerModel(model, flavour, options)
  const declarations = [...lowered.values()]
  const references = new Map(declarations.map(({ id, output }) => [id, [...referencesIn(typesOf(output))]]))
  const anyExtra = declarations.some(({ output: shape }) => shape.kind === 'object' && shape.extra)
  return {
    flavour,
    options,
    lowered,
    names: claimNames(model, declarations, minorOf(options)),
    references,
    groups: dependencyGroups(lowered.keys(), (id) => references.get(id) ?? []),
    progress: {
      families: new Map(),
      aliasDepths: new Map(),
      anyExtra,
      defined: new Set(),
      recursive: new Set(),
    },
  }
}

/** Some forms of `TypeVar` and `TypedDict` are newer than their names. The backport then serves for all. */
function preferBackports({ flavour, lowered }: Plan, module: PythonModule): void {
  const shapes = [...lowered.values()].map(({ output }) => output)
  if (!module.has('parameterDefaults') && shapes.some(({ params }) => hasDefaults(params)))
    module.prefer('TypeVar')
  const isNewer = (shape: Definition): boolean =>
    shape.kind === 'object' &&
    (!!shape.extra || (!module.has('readOnly') && shape.fields.some((field) => field.readonly)))
  if (flavour === 'typeddict' && shapes.some(isNewer)) module.prefer('TypedDict')
}

export function writeModule(plan: Plan, part: Part = { homeOf: () => undefined, offered: [] }): string {
  const { flavour, options, lowered, names, references, progress } = plan
  const module = createModule(minorOf(options), names.values())
  preferBackports(plan, module)
  const resolver = createResolver({ declarations: lowered, names, routes: [] }, options.view)
  const output: Output = {
    ...resolver,
    name(id) {
      const home = part.homeOf(id)
      if (home !== undefined) module.useOwn(home, resolver.name(id))
      return resolver.name(id)
    },
    isImported: (id) => part.homeOf(id) !== undefined,
    flavour,
    options,
    module,
    defined: progress.defined,
    recursive: progress.recursive,
    lateNames: new Map(),
  }
  for (const ids of plan.groups) {
    if (ids.some((id) => output.isImported(id))) continue
    const cycle = new Set(ids.filter((id) => ids.length > 1 || references.get(id)?.includes(id)))
    writeGroup(
      output,
      ids.map((id) => output.declaration(id)),
      cycle,
      progress,
    )
  }
  const offered = part.offered.flatMap(({ id, name: wanted }) => {
    const name = output.name(id)
    if (module.isTaken(wanted) || !isIdentifier(wanted)) return name
    module.add([`${module.claim(wanted)} = ${name}`])
    return [name, wanted]
  })
  // Tools take an import that is not listed here for private and unused.
  if (part.offered.some(({ id }) => output.isImported(id)))
    module.add(bracketed('__all__ = [', sortNames(offered).map(stringLiteral), ']'))
  return header('#') + ruffDirective(minorOf(options)) + module.text()
}

const writePython = (flavour: Flavour, model: Model, options: WriterOptions): string =>
  writeModule(planPython(flavour, model, options))

export const writeTypedDicts: Writer = (model, options) => writePython('typeddict', model, options)
export const writeDataclasses: Writer = (model, options) => writePython('dataclass', model, options)
export const writePydantic: Writer = (model, options) => writePython('pydantic', model, options)
