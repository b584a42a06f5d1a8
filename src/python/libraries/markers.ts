/** The ways in which other generators have their users mark a type for export. */

import { convert } from '../declare/convert.js'
import { kindOf } from '../declare/kinds.js'
import type { Library } from '../declare/library.js'
import { argument, directCall } from '../resolve/calls.js'
import { externalName, original, resolve } from '../resolve/names.js'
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
      .replace(/^(\w+)\.(parser|generators|named_types)\./, '$1.'),
  names: [BASE, 'ts_type.gen_type', 'ts_type.generator'],
  typeCalls: { 'petit_ts.Named': (call, context) => convert(call.args[0], context) },
  marks: (cls) =>
    (cls.externals.has(BASE) && !kindOf(cls).opaque) ||
    cls.decorators.some(({ node, scope }) =>
      adds({ node: node.kind === 'call' ? node.callee : node, scope }),
    ),
  marksByCall({ node, scope }) {
    const call =
      node.kind === 'call' && adds({ node: node.callee, scope }) ? directCall({ node, scope }) : undefined
    const target = call && argument(call, 0, 'target')
    const symbol = target && original(resolve(target))
    return symbol?.kind === 'class' || symbol?.kind === 'variable' ? symbol : undefined
  },
}
