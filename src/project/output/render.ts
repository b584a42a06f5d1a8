/** Asks the writers for text, through the revision so that the cache can answer in their place. */

import { dirname } from 'node:path'
import type { Subpath } from '../../emit/runtime.js'
import type { createAmbientWriter } from '../../emit/typescript/ambient.js'
import type { Layout } from '../../emit/typescript/per-module.js'
import type { View } from '../../model/declarations.js'
import type { Revision } from '../project.js'
import type { Settings } from '../options/settings.js'
import { realPath } from '../files/storage.js'
import { type Rendition, showsRoutes, targetFor } from '../options/tasks.js'
import { hasOpenApiFetch, hasZod } from '../files/version.js'

export interface Renderer {
  /** The map is made on demand, because the .d.ts should not wait for it. */
  ambient(revision: Revision, file: string): Promise<{ bytes: Buffer; map(): Promise<Buffer> }>
  snapshot(revision: Revision, file: string): Promise<Buffer>
  runtime(revision: Revision, subpath: Subpath): Promise<string>
  single(revision: Revision, rendition: Rendition, file?: string): Promise<Buffer>
  /** Paths from `folder`, each with its text. */
  perModule(revision: Revision, view: View, folder: string): Promise<[string, string][]>
}

export const moduleSuffix = (settings: Settings): string => settings.preset.layout?.suffix ?? '.ts'

function layoutOf(settings: Settings): Layout {
  const { preset, include, root } = settings
  const inputs = preset.layout?.fromInputs ? include.filter((each) => typeof each === 'string') : []
  return {
    ...preset.layout,
    suffix: moduleSuffix(settings),
    bases: inputs.map((path) => realPath(path, root)),
  }
}

export function createRenderer(settings: Settings): Renderer {
  // Other modules import from these, so they export whatever the option says.
  const exporting = { ...settings.writer, export: true }
  let writeAmbient: ReturnType<typeof createAmbientWriter> | undefined

  return {
    async ambient(revision, file) {
      const peers = { zod: hasZod(settings.root), openApiFetch: hasOpenApiFetch(settings.root) }
      const key = JSON.stringify(['ambient', file, peers])
      let written: ReturnType<NonNullable<typeof writeAmbient>> | undefined
      async function write() {
        const { createAmbientWriter } = await import('../../emit/typescript/ambient.js')
        writeAmbient ??= createAmbientWriter({ ...exporting, folder: dirname(file) })
        return (written ??= writeAmbient((await revision.linked(true)).model, { ...peers, file }))
      }
      return {
        bytes: await revision.remember(key, async () => (await write()).bytes),
        map: () => revision.remember(`${key} map`, async () => (await write()).map()),
      }
    },

    snapshot: (revision, file) =>
      revision.remember(JSON.stringify(['snapshot', file]), async () => {
        const { writeSnapshot } = await import('../snapshot/format.js')
        return writeSnapshot((await revision.linked(true)).model, file)
      }),

    runtime: (revision, subpath) =>
      revision
        .remember(`runtime ${subpath}`, async () => {
          const { runtimeModule } = await import('../../emit/runtime.js')
          return runtimeModule(subpath, (await revision.linked(true)).model, exporting)
        })
        .then(String),

    single(revision, rendition, file) {
      const folder = file ? dirname(file) : settings.root
      const declarationFile = /\.d\.[cm]?ts$/.test(file ?? '')
      const target = targetFor(rendition, revision.inputs.files)
      const { view } = rendition
      return revision.remember(JSON.stringify([target.name, view, folder, declarationFile]), async () => {
        const { model } = await revision.linked(showsRoutes(target.name))
        return (await target.load())(model, { ...settings.writer, view, folder, declarationFile })
      })
    },

    async perModule(revision, view, folder) {
      const files = await revision.remember(JSON.stringify(['modules', view, folder]), async () => {
        const { writePerModule } = await import('../../emit/typescript/per-module.js')
        const { model } = await revision.linked(false)
        return JSON.stringify([...writePerModule(model, { ...exporting, view, folder }, layoutOf(settings))])
      })
      return JSON.parse(String(files))
    },
  }
}
