import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { read } from '../support/command.js'
import { installedApp } from '../support/packed.js'
import { ROOT } from '../support/root.js'
import { run, tool, typeErrors } from './support.js'

const CLI = 'node_modules/vite-plugin-py-interfaces/dist/cli.js'
const DTS = 'src/py-interfaces.d.ts'

const FILES = {
  'api/shop.py': read(ROOT, 'test/fixtures/matrix/shop.py'),
  'vite.config.js': `
    import py from 'vite-plugin-py-interfaces'
    export default { plugins: [py({ include: 'api' })] }`,
  'src/main.ts': `
    import type * as z from 'zod'
    import { Role, type Page, type User } from 'virtual:py-interfaces'
    import type { User as NewUser } from 'virtual:py-interfaces/input'
    import { UserSchema as NewUserSchema } from 'virtual:py-interfaces/input/zod'
    import type { Apis, paths } from 'virtual:py-interfaces/routes'
    import schema from 'virtual:py-interfaces/schema'
    import { PageSchema, UserSchema } from 'virtual:py-interfaces/zod'

    const user: User = {
      id: '12345678-1234-1234-1234-123456789abc', initials: 'ab', role: Role.ADMIN, seen: '2024-05-01T10:00:00',
      born: '2000-01-01', idle: 'PT5M', balance: '1.50', address: '192.0.2.1', rights: { admin: true },
      levels: { 1: 2 }, visits: { 7: 'x' }, tags: ['a'], spot: [1, 0.5], payment: { kind: 'coins' }, friend: null,
    }
    const { role: _role, ...draft } = user
    const request: Apis['request'] = draft satisfies NewUser
    const page: Page<User> = PageSchema(UserSchema).parse({ items: [{ ...user, friend: user }] })
    page satisfies paths['/users']['post']['responses'][200]['content']['application/json']
    // @ts-expect-error
    draft satisfies z.infer<typeof UserSchema>

    const changes = {
      nothing: {},
      twoEmoji: { initials: '😀😀' },
      oneEmoji: { initials: '😀' },
      role: { role: 'owner' },
      right: { rights: { owner: true } },
      level: { levels: { 2: 2 } },
      visit: { visits: { x: 'x' } },
      tags: { tags: ['a', 'a'] },
      spot: { spot: [1] },
      card: { payment: { kind: 'card', pin: 1 } },
      friend: { friend: {} },
    }
    const accepted = Object.entries(changes).filter(([, change]) => UserSchema.safeParse({ ...user, ...change }).success)
    console.log(JSON.stringify({
      accepted: accepted.map(([name]) => name),
      tooLong: UserSchema.safeParse({ ...user, initials: 'abc' }).error?.issues.map(({ code }) => code),
      picked: NewUserSchema.pick({ initials: true }).parse(request),
      defined: Object.keys(schema.$defs).includes('User'),
    }))`,
}

describe.each(['zod-4.0', 'zod'])('with %s', (name) => {
  function build() {
    const app = installedApp(FILES, { vite: tool('vite'), zod: tool(name) })
    run(app, ['node_modules/vite/bin/vite.js', 'build', '--ssr', 'src/main.ts'])
    return app
  }

  test('the virtual modules run', () => {
    expect(JSON.parse(run(build(), ['dist/main.js']))).toEqual({
      accepted: ['nothing', 'twoEmoji'],
      tooLong: ['too_big'],
      picked: { initials: 'ab' },
      defined: true,
    })
  })

  test.each([5, 6, 7])('they and the standalone files compile under TypeScript %i', (version) => {
    const app = build()
    const files = ['zod', 'routes'].map((target) => {
      run(app, [CLI, 'api', '-t', target, '-o', `src/${target}.ts`])
      return `src/${target}.ts`
    })
    expect(typeErrors(app, version, [DTS, 'src/main.ts', ...files])).toEqual([])
  })
})

test('an app with Zod 3 gets all but the Zod modules', () => {
  const app = installedApp(FILES, { vite: tool('vite'), zod: tool('zod-3') })
  run(app, [CLI])
  expect(read(app, DTS)).not.toContain('/zod')
  expect(typeErrors(app, 7, [DTS])).toEqual([])
})

test.each([
  ['0.14', tool('openapi-fetch-0.14')],
  ['0.17', join(ROOT, 'node_modules/openapi-fetch')],
])('the SDK compiles and makes a call with openapi-fetch %s', (_, folder) => {
  const files = {
    'vite.config.js': FILES['vite.config.js'],
    'api/main.py': `from fastapi import FastAPI, Form
app = FastAPI()
@app.post("/greetings/{count}")
def greet(count: int, name: str = Form()) -> str: ...`,
    'src/main.ts': `import { configure, greet } from 'virtual:py-interfaces/sdk'
      const fetch = async (request: Request) => Response.json(request.url + ' ' + (await request.text()))
      configure({ baseUrl: 'http://api.test', fetch })
      console.log((await greet({ path: { count: 2 }, body: { name: 'a b' } })).trim())`,
  }
  const app = installedApp(files, { vite: tool('vite'), 'openapi-fetch': folder })
  run(app, ['node_modules/vite/bin/vite.js', 'build', '--ssr', 'src/main.ts'])
  expect(run(app, ['dist/main.js']).trim()).toBe('http://api.test/greetings/2 name=a+b')
  for (const version of [5, 6, 7]) expect(typeErrors(app, version, [DTS, 'src/main.ts'])).toEqual([])
})

test('ts-morph reads TypeScript', () => {
  const files = { 'events.ts': `export type Click = Pick<{ x: number; y: number }, 'x'>` }
  const app = installedApp(files, { 'ts-morph': tool('ts-morph') })
  expect(run(app, [CLI, 'events.ts'])).toMatch(/class Click\(TypedDict\):\s+x: float\s*$/)
})
