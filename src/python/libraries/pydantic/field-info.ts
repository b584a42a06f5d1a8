/** Merges all that is said about one field: in `Annotated`, by assignment, and in `Config.fields`. */

import { type Peeled, peel } from '../../declare/annotations.js'
import { each } from '../../declare/library.js'
import { type Call, callOf, entriesOf, isNone } from '../../resolve/calls.js'
import { externalName, meaning } from '../../resolve/names.js'
import type { Term } from '../../resolve/symbols.js'

/** FastAPI's parameter declarations take what `Field` takes, and can stand in for it. */
export const PARAMETER_CALLS = each('fastapi', 'Query Path Header Cookie Body Form File')
const FIELD_CALLS = new Set(['pydantic.Field', 'pydantic.FieldInfo', 'dataclasses.field', ...PARAMETER_CALLS])
const NO_DEFAULT = new Set([
  'builtins.Ellipsis',
  'dataclasses.MISSING',
  ...each('pydantic', 'PydanticUndefined Undefined Required'),
])

export interface FieldInfo extends Omit<Peeled, 'core'> {
  readonly core: Term | undefined
  /** The keywords of every `Field`, the last one winning. A plain default is `default`. */
  readonly settings: ReadonlyMap<string, Term>
  /** The `Field(…)` that is assigned. */
  readonly assigned: Call | undefined
  readonly defaulted: boolean
}

const isFieldCall = (call: Call | undefined): call is Call => FIELD_CALLS.has(call?.name ?? '')

function addSettings(settings: Map<string, Term>, { name, args, keywords }: Call): void {
  // `dataclasses.field` carries Pydantic's settings as metadata, and SQLModel's `Field` as `schema_extra`.
  const carried = keywords.get(name === 'dataclasses.field' ? 'metadata' : 'schema_extra')
  const own = new Map([...((carried && entriesOf(carried)?.entries) ?? []), ...keywords])
  if (args[0]) own.set('default', args[0])
  for (const key of ['alias', 'validation_alias', 'serialization_alias', 'default_factory']) {
    if (isNone(own.get(key))) own.delete(key)
  }
  const alias = own.get('alias')
  if (alias)
    for (const key of ['validation_alias', 'serialization_alias']) own.set(key, own.get(key) ?? alias)
  const given = own.get('default')
  if (given && !isDefault(given)) own.delete('default')
  // `dataclasses.field(default=Field(…))`.
  const nested = name === 'dataclasses.field' && given ? callOf(given) : undefined
  if (nested?.name === 'pydantic.Field') own.delete('default')
  for (const [key, term] of own) settings.set(key, term)
  if (nested?.name === 'pydantic.Field') addSettings(settings, nested)
}

function isDefault(term: Term): boolean {
  const symbol = meaning(term)
  return symbol.kind === 'expression'
    ? symbol.node.kind !== 'ellipsis'
    : !NO_DEFAULT.has(externalName(term) ?? '')
}

export function fieldInfo(annotation: Term | undefined, value: Term | undefined): FieldInfo {
  const { core, qualifiers, metadata } = annotation
    ? peel(annotation)
    : { core: undefined, qualifiers: new Set<never>(), metadata: [] }
  const settings = new Map<string, Term>()
  const call = value && callOf(value)
  const assigned = isFieldCall(call) ? call : undefined
  for (const one of [...metadata, assigned]) if (isFieldCall(one)) addSettings(settings, one)
  if (value && !assigned && isDefault(value)) settings.set('default', value)
  return {
    core,
    qualifiers,
    metadata,
    settings,
    assigned,
    defaulted: settings.has('default') || settings.has('default_factory'),
  }
}
