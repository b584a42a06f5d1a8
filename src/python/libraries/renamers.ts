/** Libraries such as dataclasses-json rename a dataclass's keys when they dump it, and Pydantic does not. */

import type { Member } from '../resolve/bodies.js'
import { directCall, entriesOf, isNone } from '../resolve/calls.js'
import { type Term, warn } from '../resolve/symbols.js'
import { warnOfAlias } from './pydantic/aliases.js'

const CASE_OPTIONS = ['letter_case', 'rename_all']
const KEY_OPTIONS = ['field_name', 'alias']

/** `metadata` is that of the member's `dataclasses.field`. Source does not show who will dump the class. */
export function warnOfRenaming({ owner }: Member, metadata: Term | undefined): void {
  const call = metadata && directCall(metadata)
  for (const { keywords } of call ? [...owner.decorators, call] : owner.decorators) {
    for (const option of CASE_OPTIONS) {
      const given = keywords.get(option)
      if (given && !isNone(given)) warnOfAlias(given)
    }
  }
  const option = KEY_OPTIONS.find((each) => call?.keywords.has(each) && !isNone(call.keywords.get(each)))
  // An alias that the metadata is seen to hold is one that Pydantic reads too.
  if (!metadata || !option || entriesOf(metadata)?.entries.has('alias')) return
  warn(
    'dynamic-alias',
    metadata,
    `The ${option} in a field's metadata is for a library that is not read, so the Python names are used. If that library dumps the class, give its type with typeMap.`,
  )
}
