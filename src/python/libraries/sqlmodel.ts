/** SQLModel's classes are Pydantic models, whose relationships are no fields. */

import type { Library } from '../declare/library.js'
import { callOf } from '../resolve/calls.js'
import { modelKind } from './pydantic/models.js'

const KIND = modelKind({ ignores: ({ value }) => !!value && callOf(value)?.name === 'sqlmodel.Relationship' })

export const sqlmodel: Library = {
  packages: ['sqlmodel'],
  canonical: (name) =>
    name.replace(/^sqlmodel\.main\./, 'sqlmodel.').replace(/^sqlmodel\.Field$/, 'pydantic.Field'),
  names: ['sqlmodel.SQLModel', 'sqlmodel.Relationship'],
  kind: (cls) => (cls.externals.has('sqlmodel.SQLModel') ? KIND : undefined),
}
