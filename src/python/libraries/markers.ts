/** The ways in which other generators have their users mark a type for export. */

import type { Type } from '../../model/types.js'
import { convert } from '../declare/convert.js'
import { kindOf } from '../declare/kinds.js'
import type { ClassKind, Context, Library, MarkingCall } from '../declare/library.js'
import { defaultKey } from '../declare/records.js'
import { type Described, isNone } from '../declare/values.js'
import { all } from '../interpret/natives.js'
import { traceOf } from '../interpret/tasks.js'
import { Term } from '../interpret/terms.js'
import { type Call, type Slot, argument, native } from '../interpret/values.js'

const BASE = 'py_ts_interfaces.Interface'

function given(call: Call, index: number, keyword: string): Term | undefined {
  const term = argument(call, index, keyword)
  return isNone(term) ? undefined : term
}

/** `gen_type`, or the `add` of ts-type's own generator or of one that the user made. */
function add(call: Call): Slot {
  const marks = argument(call, 0, 'target')
  const note: MarkingCall | undefined = marks && {
    marks,
    file: given(call, 1, 'output_filepath'),
    name: given(call, 2, 'output_name'),
  }
  if (note) traceOf(call).notes.push(note)
  return marks ?? null
}

/** petit-ts's `Struct(name=str)`. */
const struct = ({ keywords, scope }: Described, context: Context): Type => ({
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
  names: [BASE, 'ts_type.generator'],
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
  marks: (cls) => cls.externals.has(BASE) && !kindOf(cls).opaque,
  marking: ['add', 'gen_type'],
  functions: all('ts_type', 'gen_type generator.add', add),
  behaviours: {
    'ts_type.TypeDefinitionGenerator': { attribute: (_, name) => (name === 'add' ? native(add) : undefined) },
  },
}
