/** Beanie's links. The rest of the package is followed like any other. */

import { STRING, UNKNOWN, union } from '../../model/build.js'
import type { Field, Type } from '../../model/types.js'
import { qualifiedName } from '../declare/entities.js'
import type { ClassKind, Library } from '../declare/library.js'

const text = (key: string): Field => ({ key, name: key, type: STRING, optional: false })
const REFERENCE: Type = { kind: 'object', fields: [text('id'), text('collection')] }

/** A link is sent as a reference, or as the document once that is fetched. A bare id is accepted too. */
const LINK: ClassKind = {
  role: 'other',
  shape(_, { variables, view }) {
    const [document = UNKNOWN] = variables.values()
    return { kind: 'alias', type: union([REFERENCE, document, ...(view === 'input' ? [STRING] : [])]) }
  },
}

export const beanie: Library = {
  packages: [],
  kind: (cls) => (cls.name === 'Link' && qualifiedName(cls) === 'beanie.odm.fields.Link' ? LINK : undefined),
}
