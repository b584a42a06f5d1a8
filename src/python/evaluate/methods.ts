/** The methods of strings, lists and dicts that people use to build names. */

import { sized } from './operators.js'
import {
  type Callable,
  MAX_SIZE,
  type Value,
  asIndex,
  asItems,
  asText,
  show,
  take,
  unknowable,
} from './values.js'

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
    return limit === undefined ? text.split(/\s+/).filter(Boolean) : unknowable()
  }
  const by = asText(separator) || unknowable()
  const parts = text.split(by)
  const count = limit === undefined ? -1 : asIndex(limit)
  if (count < 0 || count >= parts.length - 1) return parts
  const cut = fromRight ? parts.length - count : count
  return fromRight
    ? [parts.slice(0, cut).join(by), ...parts.slice(cut)]
    : [...parts.slice(0, cut), parts.slice(cut).join(by)]
}

function join(parts: readonly string[], by: string): string {
  return parts.reduce((size, part) => size + part.length + by.length, 0) > MAX_SIZE
    ? unknowable()
    : parts.join(by)
}

function format(text: string, args: readonly Value[], keywords: ReadonlyMap<string, Value>): string {
  let next = 0
  return text.replace(/\{\{|\}\}|\{([^{}]*)\}/g, (whole, name: string | undefined) => {
    if (name === undefined) return whole.charAt(0)
    const value = /^\d*$/.test(name) ? args[name ? Number(name) : next++] : keywords.get(name)
    return value === undefined ? unknowable() : show(value)
  })
}

const anyOf = (value: Value | undefined): string[] => (Array.isArray(value) ? value : [value]).map(asText)

type Method = (text: string, args: readonly Value[], keywords: ReadonlyMap<string, Value>) => Value

const STRING_METHODS = new Map<string, Method>(
  Object.entries({
    lower: (text) => text.toLowerCase(),
    casefold: (text) => text.toLowerCase(),
    upper: (text) => text.toUpperCase(),
    title,
    capitalize,
    strip: (text, [chars]) => strip(text, chars, true, true),
    lstrip: (text, [chars]) => strip(text, chars, true, false),
    rstrip: (text, [chars]) => strip(text, chars, false, true),
    split: (text, [by, limit], named) =>
      split(text, [by ?? named.get('sep'), limit ?? named.get('maxsplit')]),
    rsplit: (text, [by, limit], named) =>
      split(text, [by ?? named.get('sep'), limit ?? named.get('maxsplit')], true),
    partition: (text, [by]) => {
      const [head = '', tail] = split(text, [asText(by), 1n])
      return tail === undefined ? [head, '', ''] : [head, asText(by), tail]
    },
    join: (text, [parts]) => join(asItems(parts).map(asText), text),
    replace: (text, [old, fresh, count]) => join(split(text, [asText(old), count]), asText(fresh)),
    format: (text, args, keywords) => sized(format(text, args, keywords)),
    startswith: (text, [start, from]) =>
      from ? unknowable() : anyOf(start).some((each) => text.startsWith(each)),
    endswith: (text, [end, from]) => (from ? unknowable() : anyOf(end).some((each) => text.endsWith(each))),
    removeprefix: (text, [start]) =>
      text.startsWith(asText(start)) ? text.slice(asText(start).length) : text,
    removesuffix: (text, [end]) =>
      text.endsWith(asText(end)) ? text.slice(0, text.length - asText(end).length) : text,
    isupper: isUpper,
    islower: (text) => CASED.test(text) && text === text.toLowerCase(),
    isdigit: (text) => /^\p{Nd}+$/u.test(text),
    isalpha: (text) => /^\p{L}+$/u.test(text),
    isalnum: (text) => /^[\p{L}\p{N}]+$/u.test(text),
  } satisfies Record<string, Method>),
)

export function methodOf(owner: Value, name: string): Callable {
  if (typeof owner === 'string') {
    const method = STRING_METHODS.get(name) ?? unknowable()
    return (args, keywords) => method(owner, args, keywords)
  }
  if (Array.isArray(owner) && name === 'pop')
    return ([index = -1n]) => take(owner, asIndex(index)) ?? unknowable()
  if (!(owner instanceof Map)) unknowable()
  if (name === 'get')
    return ([key = null, otherwise = null]) => (owner.has(key) ? (owner.get(key) ?? null) : otherwise)
  if (name === 'keys') return () => [...owner.keys()]
  if (name === 'values') return () => [...owner.values()]
  return name === 'items' ? () => [...owner] : unknowable()
}

/** `str.upper`, which takes the string as its first argument. */
export const UNBOUND_STRING_METHODS: [string, Callable][] = [...STRING_METHODS].map(([name, method]) => [
  name,
  ([text, ...args], keywords) => method(asText(text), args, keywords),
])
