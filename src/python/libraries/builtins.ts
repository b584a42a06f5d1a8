import { BOOLEAN, FLOAT, INTEGER, NULL, STRING, UNKNOWN, formatted } from '../../model/build.js'
import { unsupported } from '../declare/convert.js'
import { type Library, all, each } from '../declare/library.js'
import { UNBOUND_STRING_METHODS } from '../evaluate/methods.js'
import { compare } from '../evaluate/operators.js'
import {
  type Callable,
  MAX_SIZE,
  type Value,
  asIndex,
  asItems,
  isTruthy,
  show,
  take,
  unknowable,
  unwrap,
} from '../evaluate/values.js'
import { dictOf, listOf, setOf, tupleOf } from './containers.js'

function toInteger(value: Value): bigint {
  if (typeof value === 'string') return /^\s*[+-]?\d{1,300}\s*$/.test(value) ? BigInt(value) : unknowable()
  if (typeof value === 'number') return Number.isFinite(value) ? BigInt(Math.trunc(value)) : unknowable()
  return typeof value === 'bigint' || typeof value === 'boolean' ? BigInt(value) : unknowable()
}

function range(args: readonly Value[]): Value {
  const [from = 0, to = 0, step = 1] = (args.length === 1 ? [0n, ...args] : args).map(asIndex)
  const length = Math.max(Math.ceil((to - from) / step), 0)
  return length <= MAX_SIZE ? Array.from({ length }, (_, index) => BigInt(from + index * step)) : unknowable()
}

const call = (fn: Value | undefined, value: Value): Value =>
  typeof fn === 'function' ? fn([value], new Map()) : unknowable()
const pairs = (value: Value): [Value, Value][] =>
  value instanceof Map
    ? [...value]
    : asItems(value).map((pair) => [asItems(pair)[0] ?? null, asItems(pair)[1] ?? null])
const copy: Callable = ([items = []]) => [...asItems(items)]
const distinct: Callable = ([items = []]) => [...new Set(asItems(items))]

const CLASSES: Readonly<Record<string, readonly string[]>> = {
  string: ['str'],
  bigint: ['int'],
  boolean: ['bool', 'int'],
  number: ['float'],
}

/** Only of scalars, since values do not keep a list apart from a tuple. */
function isOfClass(value: Value | undefined, cls: Value | undefined): boolean {
  const name = Object.keys(FUNCTIONS).find((each) => FUNCTIONS[each] === cls) ?? unknowable()
  return (CLASSES[typeof value] ?? unknowable()).includes(name)
}

const FUNCTIONS: Record<string, Callable> = {
  str: ([value = '']) => show(value),
  int: ([value = 0n, base]) => (base === undefined ? toInteger(unwrap(value)) : unknowable()),
  float: ([value = 0]) =>
    typeof value === 'number' || typeof value === 'bigint' ? Number(value) : unknowable(),
  bool: ([value = false]) => isTruthy(value),
  len: ([items]) => BigInt(asItems(items).length),
  list: copy,
  // An iterator is the list of what is left of it.
  iter: copy,
  next: ([items, otherwise]) => take(items, 0) ?? otherwise ?? unknowable(),
  tuple: ([items = []]) => asItems(items),
  set: distinct,
  frozenset: distinct,
  dict: ([items = []], keywords) => new Map([...pairs(items), ...keywords]),
  sorted: ([items], keywords) =>
    keywords.size > 0 ? unknowable() : asItems(items).toSorted((a, b) => compare(a, b)),
  reversed: ([items]) => asItems(items).toReversed(),
  range,
  enumerate: ([items, first], keywords) =>
    asItems(items).map((item, index) => [
      BigInt(index + asIndex(first ?? keywords.get('start') ?? 0n)),
      item,
    ]),
  map: ([fn, items, more]) => (more ? unknowable() : asItems(items).map((item) => call(fn, item))),
  filter: ([fn, items]) => asItems(items).filter((item) => isTruthy(fn === null ? item : call(fn, item))),
  any: ([items]) => asItems(items).some(isTruthy),
  all: ([items]) => asItems(items).every(isTruthy),
  isinstance: ([value, classes]) => [classes].flat().some((cls) => isOfClass(value, cls)),
}

export const builtins: Library = {
  packages: ['builtins'],
  names: each(
    'builtins',
    `classmethod staticmethod property super getattr zip min max round repr memoryview slice Ellipsis
    BaseException Exception ArithmeticError AssertionError AttributeError ConnectionError ImportError IndexError
    KeyError LookupError NotImplementedError OSError PermissionError RuntimeError TimeoutError TypeError ValueError
    FileNotFoundError IOError EnvironmentError KeyboardInterrupt StopIteration SyntaxError SystemExit
    Warning UserWarning DeprecationWarning FutureWarning RuntimeWarning ExceptionGroup`,
  ),
  types: {
    'builtins.str': STRING,
    'builtins.int': INTEGER,
    'builtins.bool': BOOLEAN,
    'builtins.object': UNKNOWN,
    'builtins.list': listOf,
    'builtins.dict': dictOf,
    'builtins.tuple': tupleOf,
    ...all('builtins', 'float complex', FLOAT),
    ...all('builtins', 'bytes bytearray', formatted('binary')),
    ...all('builtins', 'set frozenset', setOf),
  },
  typeCalls: { 'builtins.type': (made) => (made.args[0]?.node.kind === 'none' ? NULL : unsupported(made)) },
  dicts: ['builtins.dict'],
  values: Object.fromEntries([
    ...Object.entries(FUNCTIONS).map(([name, fn]) => [`builtins.${name}`, fn]),
    ...UNBOUND_STRING_METHODS.map(([name, fn]) => [`builtins.str.${name}`, fn]),
  ]),
}
