import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { generate } from '../../src/api.js'
import { dataclass } from '../support/backend.js'
import { scratch, writeFiles } from '../support/files.js'

const VARIABLES = [
  'VIRTUAL_ENV',
  'CONDA_PREFIX',
  'UV_PROJECT_ENVIRONMENT',
  'WORKON_HOME',
  'XDG_CACHE_HOME',
  'XDG_DATA_HOME',
  'POETRY_CACHE_DIR',
  'POETRY_VIRTUALENVS_PATH',
]
beforeEach(() => VARIABLES.forEach((name) => vi.stubEnv(name, '')))
afterEach(() => void vi.unstubAllEnvs())

const SITE = 'lib/python3.12/site-packages'
const LIBRARY = dataclass('Base', ['installed: bool'])
const environment = (path, text = LIBRARY) => ({
  [`${path}/pyvenv.cfg`]: '',
  [`${path}/${SITE}/library.py`]: text,
})
const WRONG = dataclass('Base', ['wrong: bool'])

/** The start of a SHA-256 as Python's `urlsafe_b64encode` spells it. */
const hash = (path) => createHash('sha256').update(path).digest().subarray(0, 6).toString('base64url')

/** `files` gets the folder, and may set variables. */
async function typesWith(files, module = 'library') {
  const source = `from dataclasses import dataclass\nfrom ${module} import Base\n@dataclass\nclass User(Base):\n    id: int\n`
  const folder = scratch({
    'repo/.git/HEAD': '',
    'repo/api/pyproject.toml': '',
    'repo/api/shop/user.py': source,
    'repo/web/index.html': '',
  })
  vi.stubEnv('HOME', join(folder, 'home'))
  writeFiles(folder, files(folder))
  return (await generate({ root: join(folder, 'repo/web'), include: '../api/shop' })).code
}

const set = (name, value, files) => (vi.stubEnv(name, value), files)

test.runIf(process.platform === 'linux').each([
  ['a folder of any name', () => environment('repo/api/py312')],
  ['a folder of any name at the top of the repository', () => environment('repo/.env')],
  ['a uv workspace', () => environment('repo/.venv')],
  [
    'a uv workspace that was never synced',
    () => ({
      'repo/uv.lock': '[[package]]\nname = "library"\nsource = { editable = "libs/library" }\n',
      'repo/libs/library/src/library.py': LIBRARY,
    }),
  ],
  [
    'UV_PROJECT_ENVIRONMENT, from the project',
    () =>
      set('UV_PROJECT_ENVIRONMENT', 'envs/dev', {
        ...environment('repo/api/envs/dev'),
        ...environment('repo/api/.venv', WRONG),
      }),
  ],
  [
    'UV_PROJECT_ENVIRONMENT, absolute',
    (folder) => set('UV_PROJECT_ENVIRONMENT', `${folder}/uv`, environment('uv')),
  ],
  ['CONDA_PREFIX', (folder) => set('CONDA_PREFIX', `${folder}/conda`, environment('conda'))],
  [
    "the project's own before conda's",
    (folder) =>
      set('CONDA_PREFIX', `${folder}/conda`, {
        ...environment('conda', WRONG),
        ...environment('repo/api/.venv'),
      }),
  ],
  [
    'pixi',
    () => ({
      ...environment('repo/api/.pixi/envs/default'),
      ...environment('repo/api/.pixi/envs/build', WRONG),
    }),
  ],
  [
    'Poetry',
    (folder) => {
      const name = `shop-${hash(`${folder}/repo/api`)}`
      const envs = 'home/.cache/pypoetry/virtualenvs'
      return {
        ...environment(`${envs}/${name}-py3.12`),
        ...environment(`${envs}/${name}-py3.13`, WRONG),
        ...environment(`${envs}/shop-AAAAAAAA-py3.12`, WRONG),
        [`${envs}/envs.toml`]: `[${name}]\nminor = "3.12"\npatch = "3.12.1"\n`,
      }
    },
  ],
  [
    'Pipenv',
    (folder) => ({
      'repo/api/Pipfile': '',
      ...environment(`home/.local/share/virtualenvs/api-${hash(`${folder}/repo/api/Pipfile`)}`),
    }),
  ],
  ['PDM', (folder) => ({ 'repo/api/.pdm-python': `${folder}/pdm/bin/python`, ...environment('pdm') })],
  ["PDM's __pypackages__", () => ({ 'repo/api/__pypackages__/3.12/lib/library.py': LIBRARY })],
])('packages are found in %s', async (_, files) => {
  expect(await typesWith(files)).toContain('installed: boolean')
})

test("a folder of any name outside the repository is somebody else's", async () => {
  expect(await typesWith(() => environment('other'))).not.toContain('installed')
})

const setuptools = (name, path) => ({
  [`repo/api/.venv/${SITE}/__editable___library_1_finder.py`]: `import sys\nMAPPING: dict[str, str] = {'${name}': '${path}'}\n`,
})
const hatch = (name, path) => ({
  [`repo/api/.venv/${SITE}/_editable_impl_library.pth`]: 'import _editable_impl_library',
  [`repo/api/.venv/${SITE}/_editable_impl_library.py`]: `from editables.redirector import RedirectingFinder as F\nF.install()\nF.map_module('${name}', '${path}/__init__.py')`,
})

test.each([
  ['a namespace package of setuptools', setuptools, 'acme.library', 'lib/acme/library'],
  ['a renamed package-dir', setuptools, 'library', 'lib/source'],
  ['a renamed package-dir in a namespace', setuptools, 'acme.library', 'lib/source'],
  ["hatch's exact mode", hatch, 'library', 'lib/src/library'],
])('the editable install of %s is followed', async (_, hook, name, path) => {
  const files = (folder) => ({
    ...hook(name, `${folder}/${path}`),
    [`${path}/__init__.py`]: `from ${name}.base import Base`,
    [`${path}/base.py`]: LIBRARY,
  })
  expect(await typesWith(files, name)).toContain('installed: boolean')
})
