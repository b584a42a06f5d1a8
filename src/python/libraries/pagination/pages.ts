/** Pages whose customisers change the fields that they inherit. */

import { NULL, UNKNOWN, membersOf, nullable, union } from '../../../model/build.js'
import type { Field } from '../../../model/types.js'
import type { ClassKind, Context } from '../../declare/library.js'
import { flatFields } from '../../declare/records.js'
import { type Class, type Member, mro } from '../../interpret/classes.js'
import { modelKind } from '../pydantic/models.js'

export const CUSTOMIZATION = 'fastapi_pagination.customization'
/** Stands among the bases of a customised page. That extends no plain page, whose name it often takes over. */
export const CUSTOMIZED = `${CUSTOMIZATION}.CustomizedPage`

/** By the names of fields. Aliases and exclusions hold in each heir, even for a field that it declares again. */
export interface Edits {
  readonly aliases: Map<string, string>
  readonly excluded: Set<string>
  readonly required: Map<string, boolean>
  /** The field that is sent in place of the page. */
  flattened: string | undefined
}

export const EDITS = new WeakMap<Class, Edits>()

function edited(field: Field, { name, owner }: Member, cls: Class, { view }: Context): Field | undefined {
  let result = field
  for (const page of mro(cls).toReversed()) {
    const edits = EDITS.get(page)
    if (!edits) continue
    if (view === 'output' && edits.excluded.has(name)) return undefined
    if (view === 'output') result = { ...result, key: edits.aliases.get(name) ?? result.key }
    const required = mro(page).includes(owner) ? edits.required.get(name) : undefined
    if (required === undefined) continue
    result = {
      ...result,
      type: required ? union(membersOf(result.type).filter((each) => each !== NULL)) : nullable(result.type),
      optional: !required && view === 'input',
      defaulted: !required || undefined,
    }
  }
  return result
}

const MODEL = modelKind()

export const EDITED_PAGE: ClassKind = {
  ...MODEL,
  record: {
    ...MODEL.record,
    inheritsAlike: () => false,
    fields(cls, outer) {
      const rule = MODEL.record.fields(cls, outer)
      return (member, context, shadowed) => {
        const field = rule(member, context, shadowed)
        return field && edited(field, member, cls, context)
      }
    },
  },
  shape(cls, context) {
    const name = mro(cls)
      .map((page) => EDITS.get(page)?.flattened)
      .find(Boolean)
    return name === undefined
      ? MODEL.shape?.(cls, context)
      : { kind: 'alias', type: flatFields(cls, context, name)[0]?.type ?? UNKNOWN }
  },
}
