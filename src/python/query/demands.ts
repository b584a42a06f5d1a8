/**
 * Work that must have been done before a result looks at an object, in case it changes that. Most such work does not,
 * and an edit that drops it should spare the result. Work that does change the object is tied to it by `Queries.write`.
 */

import type { Cell, Queries } from './queries.js'

/** Work that can be done up to some point. Those who ask for it depend on this, and not on the work. */
export interface Demand {
  readonly cell: Cell
  readonly work: (limit: number) => void
  /** The furthest that anyone has asked for. */
  limit: number
}

export class Demands {
  readonly #queries: Queries
  readonly #all = new Set<Demand>()

  constructor(queries: Queries) {
    this.#queries = queries
  }

  /** It goes when the active result does. `work` must memoise what it does. */
  create(work: Demand['work']): Demand {
    return { cell: this.#queries.active, work, limit: -1 }
  }

  /** Diagnostics travel only with what is depended on, so work that has any is depended on after all. */
  make(demand: Demand, limit: number): void {
    const queries = this.#queries
    if (!queries.tracking || queries.apart(() => demand.work(limit))) return demand.work(limit)
    demand.limit = Math.max(demand.limit, limit)
    this.#all.add(demand)
  }

  /** Must end each pass. Does again the work that edits have dropped, and outdates those for whom that has any effect. */
  recheck(): void {
    const queries = this.#queries
    for (const demand of this.#all) {
      const { cell, work, limit } = demand
      if (cell.state === 'dropped') this.#all.delete(demand)
      else if (cell.pass < queries.pass) {
        const written = queries.writtenBy(() => queries.apart(() => work(limit)) && queries.outdate(cell))
        // A cold read would have made these changes earlier, and in the order of those who ask.
        for (const each of written.length > 0 ? [cell, ...written] : []) queries.outdate(each)
      }
    }
  }
}
