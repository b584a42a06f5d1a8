/** Python's built-in functions. */

import { BOOLEAN, FLOAT, INTEGER, STRING, membersOf } from '../../../model/build.js'
import { getAttribute, setAttribute, specialMethod } from '../attributes.js'
import { call, invoke, withArgs } from '../calls.js'
import { classFrom } from '../class-hooks.js'
import { decide, either } from '../conditions.js'
import { fail } from '../errors.js'
import { dictOf, iteratorOf, listOf, sequenceOf, tupleOf, willChange } from '../heap.js'
import { itemsOf, mapItems, withItem } from '../iteration.js'
import { type NativeLibrary, all, each, within } from '../natives.js'
import { operate } from '../operators.js'
import { programOf } from '../program.js'
import { traceOf } from '../tasks.js'
import { force } from '../terms.js'
import { formatValue, repr, str } from '../text.js'
import { classOfValue, compare, everyOf, isInstance, isSubclass, someOf, truthOf } from '../truth.js'
import { choice, derived, doubtOf, lifted, perhaps, present, spread, unknown } from '../unknown.js'
import {
  type Call,
  type Native,
  type Sequence,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  isSequence,
  moduleValue,
  unwrap,
} from '../values.js'
import { sorted, update } from './methods.js'
import { byName, getattr, hasattr, inRole, namesOf, superOf } from './objects.js'
import { asIndex, asItems, asText, itemsAt, notModelled, pure } from './pure.js'

const MAX_RANGE = 200_000

/** Of an unknown array, a copy is an array of the same type. */
function keepingType(make: Native['call']): Native['call'] {
  return (site) => {
    const value = force(site.args[0])
    const type =
      is(value, 'unknown') && value.type ? membersOf(value.type).filter(({ kind }) => kind !== 'null') : []
    return is(value, 'unknown') && type.length === 1 && type[0]?.kind === 'array'
      ? derived(value, { type: type[0] })
      : make(site)
  }
}

const collect =
  (kind: Sequence['kind']): Native['call'] =>
  (site) =>
    sequenceOf(kind, itemsAt(site), site)

function toInteger(value: Value): bigint {
  if (typeof value === 'string') return /^\s*[+-]?\d{1,300}\s*$/.test(value) ? BigInt(value) : notModelled()
  if (typeof value === 'number') return Number.isFinite(value) ? BigInt(Math.trunc(value)) : notModelled()
  return typeof value === 'bigint' || typeof value === 'boolean' ? BigInt(value) : notModelled()
}

function toFloat(value: Value): number {
  if (typeof value !== 'string') return typeof value === 'object' ? notModelled() : Number(value)
  const number = Number(value.replace(/inf(inity)?/i, 'Infinity'))
  return value.trim() === '' || (Number.isNaN(number) && value !== 'nan') ? notModelled() : number
}

function zip(lists: readonly (readonly Slot[])[], site: Call): Slot[] {
  const rows: Slot[] = []
  for (let index = 0; lists.length > 0 && lists.every((list) => index < list.length); index++) {
    const row = lists.map((list) => list[index] ?? null)
    const gap = row.find(isAbsent)
    if (gap) return [...rows, { ...gap, options: undefined }]
    rows.push(tupleOf(row, site))
  }
  return rows
}

function enumerate(site: Call): Slot {
  let index = force(argument(site, 1, 'start') ?? 0n)
  const rows = itemsAt(site).map((item) => {
    const [row] = mapItems([item], (each) => tupleOf([index, each], site))
    index = isAbsent(item) ? derived(item) : force(operate('+', index, 1n, site))
    return row ?? null
  })
  return iteratorOf(rows, site)
}

const extreme = (sign: number): Native['call'] =>
  pure((args, site, keywords) => {
    const key = keywords.get('key')
    const keyOf = (item: Slot): Slot => (key === undefined ? item : invoke(key, [item], site))
    const items = args.length === 1 ? asItems(args[0], site) : args.map((item) => item ?? null)
    if (items.length === 0) return keywords.has('default') ? (keywords.get('default') ?? null) : notModelled()
    return items.reduce((best, item) =>
      sign * (compare(keyOf(item), keyOf(best)) ?? notModelled()) > 0 ? item : best,
    )
  })

function next(site: Call): Slot {
  const [source, otherwise] = [force(site.args[0] ?? null), site.args[1]]
  const method = is(source, 'instance') ? specialMethod(source, '__next__', site) : undefined
  if (method !== undefined) return invoke(method, [], site)
  if (!is(source, 'iterator')) return derived(doubtOf(source, site) ?? unknown(site))
  const sure = source.items.findIndex((item) => !isAbsent(item))
  const [head] = source.items
  if (isAbsent(head))
    return choice(
      [
        ...source.items.slice(0, sure < 0 ? undefined : sure + 1).map(present),
        ...(sure < 0 && otherwise ? [otherwise] : []),
      ],
      head,
    )
  if (head === undefined) return otherwise ?? fail('StopIteration', site)
  willChange(source, site)
  source.items = source.items.slice(1)
  return head
}

function round(site: Call): Slot {
  const value = force(site.args[0] ?? null)
  return typeof value === 'bigint' ? value : derived(doubtOf(value, site) ?? unknown(site))
}

const relation =
  (test: typeof isInstance): Native['call'] =>
  (site) => {
    const [subject = null, base = null] = site.args
    const ask = (value: Value): Slot => {
      if (is(value, 'unknown')) return spread(value, ask)
      const truth = test(value, base, site)
      return typeof truth === 'boolean' ? truth : derived(truth)
    }
    return ask(force(subject))
  }

const FUNCTIONS: Record<string, Native['call']> = {
  str: pure(([value = ''], site) => str(value, site) ?? notModelled(), STRING),
  repr: pure(([value = null], site) => repr(value, site) ?? notModelled(), STRING),
  format: pure(
    ([value = null, spec = ''], site) =>
      formatValue(value, spec ? `:${asText(spec)}` : '', site) ?? notModelled(),
    STRING,
  ),
  int: pure(([value = 0n, base]) => (base === undefined ? toInteger(unwrap(value)) : notModelled()), INTEGER),
  float: pure(([value = 0]) => toFloat(unwrap(value)), FLOAT),
  bool(site) {
    const truth = decide(site.args[0] ?? false, site)
    const result = typeof truth === 'boolean' ? truth : either(truth, true, false)
    return is(result, 'unknown') ? { ...result, type: BOOLEAN } : result
  },
  len: pure(([value], site) => {
    const method = is(value, 'instance') ? specialMethod(value, '__len__', site) : undefined
    return method === undefined ? BigInt(asItems(value, site).length) : invoke(method, [], site)
  }, INTEGER),
  abs: pure(([value]) =>
    typeof value === 'bigint' ? (value < 0 ? -value : value) : Math.abs(toFloat(value ?? null)),
  ),
  chr: pure(([code]) => String.fromCodePoint(Math.min(Math.max(asIndex(code), 0), 0x10ffff)), STRING),
  ord: pure(([text]) => BigInt(asText(text).codePointAt(0) ?? notModelled())),
  round,
  list: keepingType(collect('list')),
  tuple: collect('tuple'),
  set: collect('set'),
  frozenset: collect('set'),
  iter: (site) => (is(force(site.args[0]), 'iterator') ? (site.args[0] ?? null) : collect('iterator')(site)),
  next,
  dict(site) {
    const dict = dictOf(site)
    update(dict, site)
    return dict
  },
  'dict.fromkeys': pure(([keys, value = null], site) =>
    dictOf(
      site,
      asItems(keys, site).map((key) => [force(key), value]),
    ),
  ),
  sorted: keepingType((site) => listOf(sorted(itemsAt(site), site), site)),
  reversed: (site) => iteratorOf(itemsAt(site).toReversed(), site),
  range: pure((args, site) => {
    const [from = 0, to = 0, step = 1] = (args.length === 1 ? [0n, ...args] : args).map(asIndex)
    const length = Math.max(Math.ceil((to - from) / step), 0)
    return length <= MAX_RANGE
      ? tupleOf(
          Array.from({ length }, (_, index) => BigInt(from + index * step)),
          site,
        )
      : notModelled(unknown(site, 'budget'))
  }),
  enumerate,
  zip: (site) =>
    iteratorOf(
      zip(
        site.args.map((each) => itemsOf(each, site)),
        site,
      ),
      site,
    ),
  map(site) {
    const [fn = null, ...lists] = site.args
    const rows =
      lists.length === 1
        ? mapItems(itemsAt(site, 1), (item) => tupleOf([item], site))
        : zip(
            lists.map((each) => itemsOf(each, site)),
            site,
          )
    return iteratorOf(
      mapItems(rows, (row) => invoke(fn, itemsOf(row, site), site)),
      site,
    )
  },
  filter(site) {
    const fn = force(site.args[0] ?? null)
    const kept = itemsAt(site, 1).flatMap((item) => {
      const truth = decide(
        fn === null ? present(item) : withItem(item, (each) => invoke(fn, [each], site)),
        site,
      )
      return truth === true ? [item] : truth ? [perhaps(item, truth.cause, truth.likely)] : []
    })
    return iteratorOf(kept, site)
  },
  any: (site) =>
    someOf(itemsAt(site), (item) =>
      isAbsent(item) && truthOf(present(item), site) !== false ? derived(item) : truthOf(present(item), site),
    ),
  all: (site) =>
    everyOf(itemsAt(site), (item) =>
      isAbsent(item) && truthOf(present(item), site) !== true ? derived(item) : truthOf(present(item), site),
    ),
  sum: pure(([items, start = 0n], site) =>
    asItems(items, site).reduce((sum, item) => operate('+', force(sum), force(item), site), start),
  ),
  min: extreme(-1),
  max: extreme(1),
  isinstance: relation(isInstance),
  issubclass: relation(isSubclass),
  callable: (site) =>
    lifted([force(site.args[0] ?? null)], site, ([value = null]) =>
      is(value, 'instance')
        ? specialMethod(value, '__call__', site) !== undefined
        : typeof value === 'object' &&
          value !== null &&
          !isSequence(value) &&
          !/^(dict|module|union)$/.test(value.kind),
    ),
  type: (site) =>
    site.args.length >= 3
      ? classFrom(site, site.args)
      : lifted([force(site.args[0] ?? null)], site, ([value = null]) => classOfValue(value, site)),
  getattr,
  hasattr,
  setattr: (site) =>
    byName(site, (object, name) => (setAttribute(object, name, site.args[2] ?? null, site), null), true),
  delattr: (site) => byName(site, (object, name) => (setAttribute(object, name, undefined, site), null)),
  vars: (site) => (site.args[0] ? getAttribute(force(site.args[0]), '__dict__', site) : unknown(site)),
  dir: pure(([value = null], site) => listOf(namesOf(value, site) ?? notModelled(), site)),
  globals: ({ scope }) => moduleValue(scope.module),
  id: pure(([value]) =>
    typeof value === 'object' && value !== null && 'born' in value ? BigInt(value.born) : notModelled(),
  ),
  super: superOf,
  property: inRole('property'),
  classmethod: inRole('classmethod'),
  staticmethod: inRole('staticmethod'),
  print: () => null,
  eval: (site) => call(unknown(site), withArgs(site, site.args)),
  locals: (site) => unknown(site),
  exec(site) {
    if (programOf(site).finder.isOwn(site.scope.module.file)) traceOf(site).gaps.push(unknown(site))
    return call(unknown(site), withArgs(site, site.args))
  },
}

const ERRORS = `BaseException Exception ArithmeticError AssertionError AttributeError ConnectionError ImportError IndexError
  KeyError LookupError NotImplementedError OSError PermissionError RuntimeError TimeoutError TypeError ValueError
  FileNotFoundError IOError EnvironmentError KeyboardInterrupt StopIteration StopAsyncIteration SyntaxError SystemExit
  ModuleNotFoundError NameError ZeroDivisionError OverflowError RecursionError UnicodeDecodeError UnicodeError EOFError
  Warning UserWarning DeprecationWarning FutureWarning RuntimeWarning ExceptionGroup`

const SIZED = each('typing', 'Iterable Collection Sized Container')

export const BUILTINS: NativeLibrary = {
  packages: ['builtins'],
  names: each(
    'builtins',
    `object bytes bytearray complex memoryview slice Ellipsis NotImplemented ${ERRORS}`,
  ),
  functions: {
    ...within('builtins', FUNCTIONS),
    ...all('builtins', 'open input hash hex oct bin pow divmod compile ascii', (site: Call) =>
      unknown(site, 'library'),
    ),
  },
  ancestors: {
    'builtins.bool': ['builtins.int'],
    'builtins.dict': [...SIZED, ...each('typing', 'Mapping MutableMapping Dict')],
    'builtins.list': [...SIZED, ...each('typing', 'Sequence MutableSequence List')],
    ...all('builtins', 'tuple str bytes', [...SIZED, 'typing.Sequence']),
    'builtins.set': [...SIZED, 'builtins.frozenset', ...each('typing', 'Set MutableSet AbstractSet')],
    'typing.Iterator': ['typing.Iterable'],
    ...all('types', 'FunctionType MethodType', ['typing.Callable']),
    ...all('builtins', 'KeyError IndexError', ['builtins.LookupError']),
    'builtins.ModuleNotFoundError': ['builtins.ImportError'],
    'builtins.NotImplementedError': ['builtins.RuntimeError'],
    'builtins.FileNotFoundError': ['builtins.OSError'],
  },
}
