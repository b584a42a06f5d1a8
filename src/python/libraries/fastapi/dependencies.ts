/** Gathers all that a request must supply: to the handler, and to each dependency below it. */

import { peel } from '../../declare/annotations.js'
import { freeContext } from '../../declare/generics.js'
import { kindOf } from '../../declare/kinds.js'
import { flatFields } from '../../declare/records.js'
import { flagOf, textOf } from '../../evaluate/evaluate.js'
import { asMember } from '../../resolve/bodies.js'
import { reduce } from '../../resolve/calls.js'
import {
  type Class,
  classAt,
  classMember,
  classOf,
  findMethod,
  mro,
  perClass,
} from '../../resolve/classes.js'
import { type Instance, originOf } from '../../resolve/instances.js'
import { elementsOf } from '../../resolve/loops.js'
import { quietly } from '../../resolve/memo.js'
import { type Target, follow, instanceIn, lostIn } from '../../resolve/objects.js'
import {
  type FunctionSymbol,
  type Scope,
  type Term,
  memoiseWeakly,
  spell,
  warn,
} from '../../resolve/symbols.js'
import type { Parameter } from '../../syntax/summary.js'
import { fieldInfo } from '../pydantic/field-info.js'
import { type Dependency, type Input, type Slot, classify, markerIn, passwordForm } from './parameters.js'
import type { Settings } from './routers.js'
import { warnOfNewSignature } from './unseen.js'
import type { Registration } from './wiring.js'

/** One entry for each parameter, so that the first ones can be dropped. */
type Signature = readonly (Input | Dependency | undefined)[]

/** Factories of dependencies can make new ones for ever. */
const MAX_DEPENDENCIES = 1000

const slotsOf = (params: readonly Parameter[], scope: Scope): Slot[] =>
  params
    .filter(({ star }) => !star)
    .map((node) => ({
      name: node.name,
      node,
      scope,
      annotation: node.annotation && { node: node.annotation, scope },
      value: node.default && { node: node.default, scope },
    }))

/** A factory may set `inner.__annotations__["name"]` on the function that it makes. */
const ofFunction = memoiseWeakly((fn: FunctionSymbol): Signature => {
  const { name, node, scope } = fn
  const patches = new Map<string | undefined, Term>()
  for (const { node: each } of scope.parent ? scope.statements : []) {
    if (each.kind !== 'assign' || !each.value) continue
    const [target] = each.targets
    if (target?.kind === 'subscript' && target.args[0] && spell(target.object) === `${name}.__annotations__`)
      patches.set(textOf({ node: target.args[0], scope }), { node: each.value, scope })
  }
  return slotsOf(node.params, scope).map((slot) =>
    classify({ ...slot, annotation: patches.get(slot.name) ?? slot.annotation }),
  )
})
const ofMethod = memoiseWeakly((fn: FunctionSymbol): Signature =>
  slotsOf(fn.node.params.slice(1), fn.scope).map(classify),
)

function annotatedSlots(cls: Class): Slot[] {
  const attributes = mro(cls)
    .toReversed()
    .flatMap((owner) => owner.attributes.map((attribute) => asMember(attribute, owner)))
  return [
    ...new Map(attributes.filter(({ annotation }) => annotation).map((each) => [each.name, each])).values(),
  ].filter(({ annotation }) => annotation && !peel(annotation).qualifiers.has('ClassVar'))
}

/** Pydantic's signature has aliases for names, and bare defaults in place of `Field(…)` and its kin. */
function ofModel(cls: Class): Signature {
  const fields = new Map(flatFields(cls, freeContext('input')).map((field) => [field.name, field]))
  return annotatedSlots(cls).map((slot) => {
    const field = fields.get(slot.name)
    const { core, given, metadata } = fieldInfo(slot.annotation, slot.value)
    const inner = markerIn(given)
    if (!field || inner || metadata.some(({ name }) => name === 'fastapi.Depends'))
      return field && classify({ ...slot, value: inner })
    const found = quietly(() => classify({ ...slot, annotation: core, value: undefined }))
    const name = /^[A-Za-z_]\w*$/.test(field.key) ? field.key : field.name
    return found?.kind === 'input' ? { ...found, field: { ...field, key: name, name } } : found
  })
}

function ofLibrary(names: Iterable<string>): Signature {
  const form = [...names].find((name) => name.startsWith('fastapi.OAuth2PasswordRequestForm'))
  return form ? passwordForm(form.endsWith('Strict')) : []
}

const ofClass = perClass((cls): Signature => {
  const init = findMethod(cls, '__init__')
  if (init && ofMethod(init).length > 0) return ofMethod(init)
  if ([...cls.externals].some((name) => /^(pydantic|sqlmodel)\./.test(name))) return ofModel(cls)
  if (init) return []
  if (kindOf(cls).role !== 'data') return ofLibrary(cls.externals)
  const initialised = (slot: Slot): boolean =>
    flagOf(fieldInfo(undefined, slot.value).settings.get('init')) !== false
  return annotatedSlots(cls).filter(initialised).map(classify)
})

function ofPartial({ args: [first, ...given], keywords }: Instance): Signature | undefined {
  const target = first && follow(first)
  if (target?.kind !== 'callee') return undefined
  const slots = slotsOf(target.fn.node.params, target.fn.scope).slice(given.length + (target.self ? 1 : 0))
  return slots.map((slot) => classify({ ...slot, value: keywords.get(slot.name) ?? slot.value }))
}

/** A string is the name of what cannot be found. */
function signatureOf(target: Target, term: Term): Signature | string {
  if (target.kind === 'callee') {
    warnOfNewSignature(target.fn)
    return target.self ? ofMethod(target.fn) : ofFunction(target.fn)
  }
  if (target.kind === 'external') return target.known ? ofLibrary([target.name]) : target.name
  const cls = target.kind === 'class' ? classOf(target) : classAt(term)
  if (cls) return ofClass(cls)
  if (target.kind !== 'expression') return spell(term.node)
  const { node, scope } = target
  if (node.kind === 'lambda') return slotsOf(node.params, scope).map(classify)
  if (node.kind === 'subscript') {
    const head = { node: node.object, scope }
    const generic = classAt(head)
    // An injector's `Provide[…]` makes an object, where `Repository[User]` is still the class.
    if (generic && (generic.keywords.has('metaclass') || findMethod(generic, '__class_getitem__'))) return []
    return generic ? ofClass(generic) : spell(node)
  }
  const instance = instanceIn(target)
  if (instance?.name === 'functools.partial') return ofPartial(instance) ?? spell(term.node)
  if (instance?.callee.kind === 'external') return instance.callee.known ? [] : instance.callee.name
  if (!instance?.cls) return lostIn(term) ?? spell(term.node)
  const method = findMethod(instance.cls, '__call__')
  return method ? ofMethod(method) : (instance.cls.lostBase ?? [])
}

function warnOfUnread(term: Term, name: string): void {
  warn(
    'unresolved-dependency',
    term,
    `${name} cannot be read, so any parameters that it takes are missing from the routes. Add the folder that holds it to pythonPath, or name a function or class in its place.`,
  )
}

/** The callables in `dependencies=[…]`. */
function listed(list: Term): Term[] {
  const items = elementsOf(list)
  if (!items) warnOfUnread(list, `The list of dependencies ${spell(list.node)}`)
  return (items ?? []).flatMap((item) => {
    const marker = markerIn(item)
    const annotation = marker || peel(item).metadata.length === 0 ? undefined : item
    const found = (marker ?? annotation) && classify({ ...item, name: '', annotation, value: marker })
    if (found?.kind === 'dependency') return [found.callable]
    const callee = instanceIn(follow(item))?.callee
    warnOfUnread(item, callee?.kind === 'external' ? callee.name : spell(item.node))
    return []
  })
}

/** A class-based view passes its instance first, which takes its constructor's parameters and its annotated attributes. */
function ofHandler({ endpoint, view }: Registration): Signature | string {
  const target = follow(endpoint)
  if (!view || target.kind !== 'callee' || target.fn.node.params[0]?.name !== 'self')
    return signatureOf(target, endpoint)
  const attributes = quietly(() => annotatedSlots(view).map(classify))
  const init = findMethod(view, '__init__')
  return [
    ...ofMethod(target.fn),
    ...(init ? ofMethod(init) : []),
    ...attributes.filter((each) => each?.kind === 'dependency'),
  ]
}

/** fastapi-pagination gives a route that answers with a page the parameters that the page's class names. */
function pageParameters(response: Term | undefined): Term[] {
  const core = response && peel(response).core
  const held = core && reduce(core)
  const page = held && classAt(held.node.kind === 'subscript' ? { ...held, node: held.node.object } : held)
  const named = page?.symbol.kind === 'class' ? classMember(page.symbol, '__params_type__') : undefined
  return named?.kind === 'variable' ? [named.value] : []
}

/** In FastAPI's order: a function's own parameters, and then its dependencies, depth first. */
export function inputsOf(
  step: Registration,
  { dependencies }: Settings,
  response: Term | undefined,
): Input[] {
  const inputs: Input[] = []
  const pending = pageParameters(response)
  const take = (signature: Signature | string, term: Term, first: readonly Term[] = []): void => {
    if (typeof signature === 'string') warnOfUnread(term, signature)
    const entries = typeof signature === 'string' ? [] : signature
    inputs.push(...entries.filter((each) => each?.kind === 'input'))
    const below = entries.flatMap((each) => (each?.kind === 'dependency' ? [each.callable] : []))
    pending.push(...[...first, ...below].toReversed())
  }
  take(ofHandler(step), step.endpoint, dependencies.flatMap(listed))
  const seen = new Set<string>()
  for (let term = pending.pop(); term && seen.size < MAX_DEPENDENCIES; term = pending.pop()) {
    const target = follow(term)
    const place = target.kind === 'callee' ? target.fn : 'node' in target ? target : term
    const { key } = originOf(place)
    if (!seen.has(key)) take(signatureOf(target, term), term)
    seen.add(key)
  }
  return inputs
}
