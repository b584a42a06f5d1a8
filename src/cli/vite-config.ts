/** Finds the plugin's options in the project's config, with the project's own Vite, Astro or Nuxt. */

import { createRequire } from 'node:module'
import { basename } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as Vite from 'vite'
import { childOf } from '../project/files/paths.js'
import { findEntry, realPath } from '../project/files/storage.js'
import { instancesAmong } from '../project/options/instances.js'
import { NUXT_MODULE, nuxtInstances } from '../project/options/nuxt.js'
import type { Options } from '../project/options/options.js'
import { UsageError } from '../project/options/usage.js'

export interface Configured {
  readonly root: string
  readonly instances: readonly Options[]
  /** The config, and the project's files that it imports. */
  readonly files: readonly string[]
}

const CONFIG_FILES = ['vite', 'nuxt', 'astro'].flatMap((tool) =>
  ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((ending) => `${tool}.config.${ending}`),
)

/** A package's manifest, as the file `from` would find it. */
function manifestOf(name: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(`${name}/package.json`)
  } catch {
    return undefined
  }
}

const fileOf = (manifest: string, path: string): string => new URL(path, pathToFileURL(manifest)).href

function notInstalled(file: string, tool: string): never {
  throw new UsageError(
    `Reading ${file} needs ${tool}, which is not installed. Install it, or name the inputs.`,
  )
}

/** Vite takes plugins in lists and promises, to any depth. */
async function flatten(option: unknown): Promise<unknown[]> {
  const value: unknown = await option
  return Array.isArray(value) ? (await Promise.all(value.map(flatten))).flat() : [value]
}

/** Astro's config is loaded like Vite's, and holds that under `vite`. */
async function readWithVite(file: string, folder: string, isAstro: boolean): Promise<Configured> {
  const manifest = manifestOf('vite', (isAstro && manifestOf('astro', file)) || file)
  // Resolving "vite" itself would give Vite 5's deprecated CommonJS build.
  const vite: typeof Vite = await import(manifest ? fileOf(manifest, 'dist/node/index.js') : 'vite').catch(
    () => notInstalled(file, 'Vite'),
  )
  const loaded = await vite.loadConfigFromFile({ command: 'build', mode: 'production' }, file, folder, 'warn')
  const config: (Vite.UserConfig & { vite?: Vite.UserConfig }) | undefined = loaded?.config
  return {
    root: realPath(config?.root ?? '.', folder),
    instances: instancesAmong(await flatten((isAstro ? config?.vite : config)?.plugins)),
    files: [file, ...(loaded?.dependencies ?? []).map((path) => realPath(path, folder))],
  }
}

interface NuxtKit {
  loadNuxtConfig(options: { cwd: string; configFile: string }): Promise<{
    readonly rootDir: string
    readonly srcDir: string
    readonly modules: readonly unknown[]
    readonly pyInterfaces?: unknown
    readonly vite?: Vite.UserConfig
  }>
}

async function readWithNuxt(file: string): Promise<Configured> {
  const kit: NuxtKit = await import(fileOf(manifestOf('nuxt', file) ?? notInstalled(file, 'Nuxt'), 'kit.js'))
  const config = await kit.loadNuxtConfig({ cwd: realPath('..', file), configFile: file })
  const entry = config.modules.map((each) => [each].flat()).find(([name]) => name === NUXT_MODULE)
  if (entry) {
    return {
      root: realPath(config.rootDir),
      instances: nuxtInstances(config.pyInterfaces, entry[1]),
      files: [file],
    }
  }
  const instances = instancesAmong(await flatten(config.vite?.plugins))
  return { root: realPath(config.vite?.root ?? config.srcDir), instances, files: [file] }
}

function configsIn(folder: string, named?: string): string[] {
  const candidates = named ? [realPath(named, folder)] : CONFIG_FILES.map((name) => childOf(folder, name))
  return candidates.filter((path) => findEntry(path)?.kind === 'file')
}

export const hasConfig = (folder: string): boolean => configsIn(folder).length > 0

export async function readViteConfig(folder: string, named: string | undefined): Promise<Configured> {
  const present = configsIn(folder, named)
  if (present.length === 0) {
    throw new UsageError(
      named
        ? `${named} does not exist.`
        : `There are no inputs, and no Vite config in ${folder}, nor one of Nuxt or Astro.`,
    )
  }
  // Of several configs for one tool, the tool reads only the first.
  const toolOf = (file: string): string => /^(nuxt|astro)\./.exec(basename(file))?.[1] ?? 'vite'
  const files = present.filter((file) => file === present.find((each) => toolOf(each) === toolOf(file)))
  for (const file of files) {
    const tool = toolOf(file)
    const configured = await (tool === 'nuxt'
      ? readWithNuxt(file)
      : readWithVite(file, folder, tool === 'astro'))
    if (configured.instances.length > 0) return configured
  }
  throw new UsageError(
    `${files.join(' or ')} does not use vite-plugin-py-interfaces. Add the plugin, or name the inputs.`,
  )
}
