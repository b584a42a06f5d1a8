/** The ways in which other generators have their users mark a type for export. */

import type { Type } from '../../model/types.js'
import { convert } from '../declare/convert.js'
import { kindOf } from '../declare/kinds.js'
import type { ClassKind, Context, Library } from '../declare/library.js'
import { defaultKey } from '../declare/records.js'
import { type Call, argument, directCall } from '../resolve/calls.js'
import { externalName } from '../resolve/names.js'
import type { Term } from '../resolve/symbols.js'

const BASE = 'py_ts_interfaces.Interface'

/** `gen_type`, or the `add` of ts-type's own generator or of one that the user made. */
function adds(callee: Term): boolean {
  const { node, scope } = callee
  if (/^ts_type\.(gen_type|generator\.add)$/.test(externalName(callee) ?? '')) return true
  const owner =
    node.kind === 'attribute' && node.name === 'add' ? directCall({ node: node.object, scope }) : undefined
  return owner?.name === 'ts_type.TypeDefinitionGenerator'
}

function given(call: Call, index: number, keyword: string): Term | undefined {
  const term = argument(call, index, keyword)
  return term?.node.kind === 'none' ? undefined : term
}

/** petit-ts's `Struct(name=str)`. */
const struct = ({ keywords, scope }: Call, context: Context): Type => ({
  kind: 'object',
  fields: [...keywords].map(([name, term]) => ({
    key: defaultKey(name, scope),
    name,
    type: convert(term, context),
    optional: false,
  })),
})

const SELF_DESCRIBED: ClassKind = { role: 'other', opaque: 'its convert_to_node method makes them' }

export const markers: Library = {
  packages: [
    'py_ts_interfaces',
    'python_to_typescript_interfaces',
    'ts_type',
    'petit_ts',
    'petit_type_system',
  ],
  canonical: (name) =>
    name
      .replace(/^python_to_typescript_interfaces/, 'py_ts_interfaces')
      .replace(/^petit_type_system/, 'petit_ts')
      .replace(/^(\w+)\.(parser|generators|builders|named_types|inline_type|const)\./, '$1.'),
  names: [BASE, 'ts_type.gen_type', 'ts_type.generator'],
  // As text, because this `null` exists to stay one where `None` becomes a `?`.
  types: {
    'petit_ts.null': { kind: 'custom', parts: ['null'] },
    'petit_ts.undefined': { kind: 'custom', parts: ['undefined'] },
  },
  typeCalls: {
    'petit_ts.Named': (call, context) => convert(call.args[0], context),
    'petit_ts.Struct': struct,
  },
  kind: (cls) => (cls.externals.has('ts_type.NodeCompatibleClass') ? SELF_DESCRIBED : undefined),
  marks: (cls) =>
    (cls.externals.has(BASE) && !kindOf(cls).opaque) ||
    cls.decorators.some(({ node, scope }) =>
      adds({ node: node.kind === 'call' ? node.callee : node, scope }),
    ),
  marksByCall({ node, scope }) {
    const call =
      node.kind === 'call' && adds({ node: node.callee, scope }) ? directCall({ node, scope }) : undefined
    const target = call && argument(call, 0, 'target')
    if (!target) return undefined
    return { target, file: given(call, 1, 'output_filepath'), name: given(call, 2, 'output_name') }
  },
}
