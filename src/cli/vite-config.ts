/** Finds the plugin's options in the project's Vite config, with the project's own Vite. */

import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import type * as Vite from 'vite'
import { instancesAmong } from '../project/options/instances.js'
import type { Options } from '../project/options/options.js'
import { childOf } from '../project/files/paths.js'
import { findEntry, realPath } from '../project/files/storage.js'
import { UsageError } from '../project/options/usage.js'

export interface Configured {
  readonly root: string
  readonly instances: readonly Options[]
  /** The config, and the project's files that it imports. */
  readonly files: readonly string[]
}

const CONFIG_FILES = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((ending) => `vite.config.${ending}`)

function locateVite(config: string): string {
  try {
    // Resolving "vite" itself would give Vite 5's deprecated CommonJS build.
    const manifest = createRequire(config).resolve('vite/package.json')
    return new URL('dist/node/index.js', pathToFileURL(manifest)).href
  } catch {
    return 'vite'
  }
}

/** Vite takes plugins in lists and promises, to any depth. */
async function flatten(option: unknown): Promise<unknown[]> {
  const value: unknown = await option
  return Array.isArray(value) ? (await Promise.all(value.map(flatten))).flat() : [value]
}

export async function readViteConfig(folder: string, named: string | undefined): Promise<Configured> {
  const candidates = named ? [realPath(named, folder)] : CONFIG_FILES.map((name) => childOf(folder, name))
  const file = candidates.find((path) => findEntry(path)?.kind === 'file')
  if (!file) {
    throw new UsageError(
      named ? `${named} does not exist.` : `There are no inputs, and no Vite config in ${folder}.`,
    )
  }
  const vite: typeof Vite = await import(locateVite(file)).catch(() => {
    throw new UsageError(
      `Reading ${file} takes Vite, which is not installed. Install it, or name the inputs.`,
    )
  })
  const loaded = await vite.loadConfigFromFile({ command: 'build', mode: 'production' }, file, folder, 'warn')
  const instances = instancesAmong(await flatten(loaded?.config.plugins))
  if (instances.length === 0) {
    throw new UsageError(
      `${file} does not use vite-plugin-py-interfaces. Add the plugin, or name the inputs.`,
    )
  }
  const files = [file, ...(loaded?.dependencies ?? []).map((path) => realPath(path, folder))]
  return { root: realPath(loaded?.config.root ?? '.', folder), instances, files }
}
