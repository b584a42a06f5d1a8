/** What it takes to stand in for each earlier generator. */

import type { Layout } from '../../emit/typescript/per-module.js'
import type { PythonOptions } from '../../python/options.js'
import type { PresetName, TypeOptions } from './options.js'

export interface Preset {
  /** Defaults for options. */
  readonly options: TypeOptions
  /** What `typeMap` falls back on. */
  readonly types?: Readonly<Record<string, string>>
  /** Defaults for reading that no option spells. */
  readonly python?: Partial<Pick<PythonOptions, 'plainClasses' | 'enumNames' | 'titleCase' | 'constants'>>
  /** Where the command writes without `-o`. */
  readonly output?: string
  /** Without `-o`, the last of several arguments is the folder to write to. */
  readonly outputArgument?: boolean
  /**
   * How that tool lays out an output folder. It left no header of ours in the files, so they
   * are replaced without one.
   */
  readonly layout?: Pick<Layout, 'suffix' | 'packageFile'> & {
    /** Files are named by their path from the input folder, even if that is a package. */
    readonly fromInputs?: boolean
  }
}

const INTERFACE_MARKER: Preset = {
  options: { select: 'marked', export: false, any: 'any', enums: 'enum' },
  output: 'interface.ts',
}

export const PRESETS: Readonly<Record<PresetName, Preset>> = {
  'py-ts-interfaces': INTERFACE_MARKER,
  'python-to-typescript-interfaces': INTERFACE_MARKER,
  'py-to-ts-interfaces': {
    options: { select: 'all', fieldCase: 'camel', nullable: 'optional', enums: 'enum' },
    python: { plainClasses: true, titleCase: true, constants: 'strings' },
    outputArgument: true,
    layout: { suffix: '.ts', fromInputs: true },
  },
  'ts-type': {
    options: { enums: 'union' },
    types: { 'decimal.Decimal': 'number' },
    python: { enumNames: true },
    layout: { suffix: '.gen.ts', packageFile: 'beside' },
  },
  'petit-ts': { options: { nullable: 'optional', enums: 'enum', any: 'any' } },
}
