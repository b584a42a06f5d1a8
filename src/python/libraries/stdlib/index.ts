/** The standard library's data types, and the names of its other modules. */

import { FLOAT, INTEGER, NULL, STRING, formatted, union } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import type { Context, Library } from '../../declare/library.js'
import { all, each } from '../../interpret/natives.js'
import { counterType, dictType, listType } from '../containers.js'
import { HELPERS, HELPER_BEHAVIOURS } from './functions.js'
import { HTTP_VALUES, statusNamed } from './http.js'
import { INSPECT } from './inspect.js'
import { PATHS } from './paths.js'
import { STDLIB_REQUESTS } from './results.js'
import { SYSTEM } from './system.js'

/** Leaves out rarely used ones whose names a backend may well give its own modules, such as `profile`. */
const MODULES =
  `__future__ abc argparse array ast asyncio base64 bdb bisect collections concurrent configparser
  contextlib contextvars copy csv ctypes datetime dbm decimal difflib email fractions functools gettext glob gzip
  hashlib heapq hmac html http importlib inspect io ipaddress itertools json logging math mimetypes multiprocessing
  numbers operator optparse os pathlib pickle pprint queue random selectors shutil signal socket socketserver sqlite3
  ssl string struct subprocess sys tarfile tempfile textwrap threading time tkinter traceback types unittest urllib
  uuid warnings keyword pkgutil atexit codecs weakref wsgiref xml xmlrpc zipfile zlib zoneinfo`.split(/\s+/)

/** Sent as text, so that no digit is lost; accepted as a number too. */
export const numericText =
  (text: Type) =>
  (_: unknown, { view }: Pick<Context, 'view'>): Type =>
    view === 'output' ? text : union([FLOAT, text])

export const stdlib: Library = {
  packages: MODULES,
  canonical: (name) =>
    name === 'warnings.deprecated'
      ? 'typing.deprecated'
      : name.replace(/^collections\.abc\.(?=.)/, 'typing.'),
  names: [
    ...each('abc', 'ABC ABCMeta'),
    ...INSPECT.names,
    ...each('types', 'UnionType GenericAlias FunctionType'),
    'contextlib.suppress',
  ],
  decorators: [
    ...each('functools', 'lru_cache cache singledispatch'),
    ...each('contextlib', 'contextmanager asynccontextmanager'),
    'abc.abstractmethod',
  ],
  types: {
    'datetime.datetime': formatted('date-time'),
    'datetime.date': formatted('date'),
    'datetime.time': formatted('time'),
    'datetime.timedelta': formatted('duration'),
    'decimal.Decimal': numericText(formatted('decimal')),
    'fractions.Fraction': numericText(STRING),
    'uuid.UUID': formatted('uuid'),
    'ipaddress.IPv4Address': formatted('ipv4'),
    'ipaddress.IPv6Address': formatted('ipv6'),
    ...all('ipaddress', 'IPv4Network IPv6Network IPv4Interface IPv6Interface', STRING),
    ...all('pathlib', 'Path PurePath PosixPath PurePosixPath WindowsPath PureWindowsPath', STRING),
    'os.PathLike': STRING,
    'zoneinfo.ZoneInfo': STRING,
    'http.HTTPStatus': INTEGER,
    'http.HTTPMethod': STRING,
    'numbers.Integral': INTEGER,
    ...all('numbers', 'Number Real', FLOAT),
    'types.NoneType': NULL,
    'types.MappingProxyType': dictType,
    ...all('collections', 'OrderedDict defaultdict ChainMap UserDict', dictType),
    ...all('collections', 'deque UserList', listType),
    'collections.Counter': counterType,
  },
  functions: {
    ...HELPERS,
    ...INSPECT.functions,
    ...SYSTEM.functions,
    ...PATHS.functions,
    'http.HTTPStatus': statusNamed,
  },
  values: {
    ...INSPECT.values,
    ...SYSTEM.values,
    ...PATHS.values,
    ...HTTP_VALUES,
    'math.inf': () => Infinity,
    'math.nan': () => NaN,
  },
  requests: STDLIB_REQUESTS,
  behaviours: { ...HELPER_BEHAVIOURS, ...INSPECT.behaviours, ...SYSTEM.behaviours, ...PATHS.behaviours },
}
