/** Python's exceptions. */

import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { unknown } from './unknown.js'
import { type Place, type Unknown, type Value, known } from './values.js'

/** Thrown while an exception is on its way. It is no `Error`, whose stack trace would be of no use. */
export class Raised {
  readonly exception: Value
  /** Stands for the result of the code, if nothing catches it. */
  readonly result: Unknown
  /** Raised by an operation and not by a `raise`. */
  readonly implicit: boolean

  constructor(exception: Value, at: Place, implicit: boolean) {
    this.exception = exception
    this.result = unknown(at, 'raised')
    this.implicit = implicit
  }
}

export const isCaught = (error: Raised): boolean =>
  programOf(error.result).task?.handlers.some((catches) => catches(error)) ?? false

/**
 * An operation fails with a built-in exception. A real backend starts without one, so unless the code expects it,
 * the fault is more likely ours. The result is then unknown, and the code goes on.
 */
export function fail(name: string, at: Place): Unknown {
  // In a request the result must not be dropped as one that cannot occur.
  if (requestOf(at)) return unknown(at)
  const error = new Raised(known(`builtins.${name}`), at, true)
  if (isCaught(error)) throw error
  return error.result
}
