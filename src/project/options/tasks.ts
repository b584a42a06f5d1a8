/** Works out from the options what is read and where the results go. */

import { statSync } from 'node:fs'
import { extname } from 'node:path'
import { findTarget, type Target } from '../../emit/targets.js'
import type { View } from '../../model/declarations.js'
import { isNegated, languageOf } from '../files/inputs.js'
import type { Options, Output } from './options.js'
import { childOf, relative } from '../files/paths.js'
import { DEFAULT_MODULE_ID, hasSources, resolveSettings, type Settings, toList } from './settings.js'
import { findEntry, realPath } from '../files/storage.js'
import { UsageError } from './usage.js'

/** One target's text. Without a `target`, the input decides. */
export interface Rendition {
  readonly target: string | undefined
  readonly view: View
}

export type Destination =
  /** The virtual modules, and the file that declares them unless `dts` is off. */
  | { readonly kind: 'ambient'; readonly path: string | undefined }
  /** The model, for the virtual modules of a machine without the backend. */
  | { readonly kind: 'snapshot'; readonly path: string }
  /** Handed back to the caller. */
  | ({ readonly kind: 'text'; readonly path?: undefined } & Rendition)
  | ({ readonly kind: 'file'; readonly path: string; readonly mode: WriteMode } & Rendition)
  | ({ readonly kind: 'folder'; readonly path: string } & Rendition)

/** What becomes of a file without our header. Only the command's `-o` may replace or add to one. */
export type WriteMode = 'refuse' | 'replace' | 'append'

export interface Task {
  readonly settings: Settings
  readonly destinations: readonly Destination[]
  /** The snapshot of the plugin instance that it belongs to, whichever of its tasks writes that. */
  readonly snapshot?: string | undefined
}

type Placed = Partial<Rendition> & { readonly path?: string | undefined }

const asksForPython = ({ target, path }: Placed): boolean =>
  target === undefined ? extname(path ?? '') === '.py' : findTarget(target)?.extension === '.py'

export function targetFor(rendition: Placed, files: readonly string[]): Target {
  const { target } = rendition
  const count = files.filter((file) => languageOf(file) === 'typescript').length
  const fromTypeScript = count > 0 && (count === files.length || asksForPython(rendition))
  const name = target ?? (fromTypeScript ? 'py-typeddict' : 'ts')
  const found = findTarget(name)
  if (!found) throw new UsageError(`There is no target "${name}".`)
  return found
}

/** Routes take time to read and bring types of their own along, so only these ask for them. */
export const showsRoutes = (target: string | undefined): boolean =>
  ['routes', 'sdk', 'openapi', 'ir'].includes(findTarget(target ?? '')?.name ?? '')

/** Whether the target checks values, and so has to translate patterns. */
export const validates = (target: string | undefined): boolean =>
  ['zod', 'jsonschema', 'openapi'].includes(findTarget(target ?? '')?.name ?? '')

export function destinationOf(
  { output, target, view = 'output' }: Output,
  root: string,
  mode: WriteMode,
): Destination {
  const path = realPath(output, root)
  const isTypeScript = findTarget(target ?? 'ts')?.name === 'ts'
  const looksLikeFolder = /[/\\]$/.test(output) || (isTypeScript && extname(output) === '')
  const isFolder = findEntry(path) ? findEntry(path)?.kind === 'folder' : looksLikeFolder && !isDevice(path)
  if (mode === 'append' && (isFolder || !isTypeScript)) {
    throw new UsageError('--append adds the ts target to one file.')
  }
  if (!isFolder) return { kind: 'file', path, target, view, mode }
  if (!isTypeScript && !asksForPython({ target }))
    throw new UsageError(`"${output}" is a folder, and the ${target} target is one file.`)
  return { kind: 'folder', path, target, view }
}

function isDevice(path: string): boolean {
  try {
    return !statSync(path).isDirectory()
  } catch {
    return false
  }
}

/** Among several instances, each that has a `moduleId` of its own gets a file of its own. */
function ambientPath({ dts = true, moduleId = DEFAULT_MODULE_ID }: Options, root: string, shared: boolean) {
  if (dts !== true) return dts === false ? undefined : realPath(dts, root)
  const own = moduleId.replace(/^virtual:(py-interfaces(?=\W))?/, '').match(/\w+/g) ?? []
  const name = ['py-interfaces', ...(shared && moduleId !== DEFAULT_MODULE_ID ? own : [])].join('-')
  const folder = findEntry(childOf(root, 'src'))?.kind === 'folder' ? 'src' : '.'
  return realPath(`${folder}/${name}.d.ts`, root)
}

/** Leaves the input view unread when nothing that is asked for shows it, and no route decides the exports. */
export function forViews(settings: Settings, asked: readonly Partial<Rendition>[]): Settings {
  const outputOnly =
    !settings.python.app && asked.every(({ view, target }) => view === 'output' && !showsRoutes(target))
  const hidesRoutes = !asked.some(({ target }) => showsRoutes(target))
  return { ...settings, python: { ...settings.python, outputOnly, hidesRoutes } }
}

function taskOf(options: Options, root: string, destinations: readonly Destination[]): Task {
  // The virtual modules show all that the routes target does, in both views.
  const asked = destinations.map((each) =>
    each.kind === 'ambient' || each.kind === 'snapshot' ? { target: 'routes' } : each,
  )
  const settings = { ...resolveSettings(options, root), wantsTypeScript: asked.every(asksForPython) }
  return { settings: forViews(settings, asked), destinations }
}

/**
 * `destinations` are made from the options' own `include`. That task comes last, because its
 * Python may import what the others write.
 */
export function tasksFor(options: Options, root: string, destinations: readonly Destination[]): Task[] {
  const tasks: Task[] = []
  const shared = [...destinations]
  for (const output of options.outputs ?? []) {
    const destination = destinationOf(output, root, 'refuse')
    const { include = options.include, exclude } = output
    if (output.include === undefined && exclude === undefined) shared.push(destination)
    else {
      const excluded = [...toList(options.exclude), ...toList(exclude)]
      const app = output.include === undefined ? options.app : undefined
      tasks.push(taskOf({ ...options, app, include, exclude: excluded }, root, [destination]))
    }
  }
  if (shared.length > 0) tasks.push(taskOf(options, root, shared))
  const readsNothing = ({ settings }: Task): boolean =>
    !settings.python.app && settings.include.every(isNegated)
  if (tasks.length === 0 || tasks.some(readsNothing)) {
    throw new UsageError(`Say which files to read with the include option, such as include: '../backend'.`)
  }
  const paths = tasks.flatMap((task) => task.destinations).flatMap(({ path }) => path ?? [])
  const twice = paths.find((path, index) => paths.indexOf(path) !== index)
  if (twice)
    throw new UsageError(`Two outputs would be written to ${relative(root, twice)}. Give each its own path.`)
  const snapshot = destinations.find(({ kind }) => kind === 'snapshot')?.path
  return tasks.map((task) => ({ ...task, snapshot }))
}

/** The tasks of one plugin instance. `instances` holds the options of all that share its config. */
export function pluginTasks(options: Options, root: string, instances: readonly Options[]): Task[] {
  const pathOf = (each: Options): string | undefined => ambientPath(each, root, instances.length > 1)
  const idOf = ({ moduleId = DEFAULT_MODULE_ID }: Options): string => moduleId
  const snapshotOf = ({ snapshot }: Options): string | undefined => snapshot && realPath(snapshot, root)
  const snapshot = snapshotOf(options)
  if (!hasSources(options)) {
    if (snapshot) throw new UsageError('snapshot needs the include option, which says what it is made from.')
    return tasksFor(options, root, [])
  }
  const path = pathOf(options)
  for (const other of instances) {
    if (other === options || !hasSources(other)) continue
    if (idOf(other) === idOf(options)) {
      throw new UsageError(
        `Two instances of the plugin serve "${idOf(options)}". Give each its own moduleId.`,
      )
    }
    if (path && path === pathOf(other)) {
      throw new UsageError(
        `Two instances of the plugin write ${relative(root, path)}. Give each its own dts.`,
      )
    }
    if (snapshot && snapshot === snapshotOf(other)) {
      throw new UsageError(
        `Two instances of the plugin write ${relative(root, snapshot)}. Give each its own snapshot.`,
      )
    }
  }
  const ambient: Destination = { kind: 'ambient', path }
  return tasksFor(options, root, snapshot ? [ambient, { kind: 'snapshot', path: snapshot }] : [ambient])
}
