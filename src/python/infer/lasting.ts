/** What outlasts a request: the variables of modules, and all that was made at import. Any request may have changed it. */

import { findModule } from '../interpret/imports.js'
import { isRemoteName, packageBehind } from '../interpret/laziness.js'
import type { Module } from '../interpret/module.js'
import { lookup } from '../interpret/names.js'
import { sequenceOf } from '../interpret/heap.js'
import { programOf } from '../interpret/program.js'
import { BEFORE_REQUEST, anyLike, backdate } from '../interpret/requests.js'
import type { Scope } from '../interpret/scopes.js'
import { Term, force, postponed, step } from '../interpret/terms.js'
import { choice, derived, isBlank, optionsOf, unknown } from '../interpret/unknown.js'
import { type Site, type Slot, type Value, is, isAbsent, isPrimitive } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import type { Assignment } from '../syntax/summary.js'
import { anyDict, anySequence, aside, valueOfAnnotation, valueOfClass, withDefault } from './annotations.js'

export const isEnumMember = (value: Value): boolean => is(value, 'instance') && value.keywords.has('_name_')

const isOld = (value: Value, at: Site): boolean =>
  typeof value === 'object' && value !== null && 'owner' in value && value.owner !== programOf(at).task?.cell

/** By its spelling, a constant. */
const isConstantName = (name: string): boolean => /^_*[A-Z]|^__\w+__$/.test(name)

/** Strings and numbers stay as they are. */
export function lasting(slot: Slot, at: Site): Slot {
  if (is(slot, 'term') && slot.born > 0) return slot
  const value = force(slot)
  if (is(value, 'unknown')) {
    if (!value.options) return value.byDefault === undefined ? slot : derived(value, { type: value.type })
    const options = optionsOf(value)
    return options.some((each) => isOld(each, at) || (is(each, 'unknown') && each.byDefault !== undefined))
      ? choice(
          options.map((each) => lasting(each, at)),
          unknown(at),
        )
      : slot
  }
  if (isPrimitive(value) || !isOld(value, at) || isEnumMember(value)) return slot
  switch (value.kind) {
    case 'tuple':
      return value.items.some(isAbsent)
        ? anySequence('tuple', unknown(at), at)
        : sequenceOf(
            'tuple',
            value.items.map((item) => lasting(item, at)),
            at,
          )
    case 'list':
    case 'set':
    case 'iterator':
      return anySequence(value.kind, unknown(at), at)
    case 'dict':
      return anyDict(unknown(at), unknown(at), at)
    case 'instance':
      return value.cls.kind === 'class' ? valueOfClass(value.cls, at, { exact: true }) : slot
    default:
      return slot
  }
}

/** What a variable or an attribute may be that starts with a value. `None` only holds a place, and a flag is a switch. */
export function changeable(slot: Slot, name: string, at: Site): Slot {
  const value = force(slot)
  const isFixed = isConstantName(name) && typeof value !== 'boolean' && value !== null
  if (isPrimitive(value) && !isFixed) return anyLike(value, at)
  if (isEnumMember(value) && !isFixed && is(value, 'instance') && value.cls.kind === 'class')
    return valueOfClass(value.cls, at)
  const options = is(value, 'unknown') && value.options ? optionsOf(value) : undefined
  return options
    ? choice(
        options.map((each) => (each === null ? each : changeable(each, name, at))),
        unknown(at),
      )
    : lasting(slot, at)
}

/** The names that the functions of a module list after `global` or `nonlocal`. */
const listedAfter = (word: string): ((module: Module) => ReadonlySet<string>) => {
  const statement = new RegExp(String.raw`^[ \t]+${word}[ \t]+((?:[^\n#]|(?<=\\)\n)+)`, 'gm')
  return memo(({ summary: { text } }: Module) => {
    const lists = text.includes(`${word} `) ? [...text.matchAll(statement)] : []
    return new Set(lists.flatMap(([, names = '']) => names.split(/[\s,;\\]+/)))
  })
}
const [reassigned, rebound] = [listedAfter('global'), listedAfter('nonlocal')]

/** Whether a name is a variable of a call at import, such as a decorator's, that its inner functions may set. */
export function isSetByClosure(name: string, at: Site): boolean {
  if (!rebound(at.scope.module).has(name)) return false
  let scope: Scope | undefined = at.scope
  while (scope && !scope.variables?.has(name)) scope = scope.parent
  return scope?.home.frame?.owner !== programOf(at).task?.cell
}

/** The last statement at the top of a module that annotates each name. */
const annotated = memo(({ summary }: Module) => {
  const statements = new Map<string, Assignment>()
  for (const node of summary.body)
    if (node.kind === 'assign' && node.annotation && node.targets[0]?.kind === 'name')
      statements.set(node.targets[0].id, node)
  return statements
})

interface Global {
  readonly module: Module
  readonly name: string
}

/** The variable that an import takes from a module of the backend. */
function importedBy({ source, scope }: Term): Global | undefined {
  if (typeof source !== 'object' || source.name === undefined) return undefined
  const { file } = { file: undefined, ...findModule(scope.module, source.module, source.level) }
  const { finder, load } = scope.module.program
  const module = file !== undefined && finder.isOwn(file) ? load(file) : undefined
  return module?.definitions.has(source.name) ? { module, name: source.name } : undefined
}

/** A package that has nothing to do with models or routes is not read for a request. */
function ofPackage(term: Slot, at: Site): Slot | undefined {
  const from = aside(at, () => packageBehind(term))
  if (from === undefined) return undefined
  if (programOf(at).natives.isHarmless(from)) return unknown(at, 'library')
  return aside(at, () => isRemoteName(from, at)) ? unknown(at) : undefined
}

function valueOfGlobal({ module, name }: Global, at: Site, hops = 0): Slot {
  const definitions = module.definitions.get(name) ?? []
  const { term } = definitions.at(-1) ?? {}
  const next = term && hops < 32 && !reassigned(module).has(name) ? importedBy(term) : undefined
  if (next) return valueOfGlobal(next, at, hops + 1)
  const declared = annotated(module).get(name)
  const isSet = reassigned(module).has(name)
  const initial = (): Slot => {
    if (isSet) return unknown(at)
    const site = { node: at.node, scope: module.scope }
    const found = aside(at, () => lookup(name, site))
    const remote = ofPackage(found, at)
    return (
      remote ??
      changeable(
        aside(at, () => force(found)),
        name,
        at,
      )
    )
  }
  if (!declared?.annotation) return initial()
  const isLiteral = /^(string|number|tuple)$/.test(declared.value?.kind ?? '')
  if (isLiteral && isConstantName(name) && !isSet) return initial()
  const value = valueOfAnnotation(postponed(declared.annotation, module.scope.forAnnotation()), at)
  return isBlank(value) ? initial() : withDefault(value, declared.value && { node: declared.value }, at)
}

/** Each variable is read once in a request, so that a test of it holds for its later uses. */
export function createGlobals(): (module: Module, name: string, at: Site) => Slot {
  const read = new Map<string, Slot>()
  return (module, name, at) => {
    const key = `${name} ${module.file}`
    let slot = read.get(key)
    if (slot === undefined) {
      read.set(key, (slot = valueOfGlobal({ module, name }, at)))
      backdate(slot, BEFORE_REQUEST, at)
    }
    return slot
  }
}

/** What an import inside a function gives. */
export function importedValue(term: Term, globalIn: ReturnType<typeof createGlobals>, at: Site): Slot {
  const global = importedBy(term)
  if (global) return globalIn(global.module, global.name, at)
  const name = term.node.kind === 'name' ? term.node.id : ''
  return (
    ofPackage(term, at) ??
    changeable(
      aside(at, () => force(step(term))),
      name,
      at,
    )
  )
}
