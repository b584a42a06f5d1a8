/** The types that Pydantic brings. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NEVER,
  STRING,
  UNKNOWN,
  constrain,
  formatted,
  map,
  nullable,
  union,
} from '../../../model/build.js'
import type { Constraints, Type } from '../../../model/types.js'
import type { Context, Library, TypeRule } from '../../declare/library.js'
import type { Described } from '../../declare/values.js'
import { all } from '../../interpret/natives.js'
import { argument } from '../../interpret/values.js'
import { constrained } from '../constraints.js'
import { listType, setType } from '../containers.js'
import { numericText } from '../stdlib/index.js'
import { transparent } from '../typing.js'
import { withSubclassFields } from './subclass-fields.js'

const SIGNS: Record<string, Constraints> = {
  Positive: { exclusiveMinimum: 0 },
  Negative: { exclusiveMaximum: 0 },
  NonNegative: { minimum: 0 },
  NonPositive: { maximum: 0 },
}

const signed = Object.entries(SIGNS).flatMap(([sign, limit]): [string, Type][] => [
  [`pydantic.${sign}Int`, constrain(INTEGER, limit)],
  [`pydantic.${sign}Float`, constrain(FLOAT, limit)],
])

/** This very object stands for a secret that holds text, as `Secret[T]` need not. */
export const SECRET_TEXT = formatted('password')
const DSNS = 'Postgres Cockroach Amqp Redis Mongo Kafka Nats MySQL MariaDB ClickHouse Snowflake'.replace(
  /\w+/g,
  '$&Dsn',
)

export const TYPES: Record<string, TypeRule> = {
  ...Object.fromEntries(signed),
  ...all(
    'pydantic',
    `StrictStr StrBytes ConstrainedStr NameEmail PaymentCardNumber ImportString PyObject Color ${DSNS}`,
    STRING,
  ),
  ...all(
    'pydantic',
    'FilePath DirectoryPath NewPath SocketPath IPvAnyAddress IPvAnyInterface IPvAnyNetwork MultiHostUrl',
    STRING,
  ),
  ...all(
    'pydantic',
    'Base64Str Base64UrlStr Base64Bytes Base64UrlBytes StrictBytes ConstrainedBytes',
    formatted('binary'),
  ),
  ...all(
    'pydantic',
    'AnyUrl AnyHttpUrl HttpUrl FileUrl FtpUrl WebsocketUrl AnyWebsocketUrl Url',
    formatted('uri'),
  ),
  ...all('pydantic', 'UUID1 UUID3 UUID4 UUID5 UUID6 UUID7 UUID8', formatted('uuid')),
  ...all('pydantic', 'SecretStr SecretBytes', SECRET_TEXT),
  ...all('pydantic', 'StrictInt ConstrainedInt', INTEGER),
  ...all('pydantic', 'StrictFloat FiniteFloat ConstrainedFloat', FLOAT),
  ...all('pydantic', 'PastDate FutureDate ConstrainedDate', formatted('date')),
  ...all('pydantic', 'PastDatetime FutureDatetime', formatted('date-time')),
  'pydantic.AwareDatetime': { kind: 'string', format: 'date-time', offset: true },
  'pydantic.NaiveDatetime': { kind: 'string', format: 'date-time', offset: false },
  'pydantic.StrictBool': BOOLEAN,
  'pydantic.EmailStr': formatted('email'),
  ...all('pydantic', 'NoneStr NoneBytes NoneStrBytes', nullable(STRING)),
  'pydantic.ConstrainedDecimal': numericText(formatted('decimal')),
  'pydantic.JsonValue': UNKNOWN,
  ...all('pydantic', 'JsonDict JsonSchemaValue', map(STRING, UNKNOWN)),
  'pydantic.MISSING': NEVER,
  'pydantic.ByteSize': (_, { view }) => (view === 'output' ? INTEGER : union([STRING, INTEGER])),
  'pydantic.Json': (args, context) => (context.view === 'output' ? transparent(args, context) : STRING),
  'pydantic.Secret': (args, context) =>
    context.view === 'output' ? formatted('password') : transparent(args, context),
}

export const FORMS: Record<string, TypeRule> = {
  // `SkipJsonSchema` hides a value from the schema, but not from the dump.
  ...all('pydantic', 'SkipJsonSchema SkipValidation InstanceOf OnErrorOmit RootModel', transparent),
  'pydantic.SerializeAsAny': (args, context) => withSubclassFields(transparent(args, context), context),
  // The base itself has no fields of its own.
  ...all('pydantic', 'BaseModel v1.BaseModel', { kind: 'object', fields: [] } satisfies Type),
}

const limited =
  (type: (call: Described, context: Context) => Type) =>
  (call: Described, context: Context): Type => {
    const usual = (): Type => constrained(type(call, context), call.keywords, context)
    return context.overrides.get(call.name ?? '')?.(context, usual) ?? usual()
  }

const itemOf = (call: Described) => [argument(call, 0, 'item_type') ?? []].flat()

export const TYPE_CALLS: NonNullable<Library['typeCalls']> = {
  'pydantic.constr': limited(() => STRING),
  'pydantic.conint': limited(() => INTEGER),
  'pydantic.confloat': limited(() => FLOAT),
  'pydantic.conbytes': limited(() => formatted('binary')),
  'pydantic.condate': limited(() => formatted('date')),
  'pydantic.condecimal': limited(numericText(formatted('decimal'))),
  'pydantic.stricturl': limited(() => formatted('uri')),
  'pydantic.conlist': limited((call, context) => listType(itemOf(call), context)),
  ...all(
    'pydantic',
    'conset confrozenset',
    limited((call, context) => setType(itemOf(call), context)),
  ),
}
