/** Code from files or from source text. Faults in source come back as diagnostics; only wrong options throw. */

import type { View } from './model/declarations.js'
import type { Diagnostic } from './model/diagnostics.js'
import { compareText } from './model/link.js'
import { createGenerator } from './project/generator.js'
import { languageOf } from './project/files/inputs.js'
import { memoryFileSystem } from './project/files/memory.js'
import { anyText, choice, isRecord, oneOrMore, record, shape, text } from './project/options/kinds.js'
import { FILE_OPTIONS, OUTPUT_OPTIONS, TYPE_OPTIONS } from './project/options/table.js'
import type { FileOptions, Target, TypeOptions } from './project/options/options.js'
import { absolute, below } from './project/files/paths.js'
import { crashReport, createReaders } from './project/readers.js'
import { resolveSettings, toList } from './project/options/settings.js'
import { NO_ENVIRONMENT } from './project/files/site-packages.js'
import { realPath } from './project/files/storage.js'
import { forViews, type Rendition, showsRoutes, targetFor, tasksFor } from './project/options/tasks.js'
import { UsageError } from './project/options/usage.js'
import { isError, relevant, unique, viewOf, withoutAllowed } from './project/reporting/filter.js'
import { countsOf, emptyResult, unusedAllowances, unusedMappings } from './project/reporting/idle.js'

export type { Diagnostic, DiagnosticCode, Position } from './model/diagnostics.js'
export type { PresetName, Target } from './project/options/options.js'
export { formatDiagnostic } from './project/reporting/format.js'
export type * from './python/options.js'

interface Wanted<T extends Target> extends TypeOptions {
  /**
   * One target or several.
   * @default 'ts', or 'py-typeddict' when all input is TypeScript
   */
  readonly target?: T | readonly T[] | undefined
  /**
   * What the backend sends (`'output'`) or what it accepts (`'input'`).
   * @default 'output'
   */
  readonly view?: View | undefined
}

export interface GenerateOptions<T extends Target = Target> extends Wanted<T>, FileOptions {
  /**
   * What paths count from.
   * @default process.cwd()
   */
  readonly root?: string | undefined
}

export interface CompileOptions<T extends Target = Target> extends Wanted<T> {
  /**
   * Of a single text. Several files tell theirs by their endings.
   * @default 'python'
   */
  readonly language?: 'python' | 'typelang' | 'typescript' | 'markdown' | undefined
}

export interface Result<T extends Target = Target> {
  /** False when any diagnostic is an error. Then there is no code. */
  readonly ok: boolean
  /** That of the first target. */
  readonly code: string
  /** The code of each target, under the name that it was asked for by. */
  readonly outputs: Readonly<Partial<Record<T, string>>>
  readonly diagnostics: readonly Diagnostic[]
}

const WANTED = {
  ...TYPE_OPTIONS,
  view: OUTPUT_OPTIONS.view,
  target: { kind: oneOrMore(OUTPUT_OPTIONS.target.kind) },
}
const FILE_NAMES = {
  python: 'models.py',
  typelang: 'models.tl',
  typescript: 'models.ts',
  markdown: 'models.md',
}

function renditionsOf({ target, view = 'output' }: Wanted<Target>): Rendition[] {
  const targets = toList(target)
  return (targets.length > 0 ? targets : [undefined]).map((each) => ({ target: each, view }))
}

function resultOf<T extends Target>(
  wanted: Wanted<T>,
  texts: readonly string[],
  diagnostics: readonly Diagnostic[],
): Result<T> {
  const ok = !diagnostics.some(isError)
  const outputs: Partial<Record<T, string>> = {}
  if (ok) for (const [index, target] of toList(wanted.target).entries()) outputs[target] = texts[index]
  return { ok, code: (ok && texts[0]) || '', outputs, diagnostics }
}

/** Reads files, and writes none. */
export async function generate<T extends Target>(options: GenerateOptions<T>): Promise<Result<T>> {
  shape({ ...WANTED, ...FILE_OPTIONS, root: { kind: text('FOLDER') } }).check(options, '')
  const destinations = renditionsOf(options).map((rendition) => ({ kind: 'text' as const, ...rendition }))
  const tasks = tasksFor({ ...options, cache: false }, realPath(options.root ?? '.'), destinations)
  const { texts, diagnostics } = await (await createGenerator(tasks, { once: true })).run()
  return resultOf(options, texts, diagnostics)
}

/**
 * Reads one text, or several by relative path that may import each other. It never touches the disk,
 * and a diagnostic's `file` is one of those paths.
 */
export async function compile<T extends Target>(
  source: string | Readonly<Record<string, string>>,
  options: CompileOptions<T> = {},
): Promise<Result<T>> {
  shape({ ...WANTED, language: { kind: choice(Object.keys(FILE_NAMES)) } }).check(options, '')
  ;(isRecord(source) ? record('FILE=TEXT', anyText) : anyText).check(source, 'source')
  const named = typeof source === 'string' ? { [FILE_NAMES[options.language ?? 'python']]: source } : source
  const root = absolute('/', 'src')
  const contents = new Map(Object.entries(named).map(([name, content]) => [absolute(root, name), content]))
  const files = [...contents.keys()].filter(languageOf).toSorted(compareText)
  if (files.length === 0) throw new UsageError('source has no file that ends in .py, .tl, .md or .ts.')

  const settings = forViews(resolveSettings(options, root), renditionsOf(options))
  const fs = memoryFileSystem(contents)
  const readers = createReaders(fs, settings, true)
  const texts: string[] = []
  const found: Diagnostic[] = []
  for (const rendition of renditionsOf(options)) {
    const { model, diagnostics } = await readers.read(
      { files, environment: NO_ENVIRONMENT },
      showsRoutes(rendition.target),
    )
    found.push(...relevant(diagnostics, viewOf(rendition), settings))
    if (found.some(isError)) break
    found.push(...emptyResult(countsOf(model), rendition, settings))
    try {
      const write = await targetFor(rendition, files).load()
      texts.push(write(model, { ...settings.writer, view: rendition.view }))
    } catch (error) {
      found.push(crashReport(error))
    }
  }
  if (!found.some(isError)) {
    const read = () => files.map((file) => fs.read(file))
    found.push(...unusedAllowances(settings, found), ...unusedMappings(settings, read))
  }
  const diagnostics = unique(withoutAllowed(found, settings.allow)).map(({ position, ...rest }) => ({
    ...rest,
    position: position && { ...position, file: below(root, position.file) ?? position.file },
  }))
  return resultOf(options, texts, diagnostics)
}
