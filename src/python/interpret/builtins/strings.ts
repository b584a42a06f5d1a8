/** The methods of `str`. */

import { listOf, tupleOf } from '../heap.js'
import { force } from '../terms.js'
import { MAX_LENGTH, formatValue } from '../text.js'
import { type Call, type Slot, type Value, isSequence } from '../values.js'
import { asIndex, asItems, asText, notModelled } from './pure.js'

const CASED = /\p{Cased}/u

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase()
/** Any character without case starts a new word, so `2nd` becomes `2Nd`. */
export const title = (text: string): string => text.replace(/\p{Cased}+/gu, capitalize)
export const isUpper = (text: string): boolean => CASED.test(text) && text === text.toUpperCase()

function strip(text: string, chars: Value | undefined, left: boolean, right: boolean): string {
  const drops = (char: string): boolean =>
    chars === undefined || chars === null ? /\s/.test(char) : asText(chars).includes(char)
  let [from, to] = [0, text.length]
  if (left) while (from < to && drops(text.charAt(from))) from++
  if (right) while (to > from && drops(text.charAt(to - 1))) to--
  return text.slice(from, to)
}

function split(
  text: string,
  [separator, limit]: readonly (Value | undefined)[],
  fromRight = false,
): string[] {
  if (separator === undefined || separator === null) {
    return limit === undefined ? text.split(/\s+/).filter(Boolean) : notModelled()
  }
  const by = asText(separator) || notModelled()
  const parts = text.split(by)
  const count = limit === undefined ? -1 : asIndex(limit)
  if (count < 0 || count >= parts.length - 1) return parts
  const cut = fromRight ? parts.length - count : count
  return fromRight
    ? [parts.slice(0, cut).join(by), ...parts.slice(cut)]
    : [...parts.slice(0, cut), parts.slice(cut).join(by)]
}

function join(parts: readonly string[], by: string): string {
  return parts.reduce((size, part) => size + part.length + by.length, 0) > MAX_LENGTH
    ? notModelled()
    : parts.join(by)
}

function format(
  text: string,
  args: readonly (Value | undefined)[],
  site: Call,
  keywords: ReadonlyMap<string, Value>,
): string {
  let next = 0
  return text.replace(/\{\{|\}\}|\{(\w*)([^{}]*)\}/g, (whole, name: string | undefined, spec: string) => {
    if (name === undefined) return whole.charAt(0)
    const value = /^\d*$/.test(name) ? args[name ? Number(name) : next++] : keywords.get(name)
    return (
      (value === undefined || /^[.[]/.test(spec) ? undefined : formatValue(value, spec, site)) ??
      notModelled()
    )
  })
}

const anyOf = (value: Value | undefined): string[] =>
  (isSequence(value) ? value.items.map(force) : [value]).map(asText)

function partition(text: string, by: Value | undefined, site: Call, fromRight: boolean): Slot {
  const [head = '', tail] = split(text, [asText(by), 1n], fromRight)
  return tupleOf(
    tail !== undefined ? [head, asText(by), tail] : fromRight ? ['', '', head] : [head, '', ''],
    site,
  )
}

const from = (text: string, start: Value | undefined): string =>
  start === undefined ? text : text.slice(asIndex(start))
const same = (text: string): string => text

type Method = (
  text: string,
  args: readonly (Value | undefined)[],
  site: Call,
  keywords: ReadonlyMap<string, Value>,
) => Slot

export const STRING_METHODS: ReadonlyMap<string, Method> = new Map(
  Object.entries({
    lower: (text) => text.toLowerCase(),
    casefold: (text) => text.toLowerCase(),
    upper: (text) => text.toUpperCase(),
    title,
    capitalize,
    encode: same,
    decode: same,
    strip: (text, [chars]) => strip(text, chars, true, true),
    lstrip: (text, [chars]) => strip(text, chars, true, false),
    rstrip: (text, [chars]) => strip(text, chars, false, true),
    split: (text, [by, limit], site, named) =>
      listOf(split(text, [by ?? named.get('sep'), limit ?? named.get('maxsplit')]), site),
    rsplit: (text, [by, limit], site, named) =>
      listOf(split(text, [by ?? named.get('sep'), limit ?? named.get('maxsplit')], true), site),
    splitlines: (text, [keep], site) =>
      keep ? notModelled() : listOf(text ? text.replace(/\n$/, '').split('\n') : [], site),
    partition: (text, [by], site) => partition(text, by, site, false),
    rpartition: (text, [by], site) => partition(text, by, site, true),
    join: (text, [parts], site) => join(asItems(parts, site).map(asText), text),
    replace: (text, [old, fresh, count]) => join(split(text, [asText(old), count]), asText(fresh)),
    format,
    startswith: (text, [start, offset, end]) =>
      end ? notModelled() : anyOf(start).some((each) => from(text, offset).startsWith(each)),
    endswith: (text, [end, offset]) =>
      offset ? notModelled() : anyOf(end).some((each) => text.endsWith(each)),
    removeprefix: (text, [start]) =>
      text.startsWith(asText(start)) ? text.slice(asText(start).length) : text,
    removesuffix: (text, [end]) =>
      text.endsWith(asText(end)) ? text.slice(0, text.length - asText(end).length) : text,
    find: (text, [part, start, end]) =>
      end ? notModelled() : BigInt(text.indexOf(asText(part), start ? asIndex(start) : 0)),
    rfind: (text, [part, start]) => (start ? notModelled() : BigInt(text.lastIndexOf(asText(part)))),
    index: (text, [part, start]) =>
      start || !text.includes(asText(part)) ? notModelled() : BigInt(text.indexOf(asText(part))),
    count: (text, [part, start]) => (start ? notModelled() : BigInt(split(text, [part]).length - 1)),
    zfill: (text, [width]) =>
      /^[+-]/.test(text) || asIndex(width) > MAX_LENGTH ? notModelled() : text.padStart(asIndex(width), '0'),
    isupper: isUpper,
    islower: (text) => CASED.test(text) && text === text.toLowerCase(),
    isdigit: (text) => /^\p{Nd}+$/u.test(text),
    isdecimal: (text) => /^\p{Nd}+$/u.test(text),
    isnumeric: (text) => /^\p{N}+$/u.test(text),
    isalpha: (text) => /^\p{L}+$/u.test(text),
    isalnum: (text) => /^[\p{L}\p{N}]+$/u.test(text),
    isspace: (text) => /^\s+$/.test(text),
    isidentifier: (text) => /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(text),
  } satisfies Record<string, Method>),
)
