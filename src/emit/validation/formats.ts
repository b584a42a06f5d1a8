/** Patterns for the formats of which Pydantic sends more than the standards, or the usual validators, allow. */

import type { View } from '../../model/declarations.js'
import type { StringType } from '../../model/types.js'

const DATE = String.raw`[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])`
const TIME = String.raw`(?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:\.[0-9]+)?)?`
const OFFSET = String.raw`(?:Z|[+-](?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9])?)`
const AMOUNT = String.raw`[0-9]+(?:\.[0-9]+)?`
const FINITE = String.raw`(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?`

const units = (letters: string): string => letters.replace(/./g, `(?:${AMOUNT}$&)?`)

export const NAIVE_DATE_TIME = `^${DATE}T${TIME}$`

/** A web address with no proper host, which the standard `uri` format lets through. */
export const HOSTLESS = String.raw`(?:https?|wss?|ftp):/*(?:$|[?#]|[^/?#]*\s)`

/** The pattern of a format that needs one. */
export function formatPattern({ format }: StringType, view: View): string | undefined {
  switch (format) {
    case 'time':
      return `^${TIME}${OFFSET}?$`
    case 'duration':
      return `^[+-]?P(?!$)${units('YMWD')}(?:T(?!$)${units('HMS')})?$`
    case 'decimal':
      // A field that allows them sends these, but by default none accepts them.
      return `^[+-]?(?:${FINITE}${view === 'output' ? '|Infinity|s?NaN' : ''})$`
    case 'email':
      return String.raw`^[^\s@]+@[^\s@.]+(?:\.[^\s@.]+)+$`
    case 'uri':
      // Not `new URL`, which refuses the several hosts of a database address.
      return `^(?!${HOSTLESS})[A-Za-z][A-Za-z0-9+.-]*:`
    default:
      return undefined
  }
}
