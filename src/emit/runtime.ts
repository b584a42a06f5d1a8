/** The JavaScript of the virtual modules. */

import type { Declaration, Definition, Model } from '../model/declarations.js'
import type { Json } from '../model/types.js'
import { enumStyle } from './enums.js'
import { header } from './header.js'
import { quote, valueLiteral } from './javascript.js'
import type { WriterOptions } from './options.js'

export type Subpath = '' | '/input' | '/routes' | '/sdk' | '/zod' | '/input/zod' | '/schema'

function valueOf(definition: Definition, options: WriterOptions): Json | undefined {
  if (definition.kind === 'constant') return definition.value
  if (definition.kind !== 'enum') return undefined
  const style = enumStyle(definition, options)
  if (style === 'union') return undefined
  const entries = definition.members.map(({ name, value }): [string, Json] => [name, value])
  // A real enum also maps its numbers back to their names.
  const back = style === 'enum' ? definition.members.filter(({ value }) => typeof value === 'number') : []
  return Object.fromEntries([...entries, ...back.map(({ name, value }) => [valueLiteral(value), name])])
}

/** Plain literals, which any bundler can drop. `/input` holds only what is not the same in both views. */
function valueModule(model: Model, options: WriterOptions, parent?: string): string {
  const statement = (declaration: Declaration, definition: Definition): string => {
    const value = valueOf(definition, options)
    return value === undefined
      ? ''
      : `export const ${model.names.get(declaration.id)} = ${valueLiteral(value)}\n`
  }
  let code = parent === undefined ? '' : `export * from ${quote(parent)}\n`
  for (const declaration of model.declarations.values()) {
    const output = statement(declaration, declaration.output)
    if (parent === undefined) code += output
    else if (statement(declaration, declaration.input) !== output)
      code += statement(declaration, declaration.input)
  }
  return code
}

const EMPTY = 'export {}\n'

export async function runtimeModule(
  subpath: Subpath,
  model: Model,
  options: WriterOptions & { readonly moduleId: string },
): Promise<string> {
  switch (subpath) {
    case '':
      return header('//') + (valueModule(model, options) || EMPTY)
    case '/input':
      return header('//') + valueModule(model, options, options.moduleId)
    case '/routes':
      return header('//') + EMPTY
    case '/sdk':
      return (await import('./sdk/module.js')).sdkJavaScript(model)
    case '/zod':
    case '/input/zod': {
      const { writeZodRuntime } = await import('./zod/module.js')
      return writeZodRuntime(model, { ...options, view: subpath === '/zod' ? 'output' : 'input' })
    }
    case '/schema': {
      const { writeSchemaRuntime } = await import('./json-schema/module.js')
      return writeSchemaRuntime(model, { ...options, view: 'output' })
    }
  }
}
