import { MAX_NESTING } from '../../model/diagnostics.js'
import type { SyntaxFault } from './summary.js'

/** Thrown at the first fault in a file, and caught where its summary is put together. */
export class Fault extends Error {
  readonly code: SyntaxFault['code']
  readonly at: number

  constructor(message: string, at: number, code: SyntaxFault['code'] = 'syntax-error') {
    super(message)
    this.code = code
    this.at = at
  }
}

export function tooDeep(at: number): Fault {
  return new Fault(
    `This is nested more than ${MAX_NESTING} levels deep. Move a part of it into a definition of its own.`,
    at,
    'limit-exceeded',
  )
}

export function strayCharacter(text: string, at: number): Fault {
  const code = text.codePointAt(at) ?? 0
  const number = code.toString(16).toUpperCase().padStart(4, '0')
  const character = String.fromCodePoint(code)
  const shown = /[\p{C}\p{Z}`]/u.test(character) ? `U+${number}` : `\`${character}\` (U+${number})`
  return new Fault(`The character ${shown} is not valid outside a string or comment. Remove it.`, at)
}

export function missingColon(at: number): Fault {
  return new Fault('A `:` is missing at the end of this line. Add it.', at)
}

export function missingAfter(text: string, at: number): Fault {
  return new Fault(`Something is missing after \`${text}\`. Complete the statement.`, at)
}

export function attempt<Result>(read: () => Result): Result | Fault {
  try {
    return read()
  } catch (error) {
    if (error instanceof Fault) return error
    throw error
  }
}
