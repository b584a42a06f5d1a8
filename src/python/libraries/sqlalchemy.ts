/** SQLAlchemy's classes are tables, not payloads: never roots, and unknown where a payload holds one. */

import { type ClassKind, type Library, all } from '../declare/library.js'
import { descendsInto } from '../resolve/classes.js'
import type { ClassBody } from '../resolve/bodies.js'

const TABLE: ClassKind = { role: 'other', opaque: 'SQLAlchemy makes them at run time' }

export const sqlalchemy: Library = {
  packages: ['sqlalchemy'],
  canonical: (name) => name.replace(/^sqlalchemy\.(ext\.declarative|orm\.decl_api)\./, 'sqlalchemy.orm.'),
  classCalls: all('sqlalchemy.orm', 'declarative_base', (): ClassBody => ({
    bases: ['sqlalchemy.orm.DeclarativeBase'],
    attributes: [],
  })),
  kind(cls) {
    // With Flask-SQLAlchemy the base is `db.Model`, which source cannot follow, but the table name gives it away.
    const mapped = cls.lostBase !== undefined && cls.attributes.some(({ name }) => name === '__tablename__')
    return mapped || descendsInto(cls, 'sqlalchemy.') ? TABLE : undefined
  },
}
