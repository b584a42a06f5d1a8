import { join } from 'node:path'
import { rollup } from 'rollup'
import { build } from 'vite'
import { describe, expect, test } from 'vitest'
import { runtimeModule } from '../../src/emit/runtime.js'
import {
  INTEGER,
  STRING,
  UNKNOWN,
  array,
  constrain,
  formatted,
  literal,
  map,
  nullable,
  union,
} from '../../src/model/build.js'
import { scratch } from '../support/files.js'
import { tsc } from '../support/tsc.js'
import { loadZod } from './load.js'
import {
  OPTIONS,
  VITE_TEMPLATE,
  alias,
  ambient,
  enumeration,
  inline,
  modelOf,
  object,
  optional,
  param,
  ref,
  tuple,
  write,
} from './models.js'

const model = modelOf([
  enumeration('Role', { ADMIN: 'admin', GUEST: 'guest' }),
  object('Entity', { id: { type: INTEGER, readonly: true } }),
  object(
    'User',
    { role: ref('Role'), nick: nullable(STRING), born: optional(formatted('date')) },
    { bases: [ref('Entity')] },
  ),
  object('Stats', { byRole: map(ref('Role'), tuple(STRING, optional(INTEGER))) }, { extra: UNKNOWN }),
  object('Page', { rows: array(param('T')) }, { params: [{ name: 'T', bound: ref('Entity') }] }),
  object('Bell', { sort: optional(literal('bell')), hidden_in_bell: optional(STRING) }),
  object('Lamp', { sort: literal('lamp'), next: optional(ref('Signal')) }),
  alias('Signal', {
    kind: 'union',
    discriminator: 'sort',
    members: [
      { kind: 'intersection', members: [ref('Bell'), inline({ sort: literal('bell') })] },
      ref('Lamp'),
    ],
  }),
  alias('Anyone', union([ref('Entity'), ref('User')])),
  alias('Price', constrain(formatted('decimal'), { minimum: 0, maxDigits: 5 })),
  enumeration('UserSchema', { ONLY: 'hidden_in_enum' }),
])

describe('types', () => {
  const app = (schemas, types, user) => `
    import type * as z from 'zod'
    import { PageSchema, RoleSchema, SignalSchema, StatsSchema, ${user} as User } from '${schemas}'
    import type * as T from '${types}'
    type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false
    const page = PageSchema(User)
    const picked = User.pick({ nick: true, born: true }).extend({ role: User.shape.role })
    export const checks: true[] = [
      true satisfies Same<z.infer<typeof User>, T.User>,
      true satisfies Same<z.infer<typeof StatsSchema>, T.Stats>,
      true satisfies Same<z.infer<typeof SignalSchema>, T.Signal>,
      true satisfies Same<z.infer<typeof page>, T.Page<T.User>>,
      true satisfies Same<(typeof RoleSchema.options)[number], T.Role>,
      true satisfies Same<z.infer<typeof picked>, { nick: string | null; born?: string; role: T.Role }>,
    ]`

  test.each([5, 7])('under tsc %i a schema infers the generated type itself', async (version) => {
    const files = {
      'schemas.ts': await write('zod', model),
      'either.mts': await write('zod', model),
      'standalone.ts': app('./schemas', './schemas', 'UserSchema_'),
      'types.d.ts': ambient(model),
      'virtual.ts': app('virtual:py-interfaces/input/zod', 'virtual:py-interfaces/input', 'UserSchema'),
    }
    expect(tsc(files, { version, packages: ['zod'], options: VITE_TEMPLATE })).toEqual([])
  })

  test('what Zod infers by itself agrees with the declared types', async () => {
    const plain = modelOf([...model.declarations.values()].filter(({ name }) => !/Anyone|Price/.test(name)))
    const code = await runtimeModule('/zod', plain, OPTIONS)
    const inferred = code
      .replace('(build) => build()', '<T>(build: () => T) => build()')
      .replace('(T = ', '<T extends z.ZodType>(T: T | typeof EntitySchema = ')
      .replace(/z\.lazy\(\(\) => SignalSchema\)/, 'z.unknown()')
      .replace('SignalSchema =', 'SignalSchema: unknown =')
    const checks = ['Role', 'User', 'Stats', 'Bell'].map(
      (name) => `export const is${name}: Equal<z.infer<typeof S.${name}Schema>, T.${name}> = true`,
    )
    const check = `import type * as z from 'zod'\nimport type { Equal } from './equal'
      import type * as S from './schemas'\nimport type * as T from './types'\n${checks.join('\n')}`
    const files = { 'schemas.ts': inferred, 'types.ts': await write('ts', model), 'check.ts': check }
    expect(tsc(files, { packages: ['zod'] })).toEqual([])
  })
})

describe('parsing', () => {
  const user = { id: 1, role: 'guest', nick: null, born: '2001-02-03' }

  test('gives the value that the options declare', async () => {
    const { UserSchema } = await loadZod(model, { dateType: 'Date', nullable: 'optional' })
    const parsed = UserSchema.parse(user)
    expect(parsed).toEqual({ id: 1, role: 'guest', born: new Date('2001-02-03') })
    expect(UserSchema.parse(parsed)).toEqual(parsed)
  })

  test('loses no field to a smaller member of a union', async () => {
    expect((await loadZod(model)).AnyoneSchema.parse(user)).toEqual(user)
  })

  test('a union that chooses its member is still a Zod union', async () => {
    const { AnyoneSchema } = await loadZod(model)
    expect(await AnyoneSchema.describe('copied').parseAsync(user)).toEqual(user)
    expect(AnyoneSchema.options).toHaveLength(2)
    expect(AnyoneSchema.safeParse(1).error.issues).toMatchObject([
      { code: 'invalid_union', errors: [[{}], [{}]] },
    ])
  })

  test('blames the tag of a discriminated union', async () => {
    const { error } = (await loadZod(model)).SignalSchema.safeParse({ sort: 'lamp', next: { sort: 'horn' } })
    expect(error.issues.map(({ path }) => path)).toEqual([['next', 'sort']])
  })
})

const BUNDLERS = {
  async Rollup(input) {
    const bundle = await rollup({ input, external: ['zod'] })
    return (await bundle.generate({})).output[0].code
  },
  async Vite(entry) {
    const options = {
      write: false,
      minify: false,
      lib: { entry, formats: ['es'] },
      rolldownOptions: { external: ['zod'] },
    }
    const [{ output }] = await build({ configFile: false, logLevel: 'silent', build: options })
    return output[0].code
  },
}

test.each(Object.keys(BUNDLERS))('%s bundles only the schemas and values that are imported', async (name) => {
  const folder = scratch({
    'zod.js': await runtimeModule('/zod', model, OPTIONS),
    'values.js': await runtimeModule('', model, OPTIONS),
    'app.js': `export { UserSchema } from './zod.js'\nexport { Role } from './values.js'`,
  })
  const code = await BUNDLERS[name](join(folder, 'app.js'))
  expect(code).toMatch(/nick[^]*ADMIN/)
  expect(code).not.toMatch(/hidden_in|byRole|rows|lamp/)
})
