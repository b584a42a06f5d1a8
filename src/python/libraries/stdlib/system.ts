/** The environment, the version of Python, and importing by name. */

import type { Library } from '../../declare/library.js'
import { asItems, asText, notModelled, pure } from '../../interpret/builtins/pure.js'
import { runImported } from '../../interpret/effects.js'
import { objectOf, sequenceOf, tupleOf } from '../../interpret/heap.js'
import { findModule } from '../../interpret/imports.js'
import { topOf } from '../../modules/finder.js'
import { all } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { setting, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  NO_KEYWORDS,
  type Native,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isSequence,
  nameOf,
  native,
} from '../../interpret/values.js'
import { folderOf } from '../../modules/finder.js'
import { placeOf } from './paths.js'

/** Nothing of the real environment is read: a variable is unknown, and has the default that the code gives. */
const getenv = (site: Call): Slot => setting(site, argument(site, 1, 'default') ?? null)

/** The version of the virtual environment or of `.python-version`, else the newest that is supported. */
function minorVersion({ scope: { module } }: Site): bigint {
  const { options, finder } = module.program
  const pinned = (folder: string): string | undefined =>
    /^3\.(\d+)/.exec(finder.text(`${folder}/.python-version`) ?? '')?.[1]
  const installed = [...options.pythonPath, ...options.sitePackages]
    .map((folder) => /\/python3\.(\d+)t?\//.exec(folder)?.[1])
    .find(Boolean)
  return BigInt(installed ?? finder.projectFolders(folderOf(module.file)).map(pinned).find(Boolean) ?? 14)
}

function versionInfo(at: Site): Value {
  const minor = minorVersion(at)
  return Object.assign(objectOf('types.SimpleNamespace', at, { major: 3n, minor, micro: 0n }), {
    primitive: tupleOf([3n, minor, 0n, 'final', 0n], at),
  })
}

const importModule = pure(([name, anchor], site, keywords) => {
  const written = asText(name)
  const dotted = written.replace(/^\.+/, '')
  const level = written.length - dotted.length
  const { module } = site.scope
  const base = level === 0 ? [] : asText(anchor ?? keywords.get('package')).split('.')
  const own = module.name.split('.').slice(0, module.file.endsWith('/__init__.py') ? undefined : -1)
  const found =
    level > 0 && base.join() === own.join()
      ? findModule(module, dotted, level)
      : findModule(module, [...base.slice(0, base.length - level + 1), dotted].filter(Boolean).join('.'))
  if (found.kind === 'module') runImported(found, module)
  return found
})

/** `pkgutil.iter_modules`, and with `deep` `walk_packages`. */
const listModules = (deep: boolean): Native['call'] =>
  pure(([path, start], site, keywords) => {
    const { finder } = programOf(site)
    const inside = (folder: string, prefix: string): Slot[] =>
      (finder.namesIn(folder) ?? notModelled()).flatMap((entry) => {
        const name = /^([A-Za-z_]\w*)(\.py)?$/.exec(entry)?.[1]
        const found = name === undefined || name === '__init__' ? undefined : finder.moduleAt(folder, name)
        if (found?.file === undefined) return []
        const ispkg = found.folder !== undefined
        const info = objectOf('types.SimpleNamespace', site, {
          module_finder: unknown(site, 'library'),
          name: prefix + name,
          ispkg,
        })
        info.primitive = tupleOf([...info.keywords.values()], site)
        return [
          info,
          ...(deep && found.folder !== undefined ? inside(found.folder, `${prefix}${name}.`) : []),
        ]
      })
    const prefix = asText(start ?? keywords.get('prefix') ?? '')
    return sequenceOf(
      'iterator',
      asItems(path ?? keywords.get('path'), site).flatMap((folder) =>
        inside(typeof force(folder) === 'string' ? asText(folder) : placeOf(folder), prefix),
      ),
      site,
    )
  })

const LOG_LEVELS = Object.entries({
  NOTSET: 0n,
  DEBUG: 10n,
  INFO: 20n,
  WARNING: 30n,
  WARN: 30n,
  ERROR: 40n,
  CRITICAL: 50n,
  FATAL: 50n,
})

export const SYSTEM: Pick<Required<Library>, 'functions' | 'values' | 'behaviours'> = {
  behaviours: {
    'sys.<modules>': {
      attribute: (_, name, at) => (name === '__getitem__' ? native(importModule) : unknown(at, 'library')),
    },
  },
  functions: {
    ...all('os', 'getenv environ.get', getenv),
    'importlib.import_module': importModule,
    'builtins.__import__'(site) {
      const [name, list] = [site.args.slice(0, 1), force(argument(site, 3, 'fromlist'))]
      const found = importModule({ ...site, args: name, keywords: NO_KEYWORDS })
      // Without a list of names it gives the top-level package.
      const isTop = !isSequence(list) || list.items.length === 0
      return isTop && is(found, 'module') ? findModule(site.scope.module, topOf(found.name)) : found
    },
    // Where the backend runs, more may be installed than here.
    'importlib.util.find_spec': pure(([name], site) =>
      nameOf(findModule(site.scope.module, asText(name))) === asText(name) &&
      !programOf(site).natives.covers(asText(name))
        ? setting(site, null)
        : true,
    ),
    'pkgutil.iter_modules': listModules(false),
    'pkgutil.walk_packages': listModules(true),
  },
  values: {
    'sys.version_info': versionInfo,
    'sys.modules': (at) => objectOf('sys.<modules>', at),
    'os.environ': (at) => ({
      ...unknown(at, 'library'),
      attribute: (name) => (name === 'get' || name === 'setdefault' ? native(getenv) : undefined),
    }),
    ...Object.fromEntries(LOG_LEVELS.map(([name, level]) => [`logging.${name}`, () => level])),
  },
}
