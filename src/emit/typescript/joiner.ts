/** Puts the ambient file together from its parts. */

import type { Part } from './blocks.js'

/** Neighbouring parts, as UTF-8: copying bytes is several times quicker than joining and encoding megabytes of text. */
interface Run {
  readonly parts: readonly Part[]
  readonly bytes: Buffer
}

/** What was edited is likely to be edited again, so it is cut finer than the first text. */
const RUN_LENGTH = { first: 64, later: 4 }

const textOf = (part: Part): string => (typeof part === 'string' ? part : part.text)

function standsAt({ parts: own }: Run, parts: readonly Part[], start: number): boolean {
  let index = 0
  while (index < own.length && own[index] === parts[start + index]) index++
  return index === own.length
}

/** Gives a function that joins parts, and encodes only the runs of them that the call before did not have. */
export function createJoiner(): (parts: readonly Part[]) => Buffer {
  let earlier = new Map<Part | undefined, Run>()
  return (parts) => {
    const runs: Run[] = []
    const length = earlier.size === 0 ? RUN_LENGTH.first : RUN_LENGTH.later
    for (let start = 0; start < parts.length;) {
      let run = earlier.get(parts[start])
      if (!run || !standsAt(run, parts, start)) {
        // A run starts with a block, since strings such as the empty line tell no place from another.
        const startsRun = (at: number): boolean =>
          typeof parts[at] !== 'string' && (at - start >= length || earlier.has(parts[at]))
        let end = start + 1
        while (end < parts.length && !startsRun(end)) end++
        const own = parts.slice(start, end)
        run = { parts: own, bytes: Buffer.from(`${own.map(textOf).join('\n')}\n`) }
      }
      runs.push(run)
      start += run.parts.length
    }
    earlier = new Map(runs.map((run) => [run.parts[0], run]))
    return Buffer.concat(runs.map(({ bytes }) => bytes))
  }
}
