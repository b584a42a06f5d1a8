/** Bounds the time and memory that following a backend's code can take. */

/** For one top-level statement, with all that it calls. Making a value costs a step for each of its parts. */
const MAX_STEPS = 2_000_000
/** For code of an installed package that has nothing to do with models or routes. */
export const REMOTE_STEPS = { statement: 20_000, callOnPrimitives: 5_000, call: 400 }
/** Of nested expressions, blocks and calls together, well within the depth of the engine's own stack. */
const MAX_DEPTH = 700

/** One object, since a stack trace would cost more than the work that is given up. */
export const EXHAUSTED = new Error('The budget for following code has run out.')

export class Budget {
  #left = MAX_STEPS
  /** What is kept back for the callers of the code that runs now. */
  #reserve = 0
  /** The interpreter counts it up and down as it nests. */
  depth = 0

  spend(steps = 1): void {
    this.#left -= steps
    if (this.#left < this.#reserve || this.depth > MAX_DEPTH) {
      this.#left = Math.max(this.#left, this.#reserve)
      throw EXHAUSTED
    }
  }

  /** Gives `run` the whole budget, so that its result does not depend on who asks for it first. */
  afresh<T>(run: () => T, steps = MAX_STEPS): T {
    const left = this.#left
    const reserve = this.#reserve
    this.#left = steps
    this.#reserve = 0
    try {
      return run()
    } finally {
      this.#left = left
      this.#reserve = reserve
    }
  }

  /** Gives `run` most of what is left, and no more than `steps`. If it uses all of that, its caller can still finish. */
  share<T>(steps: number, run: () => T): T {
    const reserve = this.#reserve
    this.#reserve = this.#left - Math.min(steps, (this.#left - reserve) * 0.9)
    try {
      return run()
    } finally {
      this.#reserve = reserve
    }
  }
}
