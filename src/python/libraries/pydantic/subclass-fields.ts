/** Under `SerializeAsAny` an object is sent with the fields of its own class, which may be a subclass. */

import { STRING, UNKNOWN, map } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import { entityOf } from '../../declare/entities.js'
import { kindOf } from '../../declare/kinds.js'
import type { Context } from '../../declare/library.js'
import { mayAddFields } from '../../infer/heirs.js'

export function withSubclassFields(type: Type, context: Context): Type {
  if (context.view === 'input') return type
  if (type.kind === 'object' && type.fields.length === 0) return map(STRING, UNKNOWN)
  if (type.kind !== 'ref') return mapChildren(type, (child) => withSubclassFields(child, context))
  const cls = entityOf(context.program, type.id)
  const grows = cls?.kind === 'class' && kindOf(cls).record && mayAddFields(cls)
  return grows ? { kind: 'intersection', members: [type, map(STRING, UNKNOWN)] } : type
}
