import { Validator } from '@seriousme/openapi-schema-validator'
import Ajv2020 from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { STRING, formatted } from '../../src/model/build.js'
import { arbitraryModel } from '../emit/arbitrary.js'
import { alias, inline, modelOf, object, ref, write } from '../emit/models.js'
import { command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { handled, pantry, readModel } from './support.js'

const documentOf = async (model, options) => JSON.parse(await write('openapi', model, options))
const json = (type) => ({ mediaType: 'application/json', type })
const sends = (type) => ({ responses: [{ status: 200, content: [json(type)] }] })

/** The validator checks a document's outline and references, and Ajv the schemas in it. */
async function expectValid(document) {
  const validator = new Validator()
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
  expect(validator.version).toBe('3.1')
  validator.resolveRefs()
  expect(ajv.validateSchema({ $defs: document.components.schemas }), ajv.errorsText()).toBe(true)
}

const ajv = new Ajv2020()
const { model, document: real, sources } = pantry()
const ours = await documentOf(model)

test('the document is valid OpenAPI 3.1', () => expectValid(ours))

test('so is that of a random model', async () => {
  for (const each of fc.sample(arbitraryModel, { seed: 1, numRuns: 15 }))
    await expectValid(await documentOf(each))
})

test('the components have the names that FastAPI gives them', () => {
  expect(Object.keys(ours.components.schemas)).toEqual(Object.keys(real.components.schemas))
  expect(Object.keys(ours.components.schemas)).toEqual(
    expect.arrayContaining([
      'Page_Jar_',
      'Order-Input',
      'Body_sign_in_sessions_post',
      'pantry__staff__Summary',
    ]),
  )
})

test("paths, security schemes and tagged unions are FastAPI's own, but for titles and defaults", () => {
  const plain = (part) =>
    JSON.parse(JSON.stringify(part), (key, value) => {
      // The wording for a status that the source does not describe is free.
      if (key === '404') return { ...value, description: '' }
      return key === 'title' || key === 'default' ? undefined : value
    })
  const parts = ({ paths, components: { securitySchemes, schemas } }) => [
    paths,
    securitySchemes,
    schemas.Batch,
  ]
  expect(plain(parts(ours))).toEqual(plain(parts(real)))
})

test('a field with a default is required only in a schema that no request uses', () => {
  const { Jar, 'Order-Input': input, 'Order-Output': output } = ours.components.schemas
  expect(Jar.required).toEqual(['number', 'shelf'])
  expect([input.required.includes('counts'), output.required.includes('counts')]).toEqual([false, true])
})

test('a schema that a sparse response shares does not require what that leaves out', async () => {
  const { components } = await documentOf(
    readModel(`
      from fastapi import FastAPI
      from pydantic import BaseModel
      app = FastAPI()
      class Lid(BaseModel):
          size: int
          tight: bool = True
      @app.get("/sparse", response_model_exclude_unset=True)
      @app.get("/whole")
      def lid() -> Lid: ...`),
  )
  expect(components.schemas).toEqual({ Lid: expect.objectContaining({ required: ['size'] }) })
})

test('options for TypeScript change nothing, and no default value is shown', async () => {
  const text = await write('openapi', model, {
    dateType: 'number',
    nullable: 'optional',
    draft: '07',
    view: 'input',
  })
  expect(JSON.parse(text)).toEqual(ours)
  expect(text).not.toContain('white')
})

test('ids are unique, every media type is listed, and a route table is named beside the paths', async () => {
  const body = { ...json(inline({ data: formatted('binary') })), required: true }
  const otherBodies = [{ ...body, mediaType: 'application/x-www-form-urlencoded' }]
  const document = await documentOf(
    modelOf(
      [],
      [
        handled('save', 'put', '/a', { body, otherBodies }),
        handled('save', 'post', '/a'),
        handled('shadowed', 'post', '/a'),
        { ...handled('', 'get', '/b/c'), operation: undefined, doc: 'Plain.' },
        { ...handled('', undefined, '/rpc'), operation: undefined },
      ],
    ),
  )
  await expectValid(document)
  const schema = { $ref: '#/components/schemas/Body_save' }
  expect(document).toMatchObject({
    paths: {
      '/a': {
        put: {
          operationId: 'save',
          requestBody: {
            content: { 'application/json': { schema }, 'application/x-www-form-urlencoded': { schema } },
          },
        },
        post: { operationId: 'save_post' },
      },
      '/b/c': { get: { operationId: 'b_c_get', description: 'Plain.' } },
    },
    'x-paths-without-method': ['/rpc'],
  })
  expect(document.components.schemas.Body_save.properties.data).toEqual({ type: 'string' })
})

test('names stay valid and distinct, and a class keeps its name against an alias', async () => {
  const declarations = [
    object('Größe', { a: STRING }),
    object('Grüße', { b: STRING }),
    object('Key', {}),
    alias('Other', STRING, { path: 'Key', module: 'ids' }),
  ]
  const routes = declarations.map(({ name }, index) =>
    handled(`h${index}`, 'get', `/${index}`, sends(ref(name))),
  )
  const document = await documentOf(modelOf(declarations, routes))
  await expectValid(document)
  expect(Object.keys(document.components.schemas)).toHaveLength(4)
  expect(document.components.schemas.Key.type).toBe('object')
})

test('the command writes it, and knows the file as its own after an edit', () => {
  const folder = scratch(sources)
  const run = (...more) => command(folder, ['pantry', '-t', 'openapi', '-o', 'openapi.json', ...more]).status
  expect(run()).toBe(0)
  writeFiles(folder, { 'pantry/staff.py': sources['pantry/staff.py'].replace('/summary', '/count') })
  expect([run('--check'), run(), run('--check')]).toEqual([1, 0, 0])
  expect(JSON.parse(read(folder, 'openapi.json')).paths).toHaveProperty(['/staff/count'])
})
