/** Finished stretches of the ambient file, kept from one regeneration to the next. */

import type { Position } from '../../model/diagnostics.js'
import { findOrigins, markInto, stripMarks, type Origin } from './marks.js'
import type { Printer } from './printer.js'

export interface Block {
  readonly text: string
  /** The names of the declarations that it uses. */
  readonly mentioned: ReadonlySet<string>
  origins(): readonly Origin[]
}

/** One or more whole lines, without the last line break. */
export type Part = string | Block

export function createBlock(print: (tracking: Pick<Printer, 'mark' | 'mentioned'>) => string): Block {
  const positions: Position[] = []
  const mentioned = new Set<string>()
  const marked = print({ mark: markInto(positions), mentioned })
  let origins: readonly Origin[] | undefined
  return { text: stripMarks(marked), mentioned, origins: () => (origins ??= findOrigins(marked, positions)) }
}

export const textOf = (part: Part): string => (typeof part === 'string' ? part : part.text)
