/** The few definitions that an output holds, if it needs them, for what Python's types cannot say. */

import type { PythonModule } from './module.js'
import { indent } from './text.js'

export type Flavour = 'typeddict' | 'dataclass' | 'pydantic'

export function forCheckers(
  module: PythonModule,
  checked: readonly string[],
  run: readonly string[],
): string[] {
  return [`if ${module.typing('TYPE_CHECKING')}:`, ...indent(checked), 'else:', ...indent(run)]
}

/** Pydantic takes a plain dict from this hook, so a module that has one need not import Pydantic. */
function schemaHook(module: PythonModule, name: string, doc: string, body: readonly string[]): string[] {
  const any = module.typing('Any')
  return [
    `class ${name}:`,
    `    """${doc}"""`,
    '',
    '    @classmethod',
    `    def __get_pydantic_core_schema__(cls, source: ${any}, handler: ${any}) -> ${any}:`,
    ...body.map((line) => `        ${line}`),
  ]
}

export function neverType(module: PythonModule): string {
  const hook = module.helper('_NoValue', (name) =>
    schemaHook(module, name, 'Makes Pydantic, which does not know Never, refuse every value.', [
      'return {',
      '    "type": "custom-error",',
      '    "schema": {"type": "int", "gt": 0, "lt": 0},',
      '    "custom_error_type": "never",',
      '    "custom_error_message": "No value is allowed here",',
      '}',
    ]),
  )
  return `${module.typing('Annotated')}[${module.typing('Never')}, ${hook}]`
}

export function restMarker(module: PythonModule): string {
  return module.helper('_WithRest', (name) => {
    const args = module.typing('get_args')
    const isRest = `${module.typing('get_origin')}(item) is ${module.typing('Unpack')}`
    return schemaHook(module, name, 'Shows Pydantic, which does not know Unpack, the item that repeats.', [
      `items = list(${args}(source))`,
      `at = next(i for i, item in enumerate(items) if ${isRest})`,
      `items[at] = ${args}(${args}(items[at])[0])[0]`,
      'schemas = [handler.generate_schema(item) for item in items]',
      'return {"type": "tuple", "items_schema": schemas, "variadic_item_index": at}',
    ])
  })
}

export const isNone = (module: PythonModule): string =>
  module.helper('_is_none', (name) => [
    `def ${name}(value: ${module.typing('Any')}) -> bool:`,
    '    return value is None',
  ])

/** A checker sees `T | None`. Pydantic sees `T` and never validates a default, so it refuses only a given null. */
export function omittable(module: PythonModule, flavour: Flavour): string {
  const item = module.helper('_T', (name) => [`${name} = ${module.typing('TypeVar')}("${name}")`])
  const mark =
    flavour === 'pydantic' && module.has('currentPydantic')
      ? `${module.use('pydantic', 'Field')}(exclude_if=${isNone(module)})`
      : '"not null"'
  return module.helper('Omittable', (name) => [
    '# A key that may be absent but not null. The attribute is None while it is absent.',
    ...forCheckers(
      module,
      [`${name} = ${module.union([item, 'None'])}`],
      [`${name} = ${module.typing('Annotated')}[${item}, ${mark}]`],
    ),
  ])
}
