/** SQLAlchemy's classes are tables, not payloads: they are exported only where something refers to them. */

import { convert } from '../../declare/convert.js'
import type { ClassKind, Library } from '../../declare/library.js'
import { basicField } from '../../declare/records.js'
import { descendsInto } from '../../interpret/classes.js'
import { known } from '../../interpret/values.js'
import { makeClass } from '../class-calls.js'
import { columnOf, columnsOf } from './columns.js'

const UNREADABLE: ClassKind = { role: 'other', opaque: 'SQLAlchemy makes them at run time' }

const TABLE: ClassKind = {
  role: 'other',
  record: {
    members: (owner) => [...owner.members.values()].filter((member) => columnOf(member)?.isLink === false),
    fields: () => (member, context) =>
      basicField(member, convert(columnOf(member)?.annotation, context), false, context),
  },
}

export const sqlalchemy: Library = {
  packages: ['sqlalchemy'],
  canonical: (name) => name.replace(/^sqlalchemy\.(ext\.declarative|orm\.decl_api)\./, 'sqlalchemy.orm.'),
  functions: {
    'sqlalchemy.orm.declarative_base': (call) =>
      makeClass(call, [known('sqlalchemy.orm.DeclarativeBase')], [], undefined),
  },
  kind(cls) {
    if (descendsInto(cls, 'sqlalchemy.')) return columnsOf(cls).length > 0 ? TABLE : UNREADABLE
    // With Flask-SQLAlchemy the base is `db.Model`, which cannot be followed without the package, but the table name gives it away.
    const mapped = cls.lostBase !== undefined && cls.attributes.some(({ name }) => name === '__tablename__')
    return mapped ? UNREADABLE : undefined
  },
}
