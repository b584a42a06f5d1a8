/** The three Python targets. */

import type { Declaration, Model, ObjectShape } from '../../model/declarations.js'
import { dependencyGroups } from '../../model/graph.js'
import { referencesIn, typesOf } from '../../model/walk.js'
import { header } from '../header.js'
import type { Writer, WriterOptions } from '../options.js'
import { createResolver } from '../resolver.js'
import { declareParameters, writeAlias } from './aliases.js'
import { type Families, attributesOf, basesClash } from './attributes.js'
import type { Context, Output } from './context.js'
import { writeEnum } from './enums.js'
import type { Flavour } from './helpers.js'
import { layoutOf } from './inheritance.js'
import { lowerModel } from './lower.js'
import { writeDataclass, writePydanticModel } from './models.js'
import { type PythonModule, createModule } from './module.js'
import { isIdentifier } from './names.js'
import { docstring, valueLiteral } from './text.js'
import { writeTypedDict } from './typeddict.js'

/** Set for a newer Python, ruff asks for spellings that 3.10 lacks; set for 3.10, for this line to go (RUF100). */
const FOR_OLDER_PYTHON = '# ruff: noqa: RUF100, UP035, UP037, UP040, UP044, UP046\n'

/** What earlier declarations leave for later ones. */
interface Progress {
  readonly families: Families
  readonly aliasDepths: Map<string, number>
  readonly anyExtra: boolean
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
      return [`${name}: ${module.use('typing', 'Final')} = ${valueLiteral(shape.value)}`, ...docstring(own)]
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
  module: PythonModule,
  model: Model,
  declarations: readonly Declaration[],
): Map<string, string> {
  const rank = ({ id, name }: Declaration): number => Number(!model.names.has(id) || !isIdentifier(name))
  return new Map(
    declarations.toSorted((a, b) => rank(a) - rank(b)).map(({ id, name }) => [id, module.claim(name)]),
  )
}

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
    module.add(
      writeDeclaration({ ...context, params: declareParameters(context, own.output.params) }, progress),
    )
    output.defined.add(own.id)
    if (lateNames.has(own.id)) module.add([`${lateNames.get(own.id)} = ${own.name}`])
  }
  if (flavour !== 'pydantic') return
  const incomplete = group.filter(({ output: shape }) => shape.kind === 'object' && cycle.size > 1)
  module.add(incomplete.map(({ id }) => `${output.name(id)}.model_rebuild()`))
}

function writePython(flavour: Flavour, model: Model, options: WriterOptions): string {
  const lowered = lowerModel(model, flavour, options)
  const declarations = [...lowered.values()]
  const module = createModule()
  const names = claimNames(module, model, declarations)
  // Only this `TypeVar` takes a default before Python 3.13. Imported first, it serves for all.
  if (declarations.some(({ output }) => output.params.some((param) => param.default)))
    module.use('typing_extensions', 'TypeVar')
  const references = new Map(declarations.map(({ id, output }) => [id, [...referencesIn(typesOf(output))]]))
  const output: Output = {
    ...createResolver({ declarations: lowered, names, routes: [] }, options.view),
    flavour,
    options,
    module,
    defined: new Set(),
    recursive: new Set(),
    lateNames: new Map(),
  }
  const anyExtra = declarations.some(({ output: shape }) => shape.kind === 'object' && shape.extra)
  const progress: Progress = { families: new Map(), aliasDepths: new Map(), anyExtra }
  for (const ids of dependencyGroups(lowered.keys(), (id) => references.get(id) ?? [])) {
    const cycle = new Set(ids.filter((id) => ids.length > 1 || references.get(id)?.includes(id)))
    writeGroup(
      output,
      ids.map((id) => output.declaration(id)),
      cycle,
      progress,
    )
  }
  return header('#') + FOR_OLDER_PYTHON + module.text()
}

export const writeTypedDicts: Writer = (model, options) => writePython('typeddict', model, options)
export const writeDataclasses: Writer = (model, options) => writePython('dataclass', model, options)
export const writePydantic: Writer = (model, options) => writePython('pydantic', model, options)
