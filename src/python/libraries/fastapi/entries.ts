/** Where set-up starts: at the top of each module, and in the factories that only a server calls. */

import { inBatches } from '../../resolve/batches.js'
import type { Call } from '../../resolve/calls.js'
import { type Class, classOf } from '../../resolve/classes.js'
import { findModule, resolveImport } from '../../resolve/imports.js'
import { enter, methodOf } from '../../resolve/instances.js'
import { quietly, report } from '../../resolve/memo.js'
import { externalName } from '../../resolve/names.js'
import { type FunctionSymbol, type Module, type Term, memoise } from '../../resolve/symbols.js'
import type { Expression } from '../../syntax/summary.js'
import { ROUTER_CLASSES } from './routers.js'
import {
  type Step,
  type Wiring,
  construct,
  mentionsWiring,
  onOneBudget,
  record,
  walk,
  wires,
} from './wiring.js'

const TEST_FILE = /\/(test_[^/]*|[^/]*_test|conftest)\.py$/

const madeBy = (callee: Expression, at: number): Expression => ({
  kind: 'call',
  at,
  callee,
  args: [],
  keywords: [],
})

/** Runs a function that nothing in source calls. A parameter that asks for a router gets a new one. */
function runAlone(fn: FunctionSymbol, cls: Class | undefined, wiring: Wiring): void {
  const keywords = new Map<string, Term>()
  for (const { name, annotation, at } of fn.node.params) {
    const type = annotation && externalName({ node: annotation, scope: fn.scope })
    if (type && ROUTER_CLASSES.includes(type))
      keywords.set(name, { node: madeBy(annotation, at), scope: fn.scope })
  }
  if (!cls) return walk(enter({ kind: 'callee', fn, self: undefined }, { ...fn, args: [], keywords }), wiring)
  const { name, node, scope } = cls.symbol
  const self: Term = { node: madeBy({ kind: 'name', id: name, at: Infinity }, node.at), scope }
  if (fn.name !== '__init__') return walk(enter(methodOf(fn, self), { ...fn, args: [], keywords }), wiring)
  const call: Call = { ...self, callee: cls.symbol, name: undefined, args: [], keywords, open: false }
  construct(cls, call, wiring)
}

interface Factory {
  readonly fn: FunctionSymbol
  readonly wiring: Wiring
}

function factoriesIn({ scope }: Module): Factory[] {
  return [...scope.bindings.values()].flatMap((bindings) => {
    const target = bindings.at(-1)?.target
    const cls = target?.kind === 'class' ? quietly(() => classOf(target)) : undefined
    const functions = cls?.methods ?? (target?.kind === 'function' ? [target] : [])
    return functions
      .filter(wires)
      .map((fn) => ({ fn, wiring: record((wiring) => runAlone(fn, cls, wiring)) }))
  })
}

const topOf = memoise(({ scope }: Module) => record((wiring) => walk(scope, wiring)))

const topsIn = inBatches((batch) =>
  batch
    .map((module) => topOf(module))
    .filter(({ steps, entered, problems }) => steps.length + entered.size + problems.length > 0),
)

const wiringIn = inBatches((batch) => batch.filter(({ scope }) => mentionsWiring(scope)))

/** Factories that call each other are walked again from each one. */
const factoriesOf = memoise((module: Module) =>
  TEST_FILE.test(module.file) ? [] : onOneBudget(() => factoriesIn(module)),
)

/** Modules that are imported and never used, as those are that add their routes to an app. */
const importedForEffect = memoise(({ scope, summary, world }: Module): Module[] => {
  const isUnused = (name: string): boolean =>
    summary.text.split(new RegExp(`\\b${name}\\b(?!\\.\\w+ import)`)).length <= 2
  const symbols = [...scope.bindings].flatMap(([name, bindings]) =>
    bindings.flatMap(({ target }) => {
      if (target.kind !== 'import') return []
      if (target.climb > 0) return isUnused(target.module) ? [findModule(scope.module, target.module)] : []
      return isUnused(name) ? [quietly(() => resolveImport(target))] : []
    }),
  )
  return symbols.flatMap(
    (symbol) => (symbol.kind === 'module' && symbol.file && world.load(symbol.file)) || [],
  )
})

const importsFastapi = inBatches((batch) =>
  batch.some(({ summary }) => /^(from|import) fastapi/m.test(summary.text)),
)

const createsRouter = memoise(({ summary }: Module) => /(FastAPI|APIRouter)\(/.test(summary.text))

export interface Steps {
  /** Those that the included modules take. */
  readonly own: readonly Step[]
  /** Those of other modules, whose routers the included ones use. */
  readonly foreign: readonly Step[]
  readonly included: ReadonlySet<Module>
}

const NO_STEPS: Steps = { own: [], foreign: [], included: new Set() }

export function stepsOf(modules: readonly Module[]): Steps {
  const wiring = wiringIn(modules).flat()
  if (wiring.length === 0) return NO_STEPS
  const tops = topsIn(modules).flat()
  const factories = wiring.flatMap((module) => factoriesOf(module))
  const called = new Set([
    ...tops.flatMap(({ entered }) => [...entered]),
    ...factories.flatMap((each) => [...each.wiring.entered].filter((node) => node !== each.fn.node)),
  ])
  const uncalled = factories.filter(({ fn }) => !called.has(fn.node)).map((factory) => factory.wiring)
  const runs = [...tops, ...uncalled]
  const own = runs.flatMap(({ steps }) => steps)
  // Flask and others spell their decorators alike.
  const usesFastapi = own.length > 0 || importsFastapi(modules).includes(true)
  for (const { problems, strangers } of runs) {
    const noted = [...problems, ...(usesFastapi ? strangers : [])]
    for (const one of noted) if (!TEST_FILE.test(one.position?.file ?? '')) report(one)
  }

  if (own.length === 0 && !wiring.some((module) => createsRouter(module))) return NO_STEPS

  const included = new Set(modules)
  const others = new Set<Module>()
  const meet = (steps: readonly Step[], importers: readonly Module[]): void => {
    const homes = steps.flatMap((step) =>
      [step.router.module, ('child' in step && step.child?.module) || []].flat(),
    )
    const creators = importers.filter((module) => createsRouter(module))
    for (const module of [...homes, ...creators.flatMap((each) => importedForEffect(each))])
      if (!included.has(module)) others.add(module)
  }
  meet(own, wiring)
  const foreign: Step[] = []
  for (const module of others) {
    const { steps, problems, strangers } = topOf(module)
    for (const one of [...problems, ...strangers]) report(one)
    foreign.push(...steps)
    meet(steps, [module])
  }
  return { own, foreign, included }
}
