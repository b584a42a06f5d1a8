/** The options as users write them. These comments are what an editor shows. */

import type { PYTHON_VERSIONS } from '../../emit/options.js'
import type { TARGETS, TargetName } from '../../emit/targets.js'
import type { View } from '../../model/declarations.js'
import type { DiagnosticCode } from '../../model/diagnostics.js'
import type { Select, TypeMap } from '../../python/options.js'

/** A glob, a file or a folder, relative to the root; or a regular expression for absolute paths. */
export type PathPattern = string | RegExp

/** The name of a target, or one of its other names. */
export type Target = TargetName | (typeof TARGETS)[number]['aliases'][number]

export type PresetName =
  | 'py-ts-interfaces'
  | 'python-to-typescript-interfaces'
  | 'py-to-ts-interfaces'
  | 'ts-type'
  | 'petit-ts'

/** What is read from source, and how it is written. */
export interface TypeOptions {
  /**
   * The backend's entry point as uvicorn takes it, a Django settings module, or several. The routes are then that
   * application's, and the exports are the types that they use and the marked ones.
   * @example 'shop.main:app'
   */
  readonly app?: string | readonly string[] | undefined
  /**
   * Which declarations of the included files are exported: `'all'` public data types, the `'marked'`
   * ones, or those that a predicate takes. Whatever they refer to comes along.
   * @default 'auto' (the marked ones if any marker is used, else all)
   */
  readonly select?: Select | undefined
  /**
   * Types to leave out, by name pattern. One that a remaining type or a route refers to stays.
   * @example ['Internal*', 'shop.models.Draft']
   */
  readonly excludeTypes?: string | readonly string[] | undefined
  /**
   * Module-level constants to export, by name pattern; `true` for all public ones.
   * Their values reach the browser.
   * @example ['PAGE_*']
   */
  readonly constants?: string | readonly string[] | boolean | undefined
  /**
   * TypeScript for Python types or single fields, by dotted name or as a function.
   * @example { 'bson.ObjectId': 'string', 'shop.Money': { type: 'Money', from: './src/money' } }
   */
  readonly typeMap?: TypeMap | undefined
  /**
   * Exported names, by dotted Python name.
   * @example { 'billing.models.Ticket': 'Invoice' }
   */
  readonly rename?: Readonly<Record<string, string>> | undefined
  /**
   * Route prefixes that source cannot tell, by the text or dotted name of their expression.
   * @example { 'settings.API_PREFIX': '/api/v1' }
   */
  readonly routePrefixes?: Readonly<Record<string, string>> | undefined
  /**
   * `'responses'` types a response that has no model, by what its handler returns. `'all'` also narrows `dict` and
   * `list` annotations, and adds the statuses that handlers raise or return. `false` does neither.
   * @default 'responses'
   */
  readonly infer?: 'responses' | 'all' | boolean | undefined
  /**
   * What dates and date-times become. JSON holds strings, so choose another only if you convert them.
   * @default 'string'
   */
  readonly dateType?: 'string' | 'number' | 'Date' | undefined
  /**
   * `'camel'` turns `page_count` into `pageCount`. An explicit alias wins.
   * @default 'preserve'
   */
  readonly fieldCase?: 'preserve' | 'camel' | undefined
  /**
   * A field that may be `None`: `a: T | null`, `a?: T` or `a?: T | null`.
   * @default 'null'
   */
  readonly nullable?: 'null' | 'optional' | 'both' | undefined
  /**
   * An enum as a const object with a union of the same name, a TypeScript `enum`, or only a union.
   * @default 'const'
   */
  readonly enums?: 'const' | 'enum' | 'union' | undefined
  /**
   * What `Any` becomes, and whatever source cannot tell.
   * @default 'unknown'
   */
  readonly any?: 'unknown' | 'any' | undefined
  /**
   * Whether a standalone TypeScript file exports its declarations.
   * @default true
   */
  readonly export?: boolean | undefined
  /**
   * The version of JSON Schema.
   * @default '2020-12'
   */
  readonly draft?: '2020-12' | '07' | undefined
  /**
   * In Python output, a key that may be absent may also be `None`.
   * @default false
   */
  readonly nullableOptionals?: boolean | undefined
  /**
   * The oldest Python that Python output must run on. It uses the newest syntax that this allows.
   * @default '3.10'
   */
  readonly pythonVersion?: (typeof PYTHON_VERSIONS)[number] | undefined
  /**
   * In Python output, a base of your own for the classes, by dotted name.
   * @example 'shop.base.Message'
   */
  readonly baseClass?: string | undefined
  /**
   * In Python output, decorators for the classes, by dotted name and with any arguments.
   * @example 'shop.registry.register(strict=True)'
   */
  readonly decorator?: string | readonly string[] | undefined
  /** The options that give another generator's types. Options given beside it win. */
  readonly preset?: PresetName | undefined
  /**
   * Warnings count as errors.
   * @default false
   */
  readonly strict?: boolean | undefined
  /**
   * Warnings to accept, by code. In Python, `# py-interfaces: allow CODE` accepts one at its line.
   * @example ['name-collision']
   */
  readonly allow?: DiagnosticCode | readonly DiagnosticCode[] | undefined
}

/** Where source lies. Paths count from the Vite root, or else from the working directory. */
export interface FileOptions {
  /**
   * The files to read. Virtual environments, `node_modules`, `__pycache__` and dot-folders below
   * a given path are skipped. Without it, the package of `app` is read.
   * @example '../backend'
   */
  readonly include?: PathPattern | readonly PathPattern[] | undefined
  /** Files to leave out. They are still read when an included file needs a name from them. */
  readonly exclude?: PathPattern | readonly PathPattern[] | undefined
  /**
   * More import roots. Package parents, `src/` layouts and the packages of the backend's
   * environment are found without it.
   */
  readonly pythonPath?: string | readonly string[] | undefined
}

/** A further file to keep in step with its source. */
export interface Output extends Pick<FileOptions, 'include' | 'exclude'> {
  /** A file; or, for `ts` and the Python targets, a folder that gets one file per module. */
  readonly output: string
  /** @default 'ts', or 'py-typeddict' when all input is TypeScript */
  readonly target?: Target | undefined
  /**
   * What the backend sends (`'output'`) or what it accepts (`'input'`).
   * @default 'output'
   */
  readonly view?: View | undefined
}

export interface Options extends TypeOptions, FileOptions {
  /**
   * Where to write the file that declares the virtual modules, or `false` for nowhere.
   * @default 'src/py-interfaces.d.ts', or 'py-interfaces.d.ts' when there is no src
   */
  readonly dts?: string | boolean | undefined
  /**
   * A file to commit. It is kept in step with the backend, and serves the virtual modules where the
   * backend, or a Python package that it needs, is absent.
   * @example 'py-interfaces.snapshot'
   */
  readonly snapshot?: string | undefined
  /**
   * Further generated files. One without an `include` of its own is made from the plugin's.
   * @example [{ include: 'src/events.ts', target: 'py-pydantic', output: '../backend/events.py' }]
   */
  readonly outputs?: readonly Output[] | undefined
  /**
   * Reload the page on every backend edit, also one that changes no run-time value.
   * @default false
   */
  readonly reload?: boolean | undefined
  /**
   * The name to import from. Give each backend of an app its own.
   * @default 'virtual:py-interfaces'
   */
  readonly moduleId?: string | undefined
  /**
   * Keep results in `node_modules/.cache`, so that an unchanged backend is not parsed again.
   * @default true
   */
  readonly cache?: boolean | undefined
  /**
   * Show every warning on a terminal, and every pair of a name collision.
   * @default false
   */
  readonly verbose?: boolean | undefined
}
