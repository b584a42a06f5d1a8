/** The named schemas that the routes lead to. OpenAPI has no generics and no views, so each use is its own. */

import { NONE, fingerprint, ref } from '../../model/build.js'
import { VIEWS, type View } from '../../model/declarations.js'
import { dependencyGroups } from '../../model/graph.js'
import { compareText } from '../../model/link.js'
import type { Reference, Type } from '../../model/types.js'
import { children, referencesIn, typesOfRoute } from '../../model/walk.js'
import { untangleAlias } from '../circularity.js'
import { annotate, schemaOf, type Context, type Schema } from '../json-schema/schemas.js'
import { DEFAULT_WRITER_OPTIONS } from '../options.js'
import { expand, withAllArguments } from '../resolver.js'
import type { Lens } from '../typescript/scope.js'
import { claim, type Endpoint } from './endpoints.js'
import { chooseNames, normalise, tally, wishesOf, type Wishes } from './names.js'

/** A declaration with its arguments, in one view. */
export interface Instance extends Wishes {
  readonly view: View
  readonly reference: Reference
  /** What the reference stands for. */
  readonly type: Type
  /** Tells it from all others. */
  readonly serial: number
  /** Those of the declarations that its arguments name. */
  readonly versions: readonly (object | undefined)[]
  /** The instances that `type` refers to. */
  next: readonly Instance[] | undefined
  /** With the labels that the schemas of `next` had in it. */
  signature: { readonly labels: string; readonly text: string } | undefined
}

/** Gives an object that stays the same as long as a declaration does, and all that it leads to. */
export type Versions = (id: string) => object | undefined

export interface Components {
  /** By name, in order. Several instances share a name where FastAPI gives them one schema. */
  readonly schemas: ReadonlyMap<string, readonly Instance[]>
  /** The names of the bodies that FastAPI puts together from several parameters. */
  readonly bodies: ReadonlyMap<Endpoint, string>
  /** For writing the schemas of each view, with references to these components. */
  readonly contexts: Readonly<Record<View, Context>>
}

type Lenses = Readonly<Record<View, Lens>>
type Find = (reference: Reference, view: View) => Instance

/** The references in a type, apart from those in the arguments of another. */
function outerReferences(type: Type, found: Reference[] = []): Reference[] {
  if (type.kind === 'ref') found.push(type)
  else for (const child of children(type)) outerReferences(child, found)
  return found
}

/** By the version of their declaration, so that a save has only those made again that it changed. */
const remembered = new WeakMap<object, Record<View, Map<string, Instance>>>()
let lastSerial = 0

function createFinder(lenses: Lenses, versionOf: Versions): Find {
  return ({ id, args }, view) => {
    const lens = lenses[view]
    const version = versionOf(id) ?? lens
    let known = remembered.get(version)
    if (!known) remembered.set(version, (known = { input: new Map(), output: new Map() }))
    const isPlain = args.length === 0 && lens.definition(id).params.length === 0
    const reference = isPlain ? ref(id) : withAllArguments(ref(id, args), lens)
    const key = isPlain ? id : fingerprint(reference)
    const versions = isPlain ? NONE : [...referencesIn(reference.args)].map(versionOf)
    const earlier = known[view].get(key)
    if (earlier?.versions.every((each, index) => each === versions[index])) return earlier
    const type = expand(reference, lens)
    const instance = {
      view,
      reference,
      type: type.kind === 'object' ? type : untangleAlias(type, lens.eagerCycles.through(id), lens),
      serial: ++lastSerial,
      versions,
      next: undefined,
      signature: undefined,
      ...wishesOf(reference, lens),
    }
    known[view].set(key, instance)
    return instance
  }
}

/** The options that shape TypeScript have no say here: a document describes the JSON. */
function contextsOf(
  lenses: Lenses,
  find: Find,
  nameOf: (instance: Instance) => string,
): Components['contexts'] {
  const contextOf = (view: View): Context => ({
    resolver: lenses[view],
    options: DEFAULT_WRITER_OPTIONS,
    instances: { nameOf: (reference) => nameOf(find(reference, view)) },
    openApi: true,
  })
  return { input: contextOf('input'), output: contextOf('output') }
}

export function schemaOfInstance(
  { view, reference, type }: Pick<Instance, 'view' | 'reference' | 'type'>,
  contexts: Components['contexts'],
): Schema {
  const context = contexts[view]
  return annotate(schemaOf(type, context), context.resolver.declaration(reference.id), context)
}

/** Equal for instances to which Pydantic gives one schema. It never lists a field with a default as required. */
function signatureOf(instance: Instance, contexts: Components['contexts']): string {
  const { type, short } = instance
  if (type.kind !== 'object') return JSON.stringify([short, schemaOfInstance(instance, contexts)])
  const fields = type.fields.map((field) => (field.defaulted ? { ...field, optional: true } : field))
  const schema = schemaOfInstance({ ...instance, type: { ...type, fields } }, contexts)
  return JSON.stringify([short, schema, fields.map((field) => !!field.defaulted)])
}

/** The instances that `roots` lead to, grouped by schema. As in Pydantic, those on a cycle share with none. */
function groupBySchema(roots: readonly Instance[], lenses: Lenses, find: Find): Instance[][] {
  const nextOf = (instance: Instance): readonly Instance[] =>
    (instance.next ??= outerReferences(instance.type).map((reference) => find(reference, instance.view)))
  const layers = dependencyGroups(roots, nextOf)
  const demand = tally(layers.flat().map(({ short }) => short))

  const groups = new Map<string | Instance, Instance[]>()
  /** The serial of the first in each one's group. */
  const labels = new Map<Instance, number>()
  const contexts = contextsOf(lenses, find, (instance) => String(labels.get(instance)))
  function signed(instance: Instance): string {
    const now = nextOf(instance)
      .map((each) => labels.get(each))
      .join()
    if (instance.signature?.labels !== now)
      instance.signature = { labels: now, text: signatureOf(instance, contexts) }
    return instance.signature.text
  }
  for (const layer of layers) {
    for (const instance of layer) {
      const isAlone =
        demand.get(instance.short) === 1 || layer.length > 1 || nextOf(instance).includes(instance)
      const key = isAlone ? instance : signed(instance)
      const members = groups.get(key) ?? []
      members.push(instance)
      groups.set(key, members)
      labels.set(instance, (members[0] ?? instance).serial)
    }
  }
  return [...groups.values()]
}

function nameBodies(endpoints: readonly Endpoint[], taken: Set<string>): Map<Endpoint, string> {
  const names = new Map<Endpoint, string>()
  for (const endpoint of endpoints) {
    if (endpoint.route.body?.type.kind === 'object')
      names.set(endpoint, claim(normalise(`Body_${endpoint.id}`), taken, '__'))
  }
  return names
}

export function componentsOf(
  endpoints: readonly Endpoint[],
  lenses: Lenses,
  versionOf: Versions = () => undefined,
): Components {
  const find = createFinder(lenses, versionOf)
  const roots = VIEWS.flatMap((view) =>
    endpoints
      .flatMap(({ route }) => typesOfRoute(route, view))
      .flatMap((type) => outerReferences(type))
      .map((reference) => find(reference, view)),
  )
  const named = [...chooseNames(groupBySchema(roots, lenses, find))]
  const names = new Map<Instance, string>()
  for (const [group, name] of named) for (const instance of group) names.set(instance, name)
  return {
    schemas: new Map(
      named.map(([group, name]) => [name, group] as const).sort(([a], [b]) => compareText(a, b)),
    ),
    bodies: nameBodies(endpoints, new Set(names.values())),
    contexts: contextsOf(lenses, find, (instance) => {
      const name = names.get(instance)
      if (name === undefined) throw new Error(`No route leads to the schema ${instance.short}.`)
      return name
    }),
  }
}
