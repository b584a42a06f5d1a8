/** Random models: legal for a reader to produce, and as awkward for a writer as they can be. */

import fc from 'fast-check'
import * as build from '../../src/model/build.js'
import { allFields, mapChildren } from '../../src/model/walk.js'
import { alias, constant, enumeration, member, modelOf, object, param, ref } from './models.js'

const NAMES =
  `Record Partial Array Date Blob Omit Pick Object Number Set JSON Response paths Apis z input Input
  Output Shaped define integer User UserSchema T Key Value Größe type`.split(/\s+/)
const KEYS = ['a', 'b', 'c', 'new', 'content-type', 'readonly', '0']
const ENUMS = [
  { A: 'a', B: 'b', ALSO_A: 'a' },
  { LOW: -1, HIGH: 2.5, 'not a name': 3 },
  { YES: true, NONE: null, PAIR: [1, 'a'] },
  { 1: 'a', BIG: Infinity },
  {},
]
const SCALARS = [
  build.STRING,
  build.INTEGER,
  build.FLOAT,
  build.BOOLEAN,
  build.UNKNOWN,
  build.formatted('date-time'),
  build.literal('a'),
  build.literal(-1),
  build.literal(true),
  { kind: 'file' },
]

function randomModel(random, genericOdds) {
  const pick = (items) => items[random(items.length)]
  const chance = (odds) => random(odds) === 0
  const some = (most, make) => Array.from({ length: random(most + 1) }, (_, index) => make(index))
  const plans = [...new Set(Array.from({ length: 9 }, () => pick(NAMES)))].map((name) => {
    const kind = pick(['object', 'object', 'object', 'alias', 'alias', 'enum'])
    const params = kind !== 'enum' && chance(genericOdds) ? [pick(['T', 'Date', 'User', 'z', 'Input'])] : []
    return { name, kind, params, values: pick(ENUMS) }
  })
  const reference = (plan, params, depth) =>
    ref(plan.name, ...(chance(4) ? [] : plan.params.map(() => type(params, depth - 1))))
  const someFields = (params, depth) =>
    [...new Set(some(3, () => pick(KEYS)))].map((key) => ({
      key,
      name: key,
      type: type(params, depth),
      optional: chance(4),
      readonly: chance(8),
    }))
  const extra = (params) => (chance(4) ? pick(['forbid', build.UNKNOWN, type(params, 1)]) : undefined)

  function leaf(params) {
    const plan = pick(plans)
    const [name, value] = pick(Object.entries(plan.values)) ?? []
    if (params.length > 0 && chance(3)) return param(pick(params))
    if (plan.kind === 'enum' && typeof value === 'string' && chance(2)) return member(plan.name, name, value)
    return chance(3) ? ref(plan.name) : pick(SCALARS)
  }

  function type(params, depth) {
    if (depth <= 0 || chance(3)) return leaf(params)
    const inner = () => type(params, depth - 1)
    return pick([
      () => build.array(inner()),
      () => build.nullable(inner()),
      () => build.union([inner(), inner()]),
      () => build.map(chance(2) ? build.STRING : leaf(params), inner()),
      () => reference(pick(plans), params, depth),
      () => reference(pick(plans), params, depth),
      () => build.constrain(inner(), { minLength: 1, maximum: 5 }),
      () => ({ kind: 'object', fields: someFields(params, depth - 1), extra: extra(params) }),
      () => {
        const last = { type: inner(), label: 'y', ...pick([{}, { optional: true }, { rest: true }]) }
        return { kind: 'tuple', elements: [{ type: inner(), label: pick(['x', 'class']) }, last] }
      },
    ])()
  }

  const built = new Map()
  function objectOf({ name, params }, settings) {
    const parents = plans.filter((plan) => built.get(ref(plan.name).id)?.output.kind === 'object')
    const bases = parents.filter(() => chance(2)).map((plan) => reference(plan, params, 2))
    const inherited = allFields({ bases, fields: [] }, 'output', (id) => built.get(id))
    const own = new Map(someFields(params, 3).map((field) => [field.key, field]))
    for (const field of inherited) {
      // Mostly a narrower type, since a random one would hardly ever be assignable.
      const narrow = (each) => (each.kind === 'union' ? pick(each.members) : mapChildren(each, narrow))
      const chosen =
        own.has(field.key) && chance(3) ? own.get(field.key) : { ...field, type: narrow(field.type) }
      if (own.has(field.key) || chance(3)) own.set(field.key, { ...chosen, overrides: true })
    }
    const input = chance(4)
      ? { fields: [...own.values()].map((each) => ({ ...each, optional: true })) }
      : undefined
    return object(name, Object.fromEntries(own), { ...settings, bases, extra: extra(params), input })
  }

  for (const plan of plans) {
    const params = plan.params.map((name) => ({
      name,
      bound: chance(2) ? type([], 1) : undefined,
      default: chance(4) ? type([], 1) : undefined,
    }))
    const declaration =
      plan.kind === 'enum'
        ? enumeration(plan.name, plan.values, { open: chance(6) ? build.INTEGER : undefined })
        : plan.kind === 'alias'
          ? alias(plan.name, type(plan.params, 3), { params, module: pick(['models', 'shop.cart']) })
          : objectOf(plan, { params, module: pick(['models', 'shop.cart', 'shop.deep.stock']) })
    built.set(declaration.id, declaration)
  }
  const routes = some(2, (index) => ({
    path: `/route/${index}`,
    method: pick(['get', 'post', undefined]),
    parameters: someFields([], 1).map((field) => ({ ...field, in: pick(['query', 'path', 'header']) })),
    body: chance(2) ? { mediaType: 'application/json', type: type([], 2), required: chance(2) } : undefined,
    responses: [{ status: 200, content: [{ mediaType: 'application/json', type: type([], 2) }] }],
  }))
  return modelOf([...built.values(), constant('LIMITS', { list: [-1, NaN], none: null })], routes)
}

const modelsWith = (genericOdds) =>
  fc
    .noShrink(fc.infiniteStream(fc.noBias(fc.nat())))
    .map((numbers) => randomModel((count) => (count === 0 ? 0 : numbers.next().value % count), genericOdds))

export const arbitraryModel = modelsWith(3)

/** Every class and alias has a type parameter. */
export const arbitraryGenerics = modelsWith(1)

export const arbitraryOptions = fc.record({
  view: fc.constantFrom('output', 'input'),
  dateType: fc.constantFrom('string', 'number', 'Date'),
  nullable: fc.constantFrom('null', 'optional', 'both'),
  enums: fc.constantFrom('const', 'enum', 'union'),
  any: fc.constantFrom('unknown', 'any'),
})
