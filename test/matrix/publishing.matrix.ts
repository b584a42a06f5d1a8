import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { installedApp, packed, shell } from '../support/packed.js'
import { ROOT } from '../support/root.js'
import { TOOLS } from './setup.js'
import { ENV, roles, run, tool } from './support.js'

const manifestOf = (folder) => JSON.parse(read(folder, 'package.json'))
const binOf = (name) => join(tool(name), Object.values(manifestOf(tool(name)).bin)[0])

test('publint has nothing to say', () => {
  expect(run(ROOT, [binOf('publint'), 'run', '--strict', packed().tarball])).toContain('All good')
})

test('the types resolve wherever an ES module does', () => {
  run(ROOT, [
    binOf('@arethetypeswrong/cli'),
    '--profile',
    'esm-only',
    '--no-definitely-typed',
    packed().tarball,
  ])
})

test.each(['vite', 'rollup', 'zod', 'ts-morph'])(
  'the peer range of %s has the majors that are tested',
  (peer) => {
    const majors = (versions) => [...new Set(versions.map((version) => /\d+/.exec(version)[0]))].toSorted()
    const tested = Object.keys(manifestOf(TOOLS).dependencies)
      .map((name) => manifestOf(tool(name)))
      .filter(({ name }) => name === peer)
    const ranges = manifestOf(ROOT).peerDependencies[peer].split(' || ')
    expect(ranges.filter((range) => !range.startsWith('^'))).toEqual([])
    expect(majors(ranges)).toEqual(majors(tested.map(({ version }) => version)))
  },
)

test("a project fresh from create-vite's react-ts template builds with only the plugin added", () => {
  const template = manifestOf(tool('create-vite/template-react-ts'))
  const { oxlint: _, typescript: __, ...wanted } = { ...template.dependencies, ...template.devDependencies }
  const packages = Object.fromEntries(Object.keys(wanted).map((name) => [name, tool(name)]))
  const parent = installedApp(roles('admin'), {
    ...packages,
    typescript: join(ROOT, 'node_modules/typescript'),
  })
  run(parent, [binOf('create-vite'), 'web', '--template', 'react-ts', '--no-interactive'])
  const app = join(parent, 'web')
  const config = read(app, 'vite.config.ts').replace('react()', `$&, py({ include: '../api' })`)
  writeFiles(app, {
    'vite.config.ts': `import py from 'vite-plugin-py-interfaces'\n${config}`,
    'src/main.tsx': `import { Role } from 'virtual:py-interfaces'\n${read(app, 'src/main.tsx')}\ndocument.title = Role.ADMIN satisfies Role\n`,
  })

  shell(`"${join(parent, 'node_modules/.bin/py-interfaces')}"`, app, ENV)
  run(app, ['../node_modules/typescript/bin/tsc', '-b'])
  run(app, ['../node_modules/vite/bin/vite.js', 'build'])
  const script = readdirSync(join(app, 'dist/assets')).find((name) => name.endsWith('.js'))
  expect(read(app, `dist/assets/${script}`)).toContain('admin')
})
