/** Which names Python and its libraries leave free. */

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/))

const KEYWORDS =
  words(`False None True and as assert async await break class continue def del elif else except
  finally for from global if import in is lambda nonlocal not or pass raise return try while with yield`)

/** The builtins that the output itself needs. A type may hide any other. */
export const BUILTINS = words('bool bytes classmethod dict enumerate float int list next set str tuple')

const EXCEPTION_STEMS =
  `Arithmetic Assertion Attribute BlockingIO BrokenPipe Buffer Bytes ChildProcess Connection
  ConnectionAborted ConnectionRefused ConnectionReset Deprecation EOF Encoding Environment FileExists FileNotFound
  FloatingPoint Future IO Import Indentation Index Interrupted IsADirectory Key Lookup Memory ModuleNotFound Name
  NotADirectory NotImplemented OS Overflow PendingDeprecation Permission ProcessLookup Recursion Reference Resource
  Runtime Syntax System Tab Timeout Type UnboundLocal Unicode UnicodeDecode UnicodeEncode UnicodeTranslate User
  Value ZeroDivision`.replace(/\s+/g, '|')
const BUILTIN = new RegExp(
  `^([a-z]+|(${EXCEPTION_STEMS})(Error|Warning)|Warning|(Base)?Exception(Group)?|Ellipsis|NotImplemented|\\w+(Exit|Iteration|Interrupt))$`,
)

/** Errs towards yes. */
export const mayBeBuiltin = (name: string): boolean => BUILTIN.test(name)

/** `mro` and `register` come from the metaclass. */
const MODEL_ATTRIBUTES =
  words(`Config construct copy dict from_orm json mro parse_file parse_obj parse_raw register
  schema schema_json update_forward_refs validate`)
const MODEL_PREFIX =
  /^model_(computed_fields|config|construct|copy|dump|extra|fields|json_schema|parametrized_name|post_init|rebuild|validate)/

export const isModelAttribute = (name: string): boolean =>
  MODEL_ATTRIBUTES.has(name) || MODEL_PREFIX.test(name)

/** Those of `Enum`, `str` and `int`, which a member would hide. */
export const ENUM_ATTRIBUTES =
  words(`mro name value capitalize casefold center count encode endswith expandtabs find
  format format_map index isalnum isalpha isascii isdecimal isdigit isidentifier islower isnumeric isprintable
  isspace istitle isupper join ljust lower lstrip maketrans partition removeprefix removesuffix replace rfind
  rindex rjust rpartition rsplit rstrip split splitlines startswith strip swapcase title translate upper zfill
  as_integer_ratio bit_count bit_length conjugate denominator from_bytes imag is_integer numerator real to_bytes`)

/** Outside these, Python 3.10, newer Pythons and the checkers disagree on what a name may hold. */
const FOREIGN = /[^\p{L}\p{Nd}\p{Mn}\p{Mc}_]|\P{XID_Continue}|[\u{10000}-\u{10FFFF}]/gu

/** The nearest name that Python reads as written: it normalises names, and mangles those that start with `__`. */
export function identifier(text: string): string {
  const name = text
    .normalize('NFKC')
    .replace(FOREIGN, '_')
    .replace(/^__+/, '_')
    .replace(/^(?![\p{XID_Start}_])/u, '_')
  return KEYWORDS.has(name) ? `${name}_` : name
}

export const isIdentifier = (text: string): boolean => identifier(text) === text

/** With no leading underscore, which means "private" to Pydantic and to `Enum`. */
export function publicName(text: string, prefix: string): string {
  const bare = identifier(text).replace(/^_+/, '')
  return /^\p{XID_Start}/u.test(bare) ? identifier(bare) : `${prefix}_${bare}`
}

/** `name`, or the first of `name_`, `name_2`, `name_3`… that is free. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let chosen = name
  for (let count = 1; isTaken(chosen); count++) chosen = `${name}_${count > 1 ? count : ''}`
  return chosen
}

/** The names that an expression looks up, which a field of the same class would hide. */
export function namesIn(expression: string): string[] {
  return (
    expression.replace(/"(?:[^"\\]|\\.)*"|\.[\p{XID_Continue}]+|\w+=/gu, ' ').match(/\p{XID_Continue}+/gu) ??
    []
  )
}
