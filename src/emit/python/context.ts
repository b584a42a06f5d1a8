import type { Declaration } from '../../model/declarations.js'
import type { WriterOptions } from '../options.js'
import type { Resolver } from '../resolver.js'
import type { Flavour } from './helpers.js'
import type { PythonModule } from './module.js'

/** One module being written. It resolves to lowered declarations and to Python's names. Sets hold ids. */
export interface Output extends Resolver {
  readonly flavour: Flavour
  readonly options: WriterOptions
  readonly module: PythonModule

  /** Whether another module of the output defines it. */
  isImported(id: string): boolean

  /** What is written so far, in any module. */
  readonly defined: Set<string>
  /** What lies on one of the cycles met so far. */
  readonly recursive: Set<string>
  /** Second names, each to be bound just below its declaration. */
  readonly lateNames: Map<string, string>
}

/** What writing one declaration works with. */
export interface Context extends Output {
  /** That declaration, under its name in Python. */
  readonly own: Declaration
  /** The declarations that share a cycle with it, itself included. Empty when it lies on none. */
  readonly cycle: ReadonlySet<string>
  /**
   * The cycle holds a TypedDict in the call form. Pyright evaluates those, bases and `TypeAliasType`
   * at once, and fails if that leads back to where it started.
   */
  readonly tangled: boolean
  /** From the name of a type parameter to that of its `TypeVar`. */
  readonly params: ReadonlyMap<string, string>
  /** `[T, U: int]` after its name, where the parameters need no `TypeVar`. Empty if it has none. */
  readonly paramList?: string | undefined
}
