/** Asks the writers for text, through the snapshot so that the cache can answer in their place. */

import { dirname } from 'node:path'
import type { Subpath } from '../../emit/runtime.js'
import type { createAmbientWriter } from '../../emit/typescript/ambient.js'
import type { Layout } from '../../emit/typescript/per-module.js'
import type { View } from '../../model/declarations.js'
import type { Snapshot } from '../project.js'
import type { Settings } from '../options/settings.js'
import { realPath } from '../files/storage.js'
import { type Rendition, showsRoutes, targetFor } from '../options/tasks.js'
import { hasZod } from '../files/version.js'

export interface Renderer {
  /** The map is made on demand, because the .d.ts should not wait for it. */
  ambient(snapshot: Snapshot, file: string): Promise<{ bytes: Buffer; map(): Promise<Buffer> }>
  runtime(snapshot: Snapshot, subpath: Subpath): Promise<string>
  single(snapshot: Snapshot, rendition: Rendition, file?: string): Promise<Buffer>
  /** Paths from `folder`, each with its text. */
  perModule(snapshot: Snapshot, view: View, folder: string): Promise<[string, string][]>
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
    async ambient(snapshot, file) {
      const zod = hasZod(settings.root)
      const key = JSON.stringify(['ambient', file, zod])
      let written: ReturnType<NonNullable<typeof writeAmbient>> | undefined
      async function write() {
        const { createAmbientWriter } = await import('../../emit/typescript/ambient.js')
        writeAmbient ??= createAmbientWriter({ ...exporting, folder: dirname(file) })
        return (written ??= writeAmbient((await snapshot.linked(true)).model, { zod, file }))
      }
      return {
        bytes: await snapshot.remember(key, async () => (await write()).bytes),
        map: () => snapshot.remember(`${key} map`, async () => (await write()).map()),
      }
    },

    runtime: (snapshot, subpath) =>
      snapshot
        .remember(`runtime ${subpath}`, async () => {
          const { runtimeModule } = await import('../../emit/runtime.js')
          return runtimeModule(subpath, (await snapshot.linked(true)).model, exporting)
        })
        .then(String),

    single(snapshot, rendition, file) {
      const folder = file ? dirname(file) : settings.root
      const declarationFile = /\.d\.[cm]?ts$/.test(file ?? '')
      const target = targetFor(rendition, snapshot.inputs.files)
      const { view } = rendition
      return snapshot.remember(JSON.stringify([target.name, view, folder, declarationFile]), async () => {
        const { model } = await snapshot.linked(showsRoutes(target.name))
        return (await target.load())(model, { ...settings.writer, view, folder, declarationFile })
      })
    },

    async perModule(snapshot, view, folder) {
      const files = await snapshot.remember(JSON.stringify(['modules', view, folder]), async () => {
        const { writePerModule } = await import('../../emit/typescript/per-module.js')
        const { model } = await snapshot.linked(false)
        return JSON.stringify([...writePerModule(model, { ...exporting, view, folder }, layoutOf(settings))])
      })
      return JSON.parse(String(files))
    },
  }
}
