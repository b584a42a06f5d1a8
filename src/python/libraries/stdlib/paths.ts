/**
 * Paths that start from a module's own file, for code that lists its plugins or the data beside it. Only the names in
 * them can be read as text, so that no path of the machine reaches an output.
 */

import { STRING } from '../../../model/build.js'
import { asText, notModelled, pure } from '../../interpret/builtins/pure.js'
import { listOf, objectOf } from '../../interpret/heap.js'
import { findModule } from '../../interpret/imports.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Native,
  type Site,
  type Slot,
  type Value,
  is,
  native,
} from '../../interpret/values.js'
import { folderOf } from '../../modules/finder.js'

const KNOWN_PATH = 'pathlib.<known>'
const PLACE = '<place>'
const MAX_DEPTH = 6

const pathAt = (place: string, at: Site): Instance => objectOf(KNOWN_PATH, at, { [PLACE]: place })

export const placeOf = (slot: Slot | undefined): string => {
  const value = force(slot)
  return is(value, 'instance') && value.name === KNOWN_PATH
    ? asText(value.keywords.get(PLACE))
    : notModelled()
}

const join = (start: string, parts: readonly (Value | undefined)[]): string =>
  parts
    .flatMap((part) =>
      asText(part)
        .replace(/^\/.*/, () => notModelled())
        .split('/'),
    )
    .reduce(
      (place, name) => (name === '..' ? folderOf(place) : name === '.' || !name ? place : `${place}/${name}`),
      start,
    )

const namesIn = (place: string, at: Site): readonly string[] =>
  programOf(at).finder.namesIn(place) ?? notModelled()
const isFolder = (place: string, at: Site): boolean => programOf(at).finder.kindOf(place) === 'folder'

function glob(place: string, [first, ...rest]: readonly string[], at: Site, depth = 0): string[] {
  if (first === undefined) return [place]
  if (!isFolder(place, at)) return []
  if (depth > MAX_DEPTH) return notModelled()
  const children = namesIn(place, at)
  programOf(at).budget.spend(children.length)
  if (first === '**')
    return [
      ...glob(place, rest, at),
      ...children.flatMap((name) => glob(`${place}/${name}`, [first, ...rest], at, depth + 1)),
    ]
  if (!/^([\w.*?-]|\[!?[\w-]+\])+$/.test(first)) return notModelled()
  const pattern = new RegExp(
    `^${first.replaceAll('.', '\\.').replaceAll('?', '.').replace(/\*+/g, '.*').replaceAll('[!', '[^')}$`,
  )
  return children.flatMap((name) => (pattern.test(name) ? glob(`${place}/${name}`, rest, at) : []))
}

function attribute(self: Instance, name: string, at: Site): Slot | undefined {
  const place = placeOf(self)
  const last = place.slice(place.lastIndexOf('/') + 1)
  const suffix = /(?<=.)\.[^.]+$/.exec(last)?.[0] ?? ''
  const listing = (pattern: (args: readonly (Value | undefined)[]) => string): Slot =>
    native(
      pure((args, site) =>
        listOf(
          glob(place, pattern(args).split('/'), site).map((each) => pathAt(each, site)),
          site,
        ),
      ),
    )
  switch (name) {
    case 'name':
      return last
    case 'suffix':
      return suffix
    case 'stem':
      return last.slice(0, last.length - suffix.length)
    case 'parent':
      return pathAt(folderOf(place), at)
    case 'resolve':
    case 'absolute':
    case '__enter__':
      return native(() => self)
    case 'joinpath':
    case '__truediv__':
      return native(pure((parts, site) => pathAt(join(place, parts), site)))
    case 'is_dir':
    case 'is_file':
      return native(() => {
        const kind = programOf(at).finder.kindOf(place)
        // What is not there now may be built before the backend starts.
        return kind ? (kind === 'folder') === (name === 'is_dir') : unknown(at, 'input')
      })
    case 'iterdir':
      return listing(() => '*')
    case 'glob':
      return listing(([pattern]) => asText(pattern))
    case 'rglob':
      return listing(([pattern]) => `**/${asText(pattern)}`)
    default:
      return unknown(at, 'library')
  }
}

const extended = pure(([start, ...parts], site) => pathAt(join(placeOf(start), parts), site))

/** Any other path is an object of the library, of which nothing is known. */
const construct = (site: Call): Slot => {
  const start = force(site.args[0])
  return is(start, 'instance') && start.name === KNOWN_PATH
    ? extended(site)
    : Object.assign(objectOf('pathlib.Path', site), { args: site.args })
}

export const PATHS = {
  behaviours: { [KNOWN_PATH]: { attribute } } satisfies Record<string, Behaviour>,
  values: {
    'builtins.__file__': (at: Site): Value => pathAt(at.scope.module.file, at),
    'builtins.__path__': (at: Site): Value => listOf([pathAt(folderOf(at.scope.module.file), at)], at),
  },
  functions: {
    'pathlib.Path': construct,
    ...all('os.path', 'join abspath realpath normpath', extended),
    'os.path.dirname': pure(([path], site) => pathAt(folderOf(placeOf(path)), site)),
    'os.path.basename': pure(
      ([path]) => (typeof path === 'string' ? path : placeOf(path)).replace(/.*\//, ''),
      STRING,
    ),
    'os.listdir': pure(([path], site) => listOf([...namesIn(placeOf(path), site)], site)),
    'importlib.resources.as_file': extended,
    'importlib.resources.files': pure(([anchor], site) => {
      const found = is(anchor, 'module') ? anchor : findModule(site.scope.module, asText(anchor))
      return found.kind === 'module' && found.folder !== undefined
        ? pathAt(found.folder, site)
        : notModelled()
    }),
  } satisfies Record<string, Native['call']>,
}
