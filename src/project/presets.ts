/** What it takes to stand in for each earlier generator. */

import type { PythonOptions } from '../python/options.js'
import type { PresetName, TypeOptions } from './options.js'

export interface Preset {
  /** Defaults for options. */
  readonly options: TypeOptions
  /** Defaults for reading that no option spells. */
  readonly python?: Partial<Pick<PythonOptions, 'plainClasses' | 'constants'>>
  /** Where the command writes without `-o`. */
  readonly output?: string
  /** Without `-o`, the last of several arguments is the folder to write to. */
  readonly outputArgument?: boolean
  /**
   * How the files of an output folder end. That tool left no header of ours in them, so they
   * are replaced without one.
   */
  readonly moduleSuffix?: string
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
    python: { plainClasses: true, constants: 'strings' },
    outputArgument: true,
    moduleSuffix: '.ts',
  },
  'ts-type': { options: { enums: 'union' }, moduleSuffix: '.gen.ts' },
  'petit-ts': { options: { nullable: 'optional', enums: 'enum' } },
}
