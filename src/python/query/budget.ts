/** Bounds the time and memory that following a backend's code can take. */

/** For one top-level statement, with all that it calls. Making a value costs a step for each of its parts. */
const MAX_STEPS = 750_000
/** Of nested expressions, blocks and calls together, well within the depth of the engine's own stack. */
const MAX_DEPTH = 700

/** What a piece of code may use. A guess is a condition that is not known, of which both ways are followed. */
export interface Allowance {
  readonly steps: number
  /** Without a limit, its guesses are not counted against its callers either. */
  readonly guesses: number
}

/** Guesses multiply, and most start-up code has no bearing on the output, so it gets fewer the further off it is. */
export const ALLOWANCES = {
  /** A top-level statement, and a function that sets up routes. */
  full: { steps: MAX_STEPS, guesses: Infinity },
  /** Any other function of the backend. */
  own: { steps: MAX_STEPS, guesses: 120 },
  /** A function of a package that builds on a library which is known. */
  related: { steps: 200_000, guesses: 60 },
  /** In any other package: a top-level statement, a call on text and numbers, and any other call. */
  remoteStatement: { steps: 20_000, guesses: 12 },
  remoteOnPrimitives: { steps: 5_000, guesses: 6 },
  remote: { steps: 500, guesses: 3 },
} satisfies Record<string, Allowance>

/** One object, since a stack trace would cost more than the work that is given up. */
export const EXHAUSTED = new Error('The budget for following code has run out.')

export class Budget {
  #left = MAX_STEPS
  /** What is kept back for the callers of the code that runs now. */
  #reserve = 0
  #guesses = Infinity
  /** The interpreter counts it up and down as it nests. */
  depth = 0

  spend(steps = 1): void {
    this.#left -= steps
    if (this.#left < this.#reserve || this.depth > MAX_DEPTH) {
      this.#left = Math.max(this.#left, this.#reserve)
      throw EXHAUSTED
    }
  }

  guess(): void {
    if (this.#guesses < 1) throw EXHAUSTED
    this.#guesses--
    this.spend(10)
  }

  /** Gives `run` a budget of its own, so that its result does not depend on who asks for it first. */
  afresh<T>(run: () => T, { steps, guesses }: Allowance = ALLOWANCES.full): T {
    const left = this.#left
    const reserve = this.#reserve
    const before = this.#guesses
    this.#left = steps
    this.#reserve = 0
    this.#guesses = guesses
    try {
      return run()
    } finally {
      this.#left = left
      this.#reserve = reserve
      this.#guesses = before
    }
  }

  /** Gives `run` a part of what is left. If it uses all of that, its caller can still finish. */
  share<T>({ steps, guesses }: Allowance, run: () => T): T {
    const reserve = this.#reserve
    const before = this.#guesses
    const given = guesses === Infinity ? guesses : Math.min(guesses, Math.ceil(before * 0.7))
    this.#reserve = this.#left - Math.min(steps, (this.#left - reserve) * 0.9)
    this.#guesses = given
    try {
      return run()
    } finally {
      this.#reserve = reserve
      this.#guesses = given === Infinity ? before : before - (given - this.#guesses)
    }
  }
}
