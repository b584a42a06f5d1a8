/** Turns one task's sources into the changes that its destinations need. */

import { extname } from 'node:path'
import { withDirectives } from '../emit/typescript/directives.js'
import type { View } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import type { Linked } from '../model/link.js'
import { withRecord } from './output/compare.js'
import { blockingPackages } from './output/missing-packages.js'
import { append } from './output/append.js'
import { generatedModules, objection, shadowWarning } from './output/guards.js'
import { languageOf } from './files/inputs.js'
import { childOf } from './files/paths.js'
import type { Project, Revision } from './project.js'
import { createRenderer, moduleSuffix, type Renderer } from './output/render.js'
import { type Destination, showsRoutes, targetFor, type Task } from './options/tasks.js'
import { isError, relevant, viewOf } from './reporting/filter.js'
import { type Counts, countsOf, emptyResult } from './reporting/idle.js'
import { differs, type FileChange, readContent } from './output/write.js'

export interface Plan {
  readonly diagnostics: readonly Diagnostic[]
  /** Only what differs from the disk. */
  readonly changes?: readonly FileChange[]
  /** Of a `folder` destination: all that it holds. */
  readonly modules?: readonly string[]
  /** Of a `text` destination. */
  readonly text?: string
  /** The missing packages for whose sake the destination is left as it is. */
  readonly keptFor?: readonly string[]
  /** The declaration map, which is written last and never counts as stale. */
  readonly map?: () => Promise<FileChange>
}

export interface Job extends Task {
  readonly project: Project
  readonly renderer: Renderer
  plan(destination: Destination, revision: Revision): Promise<Plan>
}

export function needsOf(destination: Destination): { routes: boolean; view: View | undefined } {
  if (destination.kind === 'ambient' || destination.kind === 'snapshot')
    return { routes: true, view: undefined }
  if (destination.kind === 'folder') return { routes: false, view: destination.view }
  return { routes: showsRoutes(destination.target), view: viewOf(destination) }
}

function shownBy(destination: Destination): Parameters<typeof emptyResult>[1] {
  if (destination.kind === 'ambient' || destination.kind === 'snapshot') return 'modules'
  return destination.kind === 'folder' ? { target: 'ts' } : destination
}

/** There are no `counts` when the sources could not be read. */
type Findings = Omit<Linked, 'model'> & { readonly counts?: Counts }

async function findingsOf(revision: Revision, routes: boolean): Promise<Findings> {
  const { diagnostics } = revision.inputs
  if (diagnostics.some(isError)) return { diagnostics, missingPackages: [] }
  const text = await revision.remember(`findings ${routes}`, async () => {
    const { model, ...rest } = await revision.linked(routes)
    return JSON.stringify({ ...rest, counts: countsOf(model) })
  })
  const ofReaders: Findings = JSON.parse(String(text))
  return { ...ofReaders, diagnostics: [...diagnostics, ...ofReaders.diagnostics] }
}

const change = (
  path: string,
  after: string | Buffer | undefined,
  missing: readonly string[] = [],
): FileChange => ({
  path,
  before: readContent(path),
  after:
    after === undefined
      ? undefined
      : withRecord(typeof after === 'string' ? Buffer.from(after) : after, missing),
})

/** `isOutput` knows the files of all tasks. */
export function createJob(task: Task, project: Project, isOutput: (path: string) => boolean): Job {
  const { settings } = task
  const { root } = settings
  const renderer = createRenderer(settings)

  function guarded(revision: Revision, changes: readonly FileChange[], replaces: boolean): Plan {
    const isSource = (path: string): boolean =>
      project.sources().has(path) || revision.inputs.files.includes(path)
    const needed = changes.filter(differs)
    // A reader may have asked for a file that is not there yet, and that is no input.
    const existing = needed.filter(({ before }) => before !== undefined)
    return {
      changes: needed,
      diagnostics: existing.flatMap((each) => objection(each, { root, isSource, replaces })),
    }
  }

  async function render(
    destination: Destination,
    revision: Revision,
    missing: readonly string[],
  ): Promise<Plan> {
    switch (destination.kind) {
      case 'text':
        return { diagnostics: [], text: String(await renderer.single(revision, destination)) }
      case 'ambient': {
        const { path } = destination
        if (!path) return { diagnostics: [] }
        const written = await renderer.ambient(revision, path)
        const plan = guarded(revision, [change(path, written.bytes, missing)], false)
        const map = async (): Promise<FileChange> => change(`${path}.map`, await written.map())
        const diagnostics = [...plan.diagnostics, ...shadowWarning(path, root)]
        return { ...plan, diagnostics, ...(!revision.isSnapshot && { map }) }
      }
      case 'snapshot': {
        const { path } = destination
        return guarded(revision, [change(path, await renderer.snapshot(revision, path), missing)], false)
      }
      case 'file': {
        const { path, mode } = destination
        const text = String(await renderer.single(revision, destination, path))
        const before = mode === 'append' ? readContent(path)?.toString() : undefined
        // A file that is added to is the user's, and so are its formatting and linting.
        const after = before?.trim() ? append(before, text) : mode === 'append' ? text : withDirectives(text)
        // TypeScript over somebody's Python is a slip, whichever flag asked for it.
        const isSchema = ['python', 'typelang'].includes(languageOf(path) ?? '')
        const isSlip = isSchema && extname(path) !== targetFor(destination, revision.inputs.files).extension
        return guarded(revision, [change(path, after, missing)], mode !== 'refuse' && !isSlip)
      }
      case 'folder': {
        const { path: folder, view } = destination
        const modules = await renderer.perModule(revision, view, folder)
        const texts = new Map(modules.map(([name, text]) => [childOf(folder, name), withDirectives(text)]))
        const earlier = generatedModules(folder, moduleSuffix(settings)).filter((path) => !isOutput(path))
        // Removals come first: where case is ignored, the old User.ts is the new user.ts.
        const changes = [...earlier.filter((path) => !texts.has(path)), ...texts.keys()].map((path) =>
          change(path, texts.get(path), missing),
        )
        return {
          ...guarded(revision, changes, settings.preset.layout !== undefined),
          modules: [...texts.keys()],
        }
      }
    }
  }

  return {
    ...task,
    project,
    renderer,
    async plan(destination, revision) {
      const { routes, view } = needsOf(destination)
      const findings = await findingsOf(revision, routes)
      // In a folder, each file exports its types under their own names too.
      const found = findings.diagnostics.filter(
        ({ code }) => destination.kind !== 'folder' || code !== 'name-collision',
      )
      const diagnostics = relevant(found, view, settings)
      if (diagnostics.some(isError)) return { diagnostics }
      const plan = await render(destination, revision, findings.missingPackages)
      // Text that is added to a file takes no record of missing packages along, so it could never be updated.
      const isAppended = destination.kind === 'file' && destination.mode === 'append'
      const keptFor = isAppended ? [] : blockingPackages(plan.changes ?? [], findings.missingPackages)
      if (keptFor.length > 0) return { diagnostics: [], keptFor }
      const empty = findings.counts ? emptyResult(findings.counts, shownBy(destination), settings) : []
      return {
        ...plan,
        diagnostics: [...diagnostics, ...relevant(plan.diagnostics, view, settings), ...empty],
      }
    },
  }
}
