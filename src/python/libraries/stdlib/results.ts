/** What the built-ins and the standard library give in a request, where their arguments are seldom known. */

import { BOOLEAN, INTEGER, STRING } from '../../../model/build.js'
import type { RequestRules } from '../../declare/library.js'
import { anyDict, anySequence } from '../../infer/annotations.js'
import { giveAway, mayChange } from '../../infer/calls.js'
import { firstArgument, itemsAt } from '../../interpret/builtins/pure.js'
import { call, withArgs } from '../../interpret/calls.js'
import { NAMESPACE } from '../../interpret/escapes.js'
import { listOf, sequenceOf, tupleOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import { all } from '../../interpret/natives.js'
import { BEFORE_REQUEST } from '../../interpret/requests.js'
import { resultsByClass, scalarClassOf } from '../../interpret/scalars.js'
import { force } from '../../interpret/terms.js'
import { choice, many, optionsOf, present, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Slot,
  argument,
  argumentsOf,
  is,
  isAbsent,
  isPrimitive,
} from '../../interpret/values.js'

const [DATE_TIME, DATE, TIME, SPAN, PATH] = [
  'datetime.datetime',
  'datetime.date',
  'datetime.time',
  'datetime.timedelta',
  'pathlib.Path',
]

const RESULTS: Record<string, string> = {
  ...all('builtins', 'str repr format chr hex oct bin ascii', '() str'),
  ...all('builtins', 'int len ord hash id', '() int'),
  ...all('builtins', 'hasattr callable issubclass', '() bool'),
  'builtins.float': '() float',
  ...all(
    'builtins.str',
    `upper lower title capitalize casefold swapcase strip lstrip rstrip replace format format_map join zfill center
    ljust rjust removeprefix removesuffix translate expandtabs`,
    '() str',
  ),
  ...all('builtins.str', 'split rsplit splitlines partition rpartition', '() list[str]'),
  ...all('builtins.str', 'find rfind index rindex count', '() int'),
  ...all(
    'builtins.str',
    'startswith endswith isdigit isalpha isalnum isspace isupper islower isnumeric isdecimal isascii isidentifier',
    '() bool',
  ),
  'builtins.str.encode': '() bytes',
  ...all('builtins.bytes', 'decode hex', '() str'),
  'builtins.float.is_integer': '() bool',
  // Whatever has a method of these names gives the same.
  ...all('*', 'isoformat strftime hexdigest lower upper strip as_posix to_eng_string', '() str'),
  ...all('*', 'total_seconds timestamp', '() float'),
  ...all('*', 'startswith endswith', '() bool'),

  ...all(
    DATE_TIME,
    'now utcnow today fromtimestamp utcfromtimestamp fromisoformat strptime combine replace astimezone',
    `() ${DATE_TIME}`,
  ),
  ...all(DATE, 'today fromtimestamp fromisoformat fromordinal replace', `() ${DATE}`),
  ...all(DATE_TIME, 'year month day hour minute second microsecond', 'int'),
  ...all(DATE, 'year month day', 'int'),
  ...all(TIME, 'hour minute second microsecond', 'int'),
  ...all(SPAN, 'days seconds microseconds', 'int'),
  ...Object.assign(
    {},
    ...[DATE_TIME, DATE, TIME].map((cls) => all(cls, 'isoformat strftime ctime', '() str')),
  ),
  ...Object.assign({}, ...[DATE_TIME, DATE].map((cls) => all(cls, 'weekday isoweekday toordinal', '() int'))),
  [`${DATE_TIME}.date`]: `() ${DATE}`,
  [`${DATE_TIME}.time`]: `() ${TIME}`,
  [`${DATE_TIME}.timestamp`]: '() float',
  [`${SPAN}.total_seconds`]: '() float',
  ...all('time', 'time monotonic perf_counter', '() float'),
  ...all('time', 'time_ns monotonic_ns', '() int'),
  'time.strftime': '() str',

  ...all('uuid', 'uuid1 uuid3 uuid4 uuid5 uuid7', '() uuid.UUID'),
  'uuid.UUID.hex': 'str',
  'uuid.UUID.int': 'int',
  ...all('decimal.Decimal', 'quantize normalize', '() decimal.Decimal'),
  'decimal.Decimal.to_eng_string': '() str',
  ...all('pathlib', 'Path PurePath', `() ${PATH}`),
  ...all(PATH, 'name stem suffix', 'str'),
  [`${PATH}.parent`]: PATH,
  ...all(
    PATH,
    'resolve absolute expanduser joinpath with_suffix with_name relative_to cwd home',
    `() ${PATH}`,
  ),
  ...all(PATH, 'read_text as_posix as_uri', '() str'),
  ...all(PATH, 'exists is_file is_dir', '() bool'),
  ...all(PATH, 'iterdir glob rglob', `() iterator[${PATH}]`),
  ...all('os.path', 'join basename dirname abspath normpath realpath relpath expanduser', '() str'),
  ...all('os.path', 'exists isfile isdir', '() bool'),
  ...all('os', 'getpid path.getsize', '() int'),
  'os.getcwd': '() str',
  'os.listdir': '() list[str]',
  'sys.version': 'str',
  ...all('math', 'floor ceil trunc', '() int'),
  ...all('math', 'sqrt log log2 log10 exp pow fsum', '() float'),
  ...all('random', 'random uniform', '() float'),
  ...all('random', 'randint randrange', '() int'),
  ...all('base64', 'b64encode b64decode urlsafe_b64encode urlsafe_b64decode', '() bytes'),
  ...all('re', 'sub escape', '() str'),
  ...all('re', 'match search fullmatch compile findall split', '() Any'),
  ...all('urllib.parse', 'quote unquote quote_plus urlencode urljoin', '() str'),
  ...all('json', 'dumps', '() str'),
  ...all('traceback', 'format_exc', '() str'),
  'socket.gethostname': '() str',
}

const oneOf = (items: readonly Slot[], site: Call): Slot =>
  items.length > 0 ? choice(items.map(present), unknown(site)) : unknown(site)
const anyNumberOf = (item: Slot, site: Call): Slot =>
  sequenceOf('iterator', [many(item, unknown(site))], site)
const fallbackOf = (given: Slot | undefined): Slot[] => (given === undefined ? [] : [given])

/** Lists of a known length stay so, since a loop over them may set one key after another. */
const unlessFixed =
  (make: (site: Call) => Slot) =>
  (site: Call, usual: () => Slot): Slot =>
    site.args.some((_, index) => itemsAt(site, index).some(isAbsent)) ? make(site) : usual()

const extreme = (site: Call): Slot =>
  oneOf(
    [...(site.args.length > 1 ? site.args : itemsAt(site)), ...fallbackOf(site.keywords.get('default'))],
    site,
  )

const sameNumber = (site: Call): Slot =>
  oneOf(resultsByClass('+', force(site.args[0] ?? null), 0n, site), site)

function asBoolean(site: Call, usual: () => Slot): Slot {
  const truth = force(usual())
  return typeof truth === 'boolean' ? truth : typed(site, BOOLEAN)
}

const callNow = (site: Call): Slot => call(site.args[0] ?? null, withArgs(site, site.args.slice(1)))
const anything = (site: Call): Slot => (giveAway(site), unknown(site))

const CALLS: Record<string, (site: Call, usual: () => Slot) => Slot> = {
  ...all('builtins', 'any all isinstance', asBoolean),
  ...all('builtins', 'min max', extreme),
  'builtins.abs': sameNumber,
  'builtins.round': (site) =>
    (force(argument(site, 1, 'ndigits')) ?? null) === null ? typed(site, INTEGER) : sameNumber(site),
  'builtins.sum'(site) {
    const start = force(argument(site, 1, 'start') ?? 0n)
    const items = itemsAt(site).map((item) => force(present(item)))
    if (scalarClassOf(start) === undefined) return unknown(site)
    return oneOf(
      [start, ...items].flatMap((item) => resultsByClass('+', start, item, site)),
      site,
    )
  },
  'builtins.next': (site) => oneOf([...itemsAt(site), ...fallbackOf(site.args[1])], site),
  'builtins.range': (site, usual) =>
    site.args.every((each) => typeof force(each) === 'bigint' && Math.abs(Number(force(each))) <= 8)
      ? usual()
      : anyNumberOf(typed(site, INTEGER), site),
  'builtins.enumerate': (site, usual) =>
    itemsAt(site).some(isAbsent)
      ? anyNumberOf(tupleOf([typed(site, INTEGER), oneOf(itemsAt(site), site)], site), site)
      : usual(),
  'builtins.zip': unlessFixed((site) =>
    anyNumberOf(
      tupleOf(
        site.args.map((_, index) => oneOf(itemsAt(site, index), site)),
        site,
      ),
      site,
    ),
  ),
  'builtins.map': (site, usual) => (site.args.length > 2 ? anyNumberOf(anything(site), site) : usual()),
  'builtins.getattr'(site, usual) {
    const found = usual()
    // An object of a subclass, or one that code has changed, may have the attribute or not.
    const isSure = optionsOf(site.args[0] ?? null).every(isPrimitive) || !site.args[2]
    return isSure ? found : oneOf([found, ...fallbackOf(site.args[2])], site)
  },
  'builtins.locals': (site) => (
    site.scope.home.variables?.forEach(({ slot }) => giveAway(withArgs(site, [slot ?? null]))),
    unknown(site)
  ),
  // The result is an object of a library, which is not looked into for what a call of it may change.
  'functools.partial': (site, usual) =>
    argumentsOf(site).some((each) => mayChange(each, site)) ? anything(site) : usual(),
  // With a limit, each item that is added may push another out.
  'collections.deque': (site, usual) =>
    argument(site, 1, 'maxlen')
      ? Object.assign(
          listOf(
            itemsAt(site).map((item) => many(item, unknown(site))),
            site,
          ),
          { born: BEFORE_REQUEST },
        )
      : usual(),
  'collections.Counter': (site) => anyDict(unknown(site), typed(site, INTEGER), site),
  'itertools.islice': (site) => anyNumberOf(oneOf(itemsAt(site), site), site),
  'itertools.chain.from_iterable': (site) =>
    anyNumberOf(
      oneOf(
        itemsAt(site).flatMap((each) => itemsOf(present(each), site)),
        site,
      ),
      site,
    ),
  'random.choice': (site) => oneOf(itemsAt(site), site),
  'random.sample': (site) => anySequence('list', oneOf(itemsAt(site), site), site),
  ...all('os', 'getenv environ.get', (site: Call) =>
    oneOf([typed(site, STRING), argument(site, 1, 'default') ?? null], site),
  ),
  'asyncio.to_thread': callNow,
  ...all('asyncio', 'wait_for shield create_task ensure_future', firstArgument),
  'asyncio.gather': (site) =>
    site.open || site.keywords.size > 0
      ? anySequence('list', unknown(site), site)
      : listOf([...site.args], site),
  ...all('functools', 'reduce', anything),
  ...all('itertools', 'count repeat product', (site: Call) => unknown(site)),
  ...all('random', 'shuffle', anything),
  ...all('heapq', 'heappush heappop heapify heappushpop heapreplace', anything),
  ...all('bisect', 'insort insort_left insort_right', anything),
  ...all('operator', 'setitem delitem iadd ior', anything),
}

export const STDLIB_REQUESTS: RequestRules = {
  results: RESULTS,
  mayChange: (value) => is(value, 'instance') && value.name === NAMESPACE,
  call: (callee, site, usual) =>
    is(callee, 'external') && Object.hasOwn(CALLS, callee.name)
      ? CALLS[callee.name]?.(site, usual)
      : undefined,
}
