import { rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { createDisk } from '../../src/project/files/disk.js'
import { findInputs } from '../../src/project/files/inputs.js'
import { relative } from '../../src/project/files/paths.js'
import { resolveSettings } from '../../src/project/options/settings.js'
import { findEntry, realPath } from '../../src/project/files/storage.js'
import { scratch } from '../support/files.js'

beforeEach(() => void vi.stubEnv('VIRTUAL_ENV', ''))
afterEach(() => void vi.unstubAllEnvs())

const tree = (...names) => scratch(Object.fromEntries(names.map((name) => [name, ''])))

async function find(folder, options, root = '.') {
  const entered = []
  const disk = createDisk((path) => entered.push(relative(folder, path)))
  const inputs = await findInputs(resolveSettings(options, realPath(root, folder)), disk, () => false)
  const short = (paths) => paths.map((path) => relative(folder, path))
  return {
    files: short(inputs.files),
    sites: short(inputs.environment.sitePackages),
    diagnostics: inputs.diagnostics,
    entered,
  }
}

const MIXED = ['api/a.py', 'api/b.tl', 'api/c.ts', 'api/notes.md', 'api/deep/d.py', 'web/e.ts', 'web/f.md']

test.each([
  ['api', ['api/a.py', 'api/b.tl', 'api/deep/d.py']],
  ['api/**/*', ['api/a.py', 'api/b.tl', 'api/deep/d.py']],
  ['api/*.py', ['api/a.py']],
  ['./api/**/*.{py,ts}', ['api/a.py', 'api/c.ts', 'api/deep/d.py']],
  ['*/deep', ['api/deep/d.py']],
  ['web', ['web/e.ts']],
  ['*/*.md', ['api/notes.md', 'web/f.md']],
  [
    ['web/f.md', 'api/c.ts', 'api/c.ts'],
    ['api/c.ts', 'web/f.md'],
  ],
  [
    ['api', '!api/deep'],
    ['api/a.py', 'api/b.tl'],
  ],
  [/deep\/.*\.py$/g, ['api/deep/d.py']],
])('include %s', async (include, files) => {
  expect(await find(tree(...MIXED), { include })).toMatchObject({ files, diagnostics: [] })
})

test.each([['../api/tests'], ['**/tests/**'], ['**/test_*.py'], ['../api/*/test_a.py'], [/test_a/]])(
  'exclude %s reaches a backend beside the root, and ignores where the checkout lies',
  async (exclude) => {
    const folder = tree('tests/web/x', 'tests/api/a.py', 'tests/api/tests/test_a.py')
    expect((await find(folder, { include: '../api', exclude }, 'tests/web')).files).toEqual([
      'tests/api/a.py',
    ])
  },
)

test('environments and caches are skipped below a given path, but not when given', async () => {
  const folder = tree(
    'a.py',
    '._a.py',
    'env/pyvenv.cfg',
    'env/lib/deep/b.py',
    'conda/conda-meta/history',
    'conda/c.py',
    'node_modules/d.py',
    '__pycache__/e.py',
    '.hidden/node_modules/f.py',
  )
  const all = await find(folder, { include: '**/*.py' })
  expect(all.files).toEqual(['a.py'])
  expect(all.entered).not.toContain('env/lib/deep')
  const named = await find(folder, { include: ['env', '.hidden/node_modules/*.py'] })
  expect(named.files).toEqual(['.hidden/node_modules/f.py', 'env/lib/deep/b.py'])
})

test('spaces, brackets and accents in a path are only names', async () => {
  const folder = tree('my (app) [1]/web/x', 'my (app) [1]/café [v2]/é.py', 'my (app) [1]/café [v2]/old/b.py')
  const options = { include: '../café [v2]/**/*.py', exclude: '../café [v2]/old/*' }
  expect((await find(folder, options, 'my (app) [1]/web')).files).toEqual(['my (app) [1]/café [v2]/é.py'])
})

test('links are followed once, and cycles end', async () => {
  const folder = tree('api/a.py', 'lib/b.py')
  symlinkSync(join(folder, 'api'), join(folder, 'api/again'), 'junction')
  symlinkSync(join(folder, 'lib'), join(folder, 'api/lib'), 'junction')
  symlinkSync(join(folder, 'api'), join(folder, 'lib/api'), 'junction')
  symlinkSync(join(folder, 'api/self'), join(folder, 'api/self'), 'junction')
  expect((await find(folder, { include: 'api' })).files).toEqual(['api/a.py', 'lib/b.py'])
})

test('no match is an error that shows where it looked', async () => {
  const folder = tree('api/a.py')
  const severities = async (include) =>
    (await find(folder, { include })).diagnostics.map((each) => each.severity)
  expect((await find(folder, { include: 'api/*.tl' })).diagnostics).toEqual([
    {
      severity: 'error',
      code: 'no-input',
      message: expect.stringContaining(`looked in ${realPath(folder)}/api`),
    },
  ])
  expect(await severities(['api', 'api/*.tl'])).toEqual(['warning'])
  expect(await severities(['api', 'typo.py'])).toEqual(['error'])
})

test('site-packages come from VIRTUAL_ENV, the nearest environment and editable installs', async () => {
  const site = 'api/.venv/lib/python3.12/site-packages'
  const folder = scratch({
    'api/app/a.py': '',
    [`${site}/shared.pth`]: '# a comment\nimport os\n../../../../../shared\r\n',
    [`${site}/__editable___flat_1_finder.py`]: `MAPPING: dict[str, str] = {'flat': '../../../../../libs/flat'}`,
    'libs/flat/__init__.py': '',
    'shared/b.py': '',
    'venv/lib/python3.11/site-packages/c.py': '',
    'active/Lib/site-packages/d.py': '',
  })
  expect((await find(folder, { include: 'api' })).sites).toEqual([site, 'shared', 'libs'])
  rmSync(join(folder, 'api/.venv'), { recursive: true })
  vi.stubEnv('VIRTUAL_ENV', join(folder, 'active'))
  expect((await find(folder, { include: 'api' })).sites).toEqual([
    'active/Lib/site-packages',
    'venv/lib/python3.11/site-packages',
  ])
})

test.each([
  ['tests', ['Did you mean "../api/tests"?']],
  ['./tests/**', ['Did you mean "../api/tests/**"?']],
  ['../api/tests', []],
  ['**/tests/**', []],
  ['build', []],
])('excluding %s warns only if it was meant to count from the included folder', async (exclude, hints) => {
  const folder = tree('api/a.py', 'api/tests/b.py', 'web/index.html')
  const { diagnostics } = await find(folder, { include: '../api/**/*.py', exclude }, 'web')
  expect(diagnostics.map(({ message }) => message)).toEqual(
    hints.map((hint) => expect.stringContaining(hint)),
  )
})

test('a path in a folder that was listed is found just as any other', () => {
  const folder = tree('app/user.py', 'app/Order.py', 'app/order.py', 'app/sub/a.py', 'app/é.py', 'else/b.py')
  symlinkSync(join(folder, 'else'), join(folder, 'app/linked'))
  symlinkSync(join(folder, 'nowhere'), join(folder, 'app/dead.py'))
  const names = [
    'user.py',
    'User.py',
    'Order.py',
    'order.py',
    'sub',
    'SUB',
    'é.py',
    'linked',
    'dead.py',
    'no.py',
  ]
  const paths = [...names, 'linked/b.py'].map((name) => `${folder}/app/${name}`)
  const disk = createDisk()
  for (const listed of ['app', 'app/linked']) disk.list(`${folder}/${listed}`)
  expect(paths.map((path) => disk.find(path))).toEqual(paths.map(findEntry))
  expect(disk.find(`${folder}/app/linked/b.py`)).toEqual({ kind: 'file', path: `${folder}/else/b.py` })
})
