/** Libraries such as dataclasses-json rename a dataclass's keys when they dump it, and Pydantic does not. */

import type { Library } from '../declare/library.js'
import { callOf, entriesOf, isNone } from '../declare/values.js'
import type { Member } from '../interpret/classes.js'
import { warn } from '../interpret/program.js'
import { Term } from '../interpret/terms.js'
import { warnOfAlias } from './pydantic/aliases.js'

const CASE_OPTIONS = ['letter_case', 'rename_all']
const KEY_OPTIONS = ['field_name', 'alias']

/** `metadata` is that of the member's `dataclasses.field`. The source does not show who will dump the class. */
export function warnOfRenaming({ owner }: Member, metadata: Term | undefined): void {
  const call = metadata && callOf(metadata)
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

/** Their decorators and options are noted, but what they do to keys is not read. */
export const renamers: Library = {
  packages: ['dataclasses_json', 'serde'],
  decorators: ['dataclasses_json.dataclass_json', 'serde.serde'],
}
