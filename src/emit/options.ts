import type { Model, View } from '../model/declarations.js'

export const PYTHON_VERSIONS = ['3.8', '3.9', '3.10', '3.11', '3.12', '3.13', '3.14'] as const

export interface WriterOptions {
  readonly view: View
  /** What stands for `date` and `date-time` strings. */
  readonly dateType: 'string' | 'number' | 'Date'
  /** A field that may be null: `a: T | null`, `a?: T` or `a?: T | null`. */
  readonly nullable: 'null' | 'optional' | 'both'
  readonly enums: 'const' | 'enum' | 'union'
  readonly any: 'unknown' | 'any'
  /** Whether a standalone TypeScript file exports its declarations. */
  readonly export: boolean
  /** The TypeScript goes into a `.d.ts`, where nothing exists at run time. */
  readonly declarationFile?: boolean
  /** Whether TypeScript shows which fields are frozen. */
  readonly readonly: boolean
  /** The app's Zod measures a string in UTF-16 units, where Python counts code points. */
  readonly zodCountsUnits: boolean
  /** Of JSON Schema. */
  readonly draft: '2020-12' | '07'
  /** For Python: a key that may be absent may also be `None`. */
  readonly nullableOptionals: boolean
  /** The oldest Python that the output must run on. */
  readonly pythonVersion: (typeof PYTHON_VERSIONS)[number]
  /** For Python: the dotted name of a base for the classes that have no other. */
  readonly baseClass?: string | undefined
  /** For Python: dotted names, each with any arguments. */
  readonly decorators: readonly string[]
  /** Source paths in an output are relative to this folder. Absolute. */
  readonly root: string
  /** Where the output lies, for relative imports. Absolute. */
  readonly folder: string
}

/** A relative `root` or `folder` counts from the working directory. */
export const DEFAULT_WRITER_OPTIONS: WriterOptions = {
  view: 'output',
  dateType: 'string',
  nullable: 'null',
  enums: 'const',
  any: 'unknown',
  export: true,
  readonly: true,
  zodCountsUnits: false,
  draft: '2020-12',
  nullableOptionals: false,
  pythonVersion: '3.10',
  decorators: [],
  root: '.',
  folder: '.',
}

export type Writer = (model: Model, options: WriterOptions) => string
