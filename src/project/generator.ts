/** The core under the plugin, the command and the API: runs tasks, and runs them again after edits. */

import type { Subpath } from '../emit/runtime.js'
import type { Model } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import { createDisk } from './files/disk.js'
import { missingPackagesWarning } from './output/missing-packages.js'
import { fallbackFor, openDestinations } from './snapshot/fallback.js'
import { badOutput } from './output/guards.js'
import { createJob, type Job, needsOf, type Plan } from './job.js'
import { below, relative } from './files/paths.js'
import { createProject, type Revision } from './project.js'
import { crashReport } from './readers.js'
import { codeOf } from './files/storage.js'
import type { Destination, Task } from './options/tasks.js'
import { isError, relevant, unique, withoutAllowed } from './reporting/filter.js'
import { unusedAllowances, unusedMappings } from './reporting/idle.js'
import { applyChange, differs, type FileChange, isGenerated } from './output/write.js'

export interface Outcome {
  readonly ok: boolean
  readonly diagnostics: readonly Diagnostic[]
  /** What was written or removed; in a dry run, what would be. */
  readonly changes: readonly FileChange[]
  /** The files of the output folders, changed or not. */
  readonly modules: readonly string[]
  /** Some files were left as they are, because Python packages are missing. */
  readonly kept: boolean
  /** One for each `text` destination, when all is well. */
  readonly texts: readonly string[]
}

export interface Host {
  /** Touches no generated file. */
  readonly dryRun?: boolean | undefined
  /** No edits are expected, which makes the first run quicker and any later one slower. */
  readonly once?: boolean | undefined
  readonly showProgress?: boolean | undefined
  /** The bundler's cache folder. */
  readonly cacheFolder?: string | undefined
  readonly onFolder?: ((folder: string) => void) | undefined
}

export interface Generator {
  run(): Promise<Outcome>
  /** Writes what nobody waits for: the declaration map. */
  finish(): Promise<void>
  saveCache(): void
  /** Takes note of changes at these paths, or anywhere. True when `run` is due. */
  refresh(paths?: readonly string[]): Promise<boolean>
  /** Whether a change of content at a path, or else its coming or going, can matter. */
  concerns(path: string, what: 'content' | 'presence'): boolean
  /** Does the parsing that a start from the cache skipped. True when there was any and `run` should follow. */
  warmUp(stopped: () => boolean): Promise<boolean>
  sources(): string[]
  /** From the last run without errors. `undefined` before there is one. */
  runtime(subpath: Subpath): Promise<string> | undefined
  /** That of the last task, from its last run without errors. */
  model(): Promise<Model | undefined>
}

export async function createGenerator(tasks: readonly Task[], host: Host = {}): Promise<Generator> {
  const destinations = tasks.flatMap((task) => task.destinations)
  const isFile = (path: string): boolean => destinations.some((each) => each.path === path)
  const inFolder = (path: string): boolean =>
    destinations.some((each) => each.kind === 'folder' && below(each.path, path) !== undefined)
  const isOutput = (path: string): boolean => (isFile(path) || inFolder(path)) && isGenerated(path)

  const caching = tasks.some(({ settings }) => settings.cache) ? await import('./cache.js') : undefined
  const parts = tasks.map((task) => {
    const disk = createDisk(host.onFolder)
    const cache = caching?.openCache(task.settings, host.cacheFolder)
    const project = createProject(task.settings, {
      disk,
      cache,
      isOutput,
      showProgress: host.showProgress ?? false,
      once: host.once ?? false,
    })
    return { disk, job: createJob(task, project, isFile) }
  })
  const jobs = parts.map(({ job }) => job)
  const main = jobs.at(-1)
  const good = new Map<Job, Revision>()
  const failing = new Set<Job>()
  let maps: (() => Promise<FileChange>)[] = []

  async function carryOut(job: Job, destination: Destination, revision: Revision): Promise<Plan> {
    try {
      const plan = await job.plan(destination, revision)
      if (plan.diagnostics.some(isError)) return { diagnostics: plan.diagnostics }
      if (!host.dryRun) plan.changes?.forEach(applyChange)
      return plan
    } catch (error) {
      if (!(error instanceof Error && 'syscall' in error && destination.path))
        return { diagnostics: [crashReport(error)] }
      const name = relative(job.settings.root, destination.path)
      return {
        diagnostics: [
          badOutput(`Cannot write ${name} (${codeOf(error)}). Check the path, its permissions and the disk.`),
        ],
      }
    }
  }

  async function runJob(job: Job): Promise<Plan[]> {
    const current = await job.project.current()
    const fallback = await fallbackFor(job, current)
    let plans: Plan[] = []
    for (const destination of await openDestinations(job, jobs)) {
      plans.push(await carryOut(job, destination, (destination.kind === 'ambient' && fallback) || current))
    }
    const missing = plans.flatMap((plan) => plan.keptFor ?? [])
    if (missing.length > 0) {
      const hasModules = job.destinations.some(({ kind }) => kind === 'ambient')
      const modulesFrom = fallback ? 'snapshot' : hasModules ? 'sources' : undefined
      const warning = missingPackagesWarning(missing, current.inputs.environment, modulesFrom)
      // Most warnings at places in the source would only repeat it.
      const isNews = (each: Diagnostic): boolean => isError(each) || !each.position
      plans = plans.map((plan) => ({ ...plan, diagnostics: plan.diagnostics.filter(isNews) }))
      plans.push({ diagnostics: relevant([warning], undefined, job.settings) })
    }
    failing.delete(job)
    if (plans.some((plan) => plan.diagnostics.some(isError))) failing.add(job)
    else good.set(job, fallback ?? current)
    return plans
  }

  /** The tasks of one plugin instance share their options, and an entry may be of use to just one of them. */
  function unusedOptions({ settings }: Job, results: ReadonlyMap<Job, readonly Plan[]>): Diagnostic[] {
    const own = parts.filter(({ job }) => job.settings.writer.moduleId === settings.writer.moduleId)
    const plans = own.flatMap(({ job }) => results.get(job) ?? [])
    const isComplete = own.every(({ job }) => !failing.has(job) && !good.get(job)?.isSnapshot)
    if (!isComplete || plans.some((plan) => plan.keptFor)) return []
    const met = plans.flatMap((plan) => plan.diagnostics)
    const files = () =>
      own.flatMap(({ job, disk }) => [...job.project.sources()].map((path) => disk.read(path)))
    return [...unusedAllowances(settings, met), ...unusedMappings(settings, files)]
  }

  function diagnosticsOf(results: ReadonlyMap<Job, readonly Plan[]>): Diagnostic[] {
    const all = [...results].flatMap(([job, plans]) => {
      const found = [...plans.flatMap((plan) => plan.diagnostics), ...unusedOptions(job, results)]
      return withoutAllowed(found, job.settings.allow)
    })
    return unique(all)
  }

  /** A revision from the cache can be parsed only while the disk is still remembered as it was. */
  async function pin(job: Job): Promise<void> {
    const revision = good.get(job)
    for (const destination of job.destinations) await revision?.linked(needsOf(destination).routes)
  }

  return {
    async run() {
      const plans: Plan[] = []
      const results = new Map<Job, readonly Plan[]>()
      for (const job of jobs) {
        // An earlier task may just have written what this one imports.
        const written = plans.flatMap((plan) => plan.changes ?? []).map(({ path }) => path)
        if (written.length > 0) await job.project.refresh(written, () => pin(job))
        const own = await runJob(job)
        results.set(job, own)
        plans.push(...own)
      }
      maps = host.dryRun ? [] : plans.flatMap((plan) => plan.map ?? [])
      return {
        ok: failing.size === 0,
        diagnostics: diagnosticsOf(results),
        changes: plans.flatMap((plan) => plan.changes ?? []),
        modules: plans.flatMap((plan) => plan.modules ?? []),
        kept: plans.some((plan) => plan.keptFor),
        texts: plans.flatMap((plan) => plan.text ?? []),
      }
    },

    async finish() {
      for (const map of maps.splice(0)) {
        const change = await map()
        try {
          if (differs(change)) applyChange(change)
        } catch {
          // Only editors use the map. A read-only checkout whose types are current must still build.
        }
      }
    },

    saveCache() {
      // The message of an error may quote source.
      for (const job of jobs) if (!failing.has(job)) job.project.save()
    },

    async refresh(paths) {
      const stale = await Promise.all(jobs.map((job) => job.project.refresh(paths, () => pin(job))))
      return stale.includes(true)
    },

    concerns: (path, what) =>
      parts.some(({ disk }) => (what === 'content' ? disk.hasRead(path) : disk.dependsOn(path))),

    async warmUp(stopped) {
      let any = false
      for (const job of jobs) any = (await job.project.warmUp(stopped)) || any
      return any
    },

    sources: () => [
      ...new Set(
        jobs.flatMap((job) => [
          ...job.project.sources(),
          ...(good.get(job)?.isSnapshot && job.snapshot ? [job.snapshot] : []),
        ]),
      ),
    ],

    runtime(subpath) {
      const revision = main && good.get(main)
      return revision && main.renderer.runtime(revision, subpath)
    },

    async model() {
      const routes = main?.destinations.some((each) => needsOf(each).routes) ?? false
      return main && (await good.get(main)?.linked(routes))?.model
    },
  }
}
