/** Every option, once. Validation, suggestions, the command's flags and its help all come from here. */

import { PYTHON_VERSIONS } from '../../emit/options.js'
import { TARGETS } from '../../emit/targets.js'
import { VIEWS } from '../../model/declarations.js'
import {
  anyText,
  choice,
  entryPoint,
  type Kind,
  list,
  moduleName,
  mapping,
  oneOrMore,
  or,
  pattern,
  pythonName,
  record,
  shape,
  splitPair,
  text,
  toggle,
} from './kinds.js'
import type { FileOptions, Options, Output, TypeOptions } from './options.js'
import { PRESETS } from './presets.js'

export interface Row {
  readonly kind: Kind
  readonly help: string
  /** Other spellings of its flag. */
  readonly flags?: readonly string[]
}

type Rows<T> = { readonly [Name in keyof T]-?: Row }

export const FILE_OPTIONS: Rows<FileOptions> = {
  include: { kind: oneOrMore(pattern), help: 'Files to read; the same as an input' },
  exclude: { kind: oneOrMore(pattern), help: 'Files to leave out' },
  pythonPath: { kind: oneOrMore(text('FOLDER')), help: 'One more folder to import from, as in PYTHONPATH' },
}

export const TYPE_OPTIONS: Rows<TypeOptions> = {
  app: { kind: oneOrMore(entryPoint), help: 'The entry point; only what it serves is exported' },
  select: { kind: or('function', choice(['auto', 'all', 'marked'])), help: 'Which declarations to export' },
  excludeTypes: { kind: oneOrMore(text('PATTERN')), help: 'Types to leave out, by name' },
  constants: {
    kind: {
      ...or('boolean', oneOrMore(text('PATTERN'))),
      fromFlags: (texts) => texts.includes('true') || texts.flatMap((each) => each.split(',')),
    },
    help: 'Constants to export; "true" for all public ones',
  },
  typeMap: {
    kind: or('function', record('NAME=TYPE', mapping)),
    help: 'TypeScript for a Python type or field',
  },
  rename: { kind: record('NAME=NEW', text('NEW')), help: 'The exported name of a Python type' },
  routePrefixes: {
    kind: record('EXPR=PREFIX', anyText),
    help: 'A route prefix that is known only at run time',
  },
  infer: {
    kind: {
      ...or('boolean', choice(['responses', 'all'])),
      fromFlags: (texts) => texts.at(-1) !== 'false' && texts.at(-1),
    },
    help: 'What to work out from the bodies of handlers',
  },
  dateType: { kind: choice(['string', 'number', 'Date']), help: 'What dates become', flags: ['-dt'] },
  fieldCase: { kind: choice(['preserve', 'camel']), help: 'The case of keys without an alias' },
  nullable: { kind: choice(['null', 'optional', 'both']), help: 'a: T | null, a?: T, or a?: T | null' },
  enums: { kind: choice(['const', 'enum', 'union']), help: 'What enums become' },
  any: { kind: choice(['unknown', 'any']), help: 'What Any becomes' },
  export: { kind: toggle, help: 'Export the declarations (the default)', flags: ['-e'] },
  draft: { kind: choice(['2020-12', '07']), help: 'The version of JSON Schema' },
  nullableOptionals: { kind: toggle, help: 'In Python output, an optional key may be None too' },
  pythonVersion: {
    kind: { ...choice(PYTHON_VERSIONS), argument: '3.N' },
    help: 'The oldest Python that Python output runs on',
  },
  baseClass: { kind: pythonName(false), help: 'In Python output, a base for the classes' },
  decorator: { kind: oneOrMore(pythonName(true)), help: 'In Python output, a decorator for the classes' },
  preset: { kind: choice(Object.keys(PRESETS)), help: "Give another generator's types" },
  strict: { kind: toggle, help: 'Count warnings as errors' },
  allow: {
    kind: { ...oneOrMore(text('CODE')), fromFlags: (texts) => texts.flatMap((each) => each.split(',')) },
    help: 'A warning to accept',
  },
}

export const OUTPUT_OPTIONS: Rows<Omit<Output, keyof FileOptions>> = {
  output: {
    kind: text('FILE|FOLDER'),
    help: 'Where to write; a folder gets one file per module',
    flags: ['-o', '--outpath'],
  },
  target: {
    kind: choice(
      TARGETS.map((target) => target.name),
      TARGETS.flatMap((target): readonly string[] => target.aliases),
    ),
    help: 'What to write; py-typeddict for TypeScript input',
    flags: ['-t'],
  },
  view: { kind: choice(VIEWS), help: 'What the backend sends, or what it accepts' },
}

const { include, exclude } = FILE_OPTIONS

export const HOST_OPTIONS: Rows<Omit<Options, keyof TypeOptions | keyof FileOptions>> = {
  dts: { kind: or('boolean', text('FILE')), help: 'Where to declare the virtual modules' },
  snapshot: { kind: text('FILE'), help: 'A file to commit, for builds without the backend' },
  outputs: {
    kind: {
      ...list(shape({ ...OUTPUT_OPTIONS, include, exclude }, ['output'])),
      argument: 'TARGET=FILE',
      fromFlags: (texts, flag) =>
        texts.map((pair) => splitPair(pair, flag)).map(([target, output]) => ({ target, output })),
    },
    help: 'One more file to generate',
  },
  moduleId: { kind: moduleName, help: 'The name of the virtual module' },
  reload: { kind: toggle, help: 'Reload the page on every edit (dev server only)' },
  cache: { kind: toggle, help: 'Reuse results while source is unchanged (the default)' },
  verbose: { kind: toggle, help: 'Show every warning, and every pair of a name collision' },
}

export function checkOptions(options: unknown): asserts options is Options {
  shape({ ...FILE_OPTIONS, ...TYPE_OPTIONS, ...HOST_OPTIONS }).check(options, '')
}
