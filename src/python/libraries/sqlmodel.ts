/** SQLModel's classes are Pydantic models, whose relationships are no fields. */

import type { Library } from '../declare/library.js'
import { specIn } from './initialisers.js'
import { modelKind } from './pydantic/models.js'
import { MODEL_BEHAVIOUR } from './pydantic/reflection.js'

const KIND = modelKind({ ignores: ({ value }) => specIn(value)?.name === 'sqlmodel.Relationship' })

export const sqlmodel: Library = {
  packages: ['sqlmodel'],
  builtOn: true,
  canonical: (name) =>
    name.replace(/^sqlmodel\.main\./, 'sqlmodel.').replace(/^sqlmodel\.Field$/, 'pydantic.Field'),
  names: ['sqlmodel.SQLModel', 'sqlmodel.Relationship'],
  ancestors: { 'sqlmodel.SQLModel': ['pydantic.BaseModel'] },
  behaviours: { 'sqlmodel.SQLModel': MODEL_BEHAVIOUR },
  kind: (cls) => (cls.externals.has('sqlmodel.SQLModel') ? KIND : undefined),
}
