/** The types that Python has built in. */

import { BOOLEAN, FLOAT, INTEGER, STRING, UNKNOWN, formatted } from '../../model/build.js'
import type { Library } from '../declare/library.js'
import { BUILTINS } from '../interpret/builtins/index.js'
import { all } from '../interpret/natives.js'
import { dictType, listType, setType, tupleType } from './containers.js'

export const builtins: Library = {
  ...BUILTINS,
  types: {
    'builtins.str': STRING,
    'builtins.int': INTEGER,
    'builtins.bool': BOOLEAN,
    'builtins.object': UNKNOWN,
    'builtins.list': listType,
    'builtins.dict': dictType,
    'builtins.tuple': tupleType,
    ...all('builtins', 'float complex', FLOAT),
    ...all('builtins', 'bytes bytearray', formatted('binary')),
    ...all('builtins', 'set frozenset', setType),
  },
}
