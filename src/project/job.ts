/** Turns one task's sources into the changes that its destinations need. */

import { extname } from 'node:path'
import type { View } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import { append } from './output/append.js'
import { generatedModules, objection, shadowWarning } from './output/guards.js'
import { languageOf } from './files/inputs.js'
import { childOf } from './files/paths.js'
import type { Project, Revision } from './project.js'
import { createRenderer, moduleSuffix, type Renderer } from './output/render.js'
import { type Destination, showsRoutes, targetFor, type Task } from './options/tasks.js'
import { isError, relevant, viewOf } from './reporting/filter.js'
import { differs, type FileChange, readContent } from './output/write.js'

export interface Plan {
  readonly diagnostics: readonly Diagnostic[]
  /** Only what differs from the disk. */
  readonly changes?: readonly FileChange[]
  /** Of a `folder` destination: all that it holds. */
  readonly modules?: readonly string[]
  /** Of a `text` destination. */
  readonly text?: string
  /** The declaration map, which is written last and never counts as stale. */
  readonly map?: () => Promise<FileChange>
}

export interface Job extends Task {
  readonly project: Project
  readonly renderer: Renderer
  plan(destination: Destination, revision: Revision): Promise<Plan>
}

export function needsOf(destination: Destination): { routes: boolean; view: View | undefined } {
  if (destination.kind === 'ambient') return { routes: true, view: undefined }
  if (destination.kind === 'folder') return { routes: false, view: destination.view }
  return { routes: showsRoutes(destination.target), view: viewOf(destination) }
}

async function diagnosticsOf(revision: Revision, routes: boolean): Promise<readonly Diagnostic[]> {
  const { diagnostics } = revision.inputs
  if (diagnostics.some(isError)) return diagnostics
  const text = await revision.remember(`diagnostics ${routes}`, async () =>
    JSON.stringify((await revision.linked(routes)).diagnostics),
  )
  const ofReaders: Diagnostic[] = JSON.parse(String(text))
  return [...diagnostics, ...ofReaders]
}

const change = (path: string, after: string | Buffer | undefined): FileChange => ({
  path,
  before: readContent(path),
  after: typeof after === 'string' ? Buffer.from(after) : after,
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

  async function render(destination: Destination, revision: Revision): Promise<Plan> {
    switch (destination.kind) {
      case 'text':
        return { diagnostics: [], text: String(await renderer.single(revision, destination)) }
      case 'ambient': {
        const { path } = destination
        if (!path) return { diagnostics: [] }
        const written = await renderer.ambient(revision, path)
        const plan = guarded(revision, [change(path, written.bytes)], false)
        const map = async (): Promise<FileChange> => change(`${path}.map`, await written.map())
        return { ...plan, diagnostics: [...plan.diagnostics, ...shadowWarning(path, root)], map }
      }
      case 'file': {
        const { path, mode } = destination
        const text = await renderer.single(revision, destination, path)
        const before = mode === 'append' ? readContent(path)?.toString() : undefined
        const after = before?.trim() ? append(before, String(text)) : text
        // TypeScript over somebody's Python is a slip, whichever flag asked for it.
        const isSchema = ['python', 'typelang'].includes(languageOf(path) ?? '')
        const isSlip = isSchema && extname(path) !== targetFor(destination, revision.inputs.files).extension
        return guarded(revision, [change(path, after)], mode !== 'refuse' && !isSlip)
      }
      case 'folder': {
        const { path: folder, view } = destination
        const modules = await renderer.perModule(revision, view, folder)
        const texts = new Map(modules.map(([name, text]) => [childOf(folder, name), text]))
        const earlier = generatedModules(folder, moduleSuffix(settings)).filter((path) => !isOutput(path))
        // Removals come first: where case is ignored, the old User.ts is the new user.ts.
        const changes = [...earlier.filter((path) => !texts.has(path)), ...texts.keys()].map((path) =>
          change(path, texts.get(path)),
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
      // In a folder, each file exports its types under their own names too.
      const found = (await diagnosticsOf(revision, routes)).filter(
        ({ code }) => destination.kind !== 'folder' || code !== 'name-collision',
      )
      const diagnostics = relevant(found, view, settings.strict)
      if (diagnostics.some(isError)) return { diagnostics }
      const plan = await render(destination, revision)
      return { ...plan, diagnostics: [...diagnostics, ...relevant(plan.diagnostics, view, settings.strict)] }
    },
  }
}
