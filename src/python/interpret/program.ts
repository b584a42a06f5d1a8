/** One backend as it is being read: its modules, and the state of the code that is being followed. */

import type { Diagnostic, DiagnosticCode, Position } from '../../model/diagnostics.js'
import type { FileSystem } from '../../model/files.js'
import { type Finder, createFinder, folderOf } from '../modules/finder.js'
import { standInRoot, withStandIns } from '../modules/stand-ins.js'
import type { PythonOptions } from '../options.js'
import { Budget } from '../query/budget.js'
import { Demands } from '../query/demands.js'
import { type Batch, type TextMemo, batchesOf, memoByText } from '../query/memo.js'
import { Queries } from '../query/queries.js'
import { locate, summarise } from '../syntax/index.js'
import type { Expression } from '../syntax/summary.js'
import { type Module, createModule } from './module.js'
import type { Natives } from './natives.js'
import type { Task } from './tasks.js'
import type { Place } from './values.js'

export class Program {
  readonly options: PythonOptions
  readonly natives: Natives
  readonly queries: Queries
  readonly demands: Demands
  readonly finder: Finder
  readonly budget = new Budget()
  /** Reports the file's syntax error, if it has one. */
  readonly load: TextMemo<Module | undefined>
  /** Goes up whenever an object is made or a variable is set. */
  clock = 0
  /** The piece of work that is being done, if code is being followed. */
  task: Task | undefined
  /** The included modules, in the order of their files. */
  batches: readonly Batch<Module>[] = []
  readonly #includedFiles: TextMemo<readonly string[]>
  /** The files of the modules in `batches`. */
  files: readonly string[] = []
  readonly #states = new Map<object, unknown>()

  constructor(fs: FileSystem, options: PythonOptions, natives: Natives) {
    this.options = options
    this.natives = natives
    this.queries = new Queries(!options.once)
    this.demands = new Demands(this.queries)
    const spare = standInRoot(options.root)
    this.finder = createFinder(
      withStandIns(fs, spare, natives.standIns),
      { ...options, sitePackages: [...options.sitePackages, spare] },
      this.queries,
    )
    this.#includedFiles = memoByText(this.queries, () => this.files)
    this.load = memoByText(this.queries, (file) => {
      const bytes = this.finder.bytes(file)
      if (!bytes) return undefined
      const module = createModule(this, file, summarise(bytes))
      const { fault } = module.summary
      if (fault) {
        const position = positionOf({ node: fault, scope: module.scope })
        this.queries.report({ severity: 'error', code: fault.code, message: fault.message, position })
      }
      return module
    })
  }

  /** Chooses the files that are read for their own sake. */
  choose(files: readonly string[]): void {
    const sorted = files.toSorted()
    if (sorted.length !== this.files.length || sorted.some((file, index) => file !== this.files[index]))
      this.#includedFiles.invalidate('')
    this.files = sorted
    this.batches = batchesOf(this.queries, this.included(), this.batches)
  }

  /** `files`, for a result that depends on them. */
  chosenFiles(): readonly string[] {
    return this.#includedFiles('')
  }

  /** The module of an entry point, as a server that is started among the files would find it. */
  entryModule(entry: string, files = this.files): Module | undefined {
    const [dotted = ''] = entry.split(':')
    for (const folder of new Set([...files.map(folderOf), this.options.root])) {
      const file = this.finder.findModule(`${folder}/<server>.py`, dotted)?.file
      if (file !== undefined) return this.load(file)
    }
    return undefined
  }

  included(): Module[] {
    return this.chosenFiles()
      .map((file) => this.load(file))
      .filter((module) => module !== undefined)
  }

  /** What `create` makes, once for this program. This is where the layers above keep their state. */
  state<State>(create: (program: Program) => State): State {
    let state = this.#states.get(create) as State | undefined
    if (state === undefined) {
      const { queries } = this
      queries.continueIn(queries.root, () => this.#states.set(create, (state = create(this))))
    }
    return state as State
  }
}

export const programOf = ({ scope }: Pick<Place, 'scope'>): Program => scope.module.program

export function positionOf({ node, scope }: Place): Position {
  const { line, column } = locate(scope.module.summary, node.at)
  return { file: scope.module.file, line, column }
}

export function warning(code: DiagnosticCode, place: Place, message: string): Diagnostic {
  return { severity: 'warning', code, message, position: positionOf(place) }
}

export function warn(code: DiagnosticCode, place: Place, message: string): void {
  programOf(place).queries.report(warning(code, place, message))
}

/** For a mere look at something, whose warnings do not concern the output. */
export const quietly = <T>(near: Pick<Place, 'scope'>, compute: () => T): T =>
  programOf(near).queries.quietly(compute)

/** An expression as a message may show it. Arguments are left out, since they may be secrets. */
export function spell(node: Expression): string {
  if (node.kind === 'name') return node.id
  if (node.kind === 'attribute') return `${spell(node.object)}.${node.name}`
  if (node.kind === 'call') return `${spell(node.callee)}(…)`
  if (node.kind === 'subscript') return `${spell(node.object)}[…]`
  return node.kind === 'lambda' ? 'lambda' : '…'
}
