/** Checked options, with the preset and the defaults filled in and paths made absolute. */

import { DEFAULT_WRITER_OPTIONS, type WriterOptions } from '../../emit/options.js'
import type { PythonOptions } from '../../python/options.js'
import type { Options, PathPattern } from './options.js'

import { type Preset, PRESETS } from './presets.js'
import { realPath } from '../files/storage.js'
import { zodCountsUnits } from '../files/version.js'

export const DEFAULT_MODULE_ID = 'virtual:py-interfaces'

export interface Settings {
  /** A real path: source paths are real too, and outputs hold the way from one to the other. */
  readonly root: string
  readonly include: readonly PathPattern[]
  readonly exclude: readonly PathPattern[]
  /** A Python file is to be written, so a folder gives its TypeScript even if it holds Python too. */
  readonly wantsTypeScript?: boolean
  readonly python: Omit<PythonOptions, 'sitePackages'>
  readonly excludeTypes: readonly string[]
  readonly rename: Readonly<Record<string, string>>
  readonly writer: WriterOptions & { readonly moduleId: string }
  readonly preset: Preset
  readonly strict: boolean
  readonly allow: readonly string[]
  /** The keys of `typeMap` that the user gave, without the preset's. */
  readonly mappedNames: readonly string[]
  readonly verbose: boolean
  readonly cache: boolean
}

export const toList = <T extends PathPattern>(value: T | readonly T[] | undefined): readonly T[] =>
  typeof value === 'string' || value instanceof RegExp ? [value] : (value ?? [])

/** An instance of the plugin without any only keeps its `outputs` in step. */
export const hasSources = ({ include, app }: Options): boolean =>
  include !== undefined || toList(app).length > 0

export const presetOf = ({ preset }: Options): Preset => (preset ? PRESETS[preset] : { options: {} })

function constantsOf({ constants }: Options, preset: Preset): PythonOptions['constants'] {
  if (constants === undefined) return preset.python?.constants ?? []
  return typeof constants === 'boolean' ? constants || [] : toList(constants)
}

function typeMapOf({ typeMap = {} }: Options, { types }: Preset): PythonOptions['typeMap'] {
  if (!types) return typeMap
  if (typeof typeMap === 'object') return { ...types, ...typeMap }
  const fallback = new Map(Object.entries(types))
  return (type) => typeMap(type) ?? fallback.get(type.name)
}

export function resolveSettings(given: Options, root: string): Settings {
  const preset = presetOf(given)
  const explicit = Object.entries(given).filter(([, value]) => value !== undefined)
  const options: Options = { ...preset.options, ...Object.fromEntries(explicit) }
  const defaults = DEFAULT_WRITER_OPTIONS
  const app = toList(options.app)
  const include = toList(options.include)
  // With nothing else to go by, the entry point is imported from the root, as uvicorn would.
  const pythonPath = [...toList(options.pythonPath), ...(app.length > 0 && include.length === 0 ? ['.'] : [])]
  return {
    root,
    include,
    exclude: toList(options.exclude),
    python: {
      root,
      pythonPath: pythonPath.map((path) => realPath(path, root)),
      app: app.length > 0 ? app : undefined,
      infer: options.infer === true ? undefined : options.infer,
      select: options.select ?? 'auto',
      constants: constantsOf(options, preset),
      typeMap: typeMapOf(options, preset),
      fieldCase: options.fieldCase ?? 'preserve',
      plainClasses: preset.python?.plainClasses ?? false,
      enumNames: preset.python?.enumNames,
      titleCase: preset.python?.titleCase,
      routePrefixes: options.routePrefixes ?? {},
    },
    excludeTypes: toList(options.excludeTypes),
    rename: options.rename ?? {},
    writer: {
      view: defaults.view,
      dateType: options.dateType ?? defaults.dateType,
      nullable: options.nullable ?? defaults.nullable,
      enums: options.enums ?? defaults.enums,
      any: options.any ?? defaults.any,
      export: options.export ?? defaults.export,
      // No earlier generator writes it, so code that was built on one may assign to any field.
      readonly: options.preset === undefined,
      zodCountsUnits: zodCountsUnits(root),
      draft: options.draft ?? defaults.draft,
      nullableOptionals: options.nullableOptionals ?? defaults.nullableOptionals,
      pythonVersion: options.pythonVersion ?? defaults.pythonVersion,
      baseClass: options.baseClass,
      decorators: toList(options.decorator),
      root,
      folder: root,
      moduleId: options.moduleId ?? DEFAULT_MODULE_ID,
    },
    preset,
    strict: options.strict ?? false,
    allow: toList(options.allow),
    mappedNames: typeof options.typeMap === 'object' ? Object.keys(options.typeMap) : [],
    verbose: options.verbose ?? false,
    cache: options.cache ?? true,
  }
}
