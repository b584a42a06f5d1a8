/** What each version of Python can say. A version is its minor number: 10 for Python 3.10. */

/** When `typing` gained a name, or one that Pydantic can use. Before that it comes from `typing_extensions`. */
const IN_TYPING_SINCE: Readonly<Record<string, number>> = {
  Annotated: 9,
  get_args: 9,
  get_origin: 9,
  Literal: 10,
  TypeAlias: 10,
  Never: 11,
  NotRequired: 11,
  Unpack: 11,
  TypeAliasType: 12,
  TypedDict: 12,
  ReadOnly: 13,
}

export const homeOf = (name: string, version: number): string =>
  version < (IN_TYPING_SINCE[name] ?? 0) ? 'typing_extensions' : 'typing'

const SINCE = {
  /** `list[int]` */
  builtinGenerics: 9,
  /** Python 3.8 ends at Pydantic 2.10, which lacks `exclude_if` and `serialize_by_alias`. */
  currentPydantic: 9,
  /** `int | None` */
  unionOperator: 10,
  keywordOnlyDataclasses: 10,
  /** `type A = …` and `class A[T]` */
  typeStatements: 12,
  parameterDefaults: 13,
  readOnly: 13,
}

export type Feature = keyof typeof SINCE

export const hasFeature = (feature: Feature, version: number): boolean => version >= SINCE[feature]

/** Set for a newer Python, ruff asks for spellings that this one lacks; set for this one, for the line to go (RUF100). */
export function ruffDirective(version: number): string {
  const older = version < SINCE.unionOperator ? ['FA100', 'UP006', 'UP007', 'UP045'] : []
  const rules = [...older, 'RUF100', 'UP035', 'UP037', 'UP040', 'UP044', 'UP046'].toSorted()
  return `# ruff: noqa: ${rules.join(', ')}\n`
}
