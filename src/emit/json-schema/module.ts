/** The JavaScript of the `/schema` module: the whole document, and for each type one with only what it uses. */

import type { Model } from '../../model/declarations.js'
import { header } from '../header.js'
import { quote } from '../javascript.js'
import type { WriterOptions } from '../options.js'
import { hasSchema, schemaName } from '../zod/signatures.js'
import { jsonSchemaDocument } from './document.js'
import { definitionsKey } from './schemas.js'

/** A quote inside a JSON string is escaped, so this matches no description. */
const REFERENCE = /"\$ref":"#\/[^"/]+\/([^"]+)"/g

/**
 * Each definition is a function that gives its name, its JSON and the definitions that it refers to.
 * A bundler drops the functions that no imported document leads to. They are parsed from text, where
 * `__proto__` is a key like any other, and only when a document is first used.
 */
const helper = (key: string): string => `function collect(head, start) {
  let definitions
  const read = () => {
    const entries = []
    const found = new Set(start)
    for (const definition of found) {
      const [name, json, ...used] = definition()
      entries.push([name, JSON.parse(json)])
      for (const each of used) found.add(each)
    }
    return Object.fromEntries(entries)
  }
  return {
    ...head,
    get ${key}() { return (definitions ??= read()) },
    set ${key}(value) { definitions = value },
  }
}`

export function writeSchemaRuntime(model: Model, options: WriterOptions): string {
  const key = definitionsKey(options)
  const { [key]: definitions, ...head } = jsonSchemaDocument(model, options)
  const entries = Object.entries(definitions ?? {})
  const functions = new Map(entries.map(([name], index) => [name, `d${index}`]))
  const lines = entries.map(([name, schema]) => {
    const json = JSON.stringify(schema)
    const targets = [...json.matchAll(REFERENCE)].map(([, target = '']) => decodeURI(target))
    const used = new Set(targets.flatMap((target) => functions.get(target) ?? []))
    return `const ${functions.get(name)} = () => [${[quote(name), quote(json), ...used].join(', ')}]`
  })
  const document = (start: object, names: Iterable<string | undefined>): string =>
    `/* @__PURE__ */ collect(${JSON.stringify(start)}, [${[...names].join(', ')}])`
  for (const { id, output } of model.declarations.values()) {
    const name = model.names.get(id)
    if (name === undefined || !hasSchema(output)) continue
    const start = { $schema: head['$schema'], $ref: `#/${key}/${encodeURI(name)}` }
    lines.push(`export const ${schemaName(name)} = ${document(start, [functions.get(name)])}`)
  }
  lines.push(`export default ${document(head, functions.values())}`)
  return `${header('//')}${helper(key)}\n${lines.join('\n')}\n`
}
