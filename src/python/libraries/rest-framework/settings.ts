import { byDefault } from '../../interpret/unknown.js'
import type { Place, Value } from '../../interpret/values.js'
import { entryOfSetting } from '../django/settings.js'

/** An entry of `REST_FRAMEWORK`, as it is by default. `undefined` if the project leaves it out. */
export function restSetting(name: string, near: Place): Value | undefined {
  const term = entryOfSetting('REST_FRAMEWORK', name, near)
  return term && byDefault(term)
}
