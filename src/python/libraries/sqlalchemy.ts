/** SQLAlchemy's classes are tables, not payloads: never roots, and unknown where a payload holds one. */

import type { ClassKind, Library } from '../declare/library.js'
import { descendsInto } from '../interpret/classes.js'
import { known } from '../interpret/values.js'
import { makeClass } from './class-calls.js'

const TABLE: ClassKind = { role: 'other', opaque: 'SQLAlchemy makes them at run time' }

export const sqlalchemy: Library = {
  packages: ['sqlalchemy'],
  canonical: (name) => name.replace(/^sqlalchemy\.(ext\.declarative|orm\.decl_api)\./, 'sqlalchemy.orm.'),
  functions: {
    'sqlalchemy.orm.declarative_base': (call) =>
      makeClass(call, [known('sqlalchemy.orm.DeclarativeBase')], [], undefined),
  },
  kind(cls) {
    // With Flask-SQLAlchemy the base is `db.Model`, which cannot be followed without the package, but the table name gives it away.
    const mapped = cls.lostBase !== undefined && cls.attributes.some(({ name }) => name === '__tablename__')
    return mapped || descendsInto(cls, 'sqlalchemy.') ? TABLE : undefined
  },
}
