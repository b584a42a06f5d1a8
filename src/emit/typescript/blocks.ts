/** Finished stretches of the ambient file, kept from one regeneration to the next. */

import { NONE } from '../../model/build.js'
import type { Position } from '../../model/diagnostics.js'
import { markInto, takeMarks, type Unmarked } from './marks.js'
import type { Printer } from './printer.js'

export interface Block extends Unmarked {
  /** The names of the declarations that it uses. */
  readonly mentioned: readonly string[]
}

/** One or more whole lines, without the last line break. */
export type Part = string | Block

export function createBlock(print: (tracking: Pick<Printer, 'mark' | 'mentioned'>) => string): Block {
  const marked: Position[] = []
  const names = new Set<string>()
  const { text, lineCount, origins } = takeMarks(print({ mark: markInto(marked), mentioned: names }), marked)
  return { text, lineCount, origins, mentioned: names.size > 0 ? [...names] : NONE }
}
