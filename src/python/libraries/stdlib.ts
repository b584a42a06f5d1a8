/** The standard library's data types, and the names of its other modules. */

import { FLOAT, INTEGER, NULL, STRING, formatted, union } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { type Context, type Library, all } from '../declare/library.js'
import { capitalize } from '../evaluate/methods.js'
import { type Callable, type Value, asText, unknowable } from '../evaluate/values.js'
import type { Module } from '../resolve/symbols.js'
import { folderOf } from '../resolve/world.js'
import { counterOf, dictOf, listOf } from './containers.js'

/** Leaves out rarely used ones whose names a backend may well give its own modules, such as `profile`. */
const MODULES =
  `__future__ abc argparse array ast asyncio base64 bdb bisect collections concurrent configparser
  contextlib contextvars copy csv ctypes datetime dbm decimal difflib email fractions functools gettext glob gzip
  hashlib heapq hmac html http importlib inspect io ipaddress itertools json logging math mimetypes multiprocessing
  numbers operator optparse os pathlib pickle pprint queue random selectors shutil signal socket socketserver sqlite3
  ssl string struct subprocess sys tarfile tempfile textwrap threading time tkinter traceback types unittest urllib
  uuid warnings weakref wsgiref xml xmlrpc zipfile zlib zoneinfo`.split(/\s+/)

/** Sent as text, so that no digit is lost; accepted as a number too. */
export const numericText =
  (text: Type) =>
  (_: unknown, { view }: Pick<Context, 'view'>): Type =>
    view === 'output' ? text : union([FLOAT, text])

/** The version of the virtual environment or of `.python-version`, else the newest that is supported. */
function pythonVersion({ world, file }: Module): Value[] {
  const { sitePackages, pythonPath } = world.options
  const pinned = (folder: string): string | undefined =>
    /^3\.(\d+)/.exec(world.text(`${folder}/.python-version`) ?? '')?.[1]
  const installed = [...pythonPath, ...sitePackages]
    .map((folder) => /\/python3\.(\d+)t?\//.exec(folder)?.[1])
    .find(Boolean)
  const minor = installed ?? world.projectFolders(folderOf(file)).map(pinned).find(Boolean)
  return [3n, BigInt(minor ?? 14), 0n, 'final', 0n]
}

const capwords: Callable = ([text, by]) =>
  asText(text)
    .split(by ? asText(by) : /\s+/)
    .map(capitalize)
    .join(by ? asText(by) : ' ')

const partial: Callable =
  ([fn, ...first], preset) =>
  (args, keywords) =>
    typeof fn === 'function' ? fn([...first, ...args], new Map([...preset, ...keywords])) : unknowable()

const LOG_LEVELS = {
  'logging.NOTSET': 0n,
  'logging.DEBUG': 10n,
  'logging.INFO': 20n,
  ...all('logging', 'WARNING WARN', 30n),
  'logging.ERROR': 40n,
  ...all('logging', 'CRITICAL FATAL', 50n),
}

export const stdlib: Library = {
  packages: MODULES,
  canonical: (name) =>
    name === 'warnings.deprecated'
      ? 'typing.deprecated'
      : name.replace(/^collections\.abc\.(?=.)/, 'typing.'),
  names: ['abc.ABC', 'functools.cached_property'],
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
    'types.MappingProxyType': dictOf,
    ...all('collections', 'OrderedDict defaultdict ChainMap UserDict', dictOf),
    ...all('collections', 'deque UserList', listOf),
    'collections.Counter': counterOf,
  },
  dicts: ['types.MappingProxyType', 'collections.OrderedDict'],
  values: { ...LOG_LEVELS, 'string.capwords': capwords, 'functools.partial': partial },
  environment: {
    'sys.version_info': pythonVersion,
    'sys.version_info.major': () => 3n,
    'sys.version_info.minor': (module) => pythonVersion(module)[1] ?? null,
  },
}
