/** The `jsonschema` target: one document that defines every type. */

import type { Model } from '../../model/declarations.js'
import { findEagerCycles, untangleAlias } from '../circularity.js'
import { NOTICE } from '../header.js'
import type { Writer, WriterOptions } from '../options.js'
import { createResolver, expand } from '../resolver.js'
import { createInstances } from './instances.js'
import { annotate, definitionsKey, schemaOf, type Schema } from './schemas.js'

const DIALECTS: Readonly<Record<WriterOptions['draft'], string>> = {
  '2020-12': 'https://json-schema.org/draft/2020-12/schema',
  '07': 'http://json-schema.org/draft-07/schema#',
}

export function jsonSchemaDocument(model: Model, options: WriterOptions): Schema {
  const resolver = createResolver(model, options.view)
  const context = { resolver, options, instances: createInstances(resolver) }
  const cycles = findEagerCycles(resolver)
  const definitions: [string, Schema][] = []
  for (const [name, reference] of context.instances.all) {
    const type = untangleAlias(expand(reference, resolver), cycles.through(reference.id), resolver)
    const schema = schemaOf(type, context)
    definitions.push([name, annotate(schema, resolver.declaration(reference.id), context)])
  }
  return {
    $comment: NOTICE,
    $schema: DIALECTS[options.draft],
    [definitionsKey(options)]: Object.fromEntries(definitions),
  }
}

/** In `allOf`, because draft-07 ignores whatever stands beside a `$ref`. */
function rootOf(model: Model, options: WriterOptions): Schema | undefined {
  const [first, second] = model.declarations.values()
  if (!first?.isSole || second) return undefined
  const root = { $ref: `#/${definitionsKey(options)}/${encodeURI(model.names.get(first.id) ?? '')}` }
  return options.draft === '07' ? { allOf: [root] } : root
}

export const writeJsonSchema: Writer = (model, options) => {
  const { $comment, $schema, ...definitions } = jsonSchemaDocument(model, options)
  return `${JSON.stringify({ $comment, $schema, ...rootOf(model, options), ...definitions }, undefined, 2)}\n`
}
