/** A call into an installed package is put off until its result is needed, unless it may change something that matters. */

import { topOf } from '../modules/finder.js'
import { memo } from '../query/memo.js'
import { call, decorate, invoke } from './calls.js'
import { behavioursOf } from './classes.js'
import { termOf } from './expressions.js'
import { holdsRecorder, records } from './heap.js'
import { type Import, findModule } from './imports.js'
import { isRemote } from './module.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { type Term, deferred, force, step } from './terms.js'
import { optionsOf } from './unknown.js'
import { type Call, type Slot, type Value, argumentsOf, is, isPrimitive } from './values.js'

/** What an absolute import names, if that lies in another package than the backend and the importer. */
const packageImportedBy = memo((term: Term): string | undefined => {
  const { module: importer } = term.scope
  const { module, name } = term.source as Import
  const found = topOf(module) === topOf(importer.name) ? undefined : findModule(importer, module)
  if (found?.kind !== 'module' || importer.program.finder.isOwn(found.file ?? `${found.folder}/`))
    return undefined
  return name === undefined ? module : `${module}.${name}`
})

/** The module of an installed package that a value has yet to be got from, if it has. Nothing of that package is read. */
export function packageBehind(slot: Slot): string | undefined {
  let term = slot
  for (let hops = 0; is(term, 'term') && hops < 64; hops++) {
    const { source } = term
    const from =
      term.package ?? (typeof source === 'object' && source.level === 0 ? packageImportedBy(term) : undefined)
    if (from !== undefined) return from
    if (term.held === undefined && typeof source !== 'object' && term.node.kind !== 'name') return undefined
    term = step(term)
  }
  return undefined
}

function mayMatter(callee: Term, site: Call, discarded: boolean): boolean {
  if (
    callee.node.kind === 'attribute' &&
    programOf(site).natives.recording.has(callee.node.name) &&
    discarded
  )
    return true
  const matters = (value: Value): boolean =>
    records(value, site) || (discarded && !isPrimitive(value) && ('born' in value || value.kind === 'method'))
  const isOwn = (term: Term): boolean =>
    (term.node.kind === 'name' || term.node.kind === 'attribute' || term.node.kind === 'call' || discarded) &&
    packageBehind(term) === undefined
  return argumentsOf(site).some((term) => isOwn(term) && optionsOf(term).some(matters))
}

/** The module of a method that a class of the backend inherits from a package that is of no concern. */
function remoteMethodIn(callee: Term): string | undefined {
  const value = force(callee)
  const fn = is(value, 'method') && !holdsRecorder(force(value.self), callee) ? force(value.fn) : undefined
  if (!is(fn, 'function') || isRemote(callee.scope.module)) return undefined
  return isRemote(fn.scope.module) ? fn.scope.module.name : undefined
}

/** Whether the module that has a dotted name, or that holds it, is of no concern. */
export function isRemoteName(dotted: string, { scope }: Pick<Term, 'scope'>): boolean {
  const found = [dotted, dotted.replace(/\.\w+$/, '')]
    .map((name) => findModule(scope.module, name))
    .find(({ kind }) => kind === 'module')
  const module = is(found, 'module') && found.file ? scope.module.program.load(found.file) : undefined
  return !!module && isRemote(module)
}

export function callLazily(callee: Term, site: Call, discarded: boolean): Slot {
  const from = requestOf(site) ? undefined : (packageBehind(callee) ?? remoteMethodIn(callee))
  if (from === undefined) return call(callee, site)
  const runsNow = !programOf(site).natives.isHarmless(from) && mayMatter(callee, site, discarded)
  return runsNow ? call(callee, site) : deferred(site, () => call(callee, site), from)
}

/** Whether a decorator is got from an object, as `@tasks.every(5)` is, and so may add the function to that. */
function isMethodOfObject(decorator: Term, from: string): boolean {
  const { node, scope } = decorator
  const callee = node.kind === 'call' ? node.callee : node
  if (callee.kind !== 'attribute' || callee.object.kind !== 'name') return false
  if (!programOf(decorator).natives.recording.has(callee.name) && isRemoteName(from, decorator)) return false
  let object: Slot = termOf(callee.object, scope)
  for (let hops = 0; is(object, 'term') && object.package === undefined && hops < 64; hops++)
    object = step(object)
  return is(object, 'term')
}

/** One from a package that is of no concern is taken to leave a class alone that is no data type. */
export function decorateClass(decorator: Term, target: Slot): Slot {
  const from = packageBehind(decorator)
  const cls = force(target)
  const isPlain = is(cls, 'class') && !behavioursOf(cls).some(({ signature }) => signature)
  const { natives, budget } = programOf(decorator)
  if (from !== undefined && (natives.isHarmless(from) || (isPlain && isRemoteName(from, decorator))))
    return target
  const fn = isPlain ? force(decorator) : undefined
  if (!is(fn, 'function') || !isRemote(fn.scope.module)) return decorate(decorator, target)
  // Within such a package, a short one is followed.
  const made = force(budget.share({ steps: 60, guesses: 1 }, () => invoke(fn, [target], decorator)))
  return is(made, 'class') ? made : target
}

/** Applies a decorator to a function. */
export function decorateLazily(decorator: Term, target: Slot): Slot {
  const from = packageBehind(decorator)
  if (from === undefined) return decorate(decorator, target)
  if (programOf(decorator).natives.isHarmless(from)) return target
  return isMethodOfObject(decorator, from)
    ? force(decorate(decorator, target))
    : deferred(decorator, () => decorate(decorator, target), from)
}
