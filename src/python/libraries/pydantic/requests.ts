/** Models in a request. A model has validated what it was given, so its annotations tell more than its arguments. */

import { UNKNOWN, union } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { freeContext } from '../../declare/generics.js'
import type { RequestRules } from '../../declare/library.js'
import { leaves } from '../../declare/tags.js'
import { NO_VARIABLES, anyObject, aside, declaredType, valueOfAnnotation } from '../../infer/annotations.js'
import { mayAddFields } from '../../infer/heirs.js'
import { type DumpMode, opened, valueOfType } from '../../infer/wire-types.js'
import { attributeOf } from '../../interpret/attributes.js'
import { type Class, behavioursOf, findMember, mro } from '../../interpret/classes.js'
import { deleteEntry, entryOf, setEntry } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { programOf } from '../../interpret/program.js'
import { force, peek } from '../../interpret/terms.js'
import { truthOf } from '../../interpret/truth.js'
import { choice, many, optionsOf, perhaps, present, typed, unknown } from '../../interpret/unknown.js'
import {
  type AnyObject,
  type Call,
  type Dict,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  isSequence,
  native,
} from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import { MODEL_BEHAVIOUR, SETTINGS_BEHAVIOUR } from './reflection.js'

const isModel = (cls: Value | undefined): cls is Class =>
  is(cls, 'class') &&
  behavioursOf(cls).some((each) => each === MODEL_BEHAVIOUR || each === SETTINGS_BEHAVIOUR)

/** A new object of a model, if that is what calling the value gives. */
function newModel(callee: Value, at: Site, assigned: AnyObject['assigned'] = []): Instance | undefined {
  const cls = is(callee, 'subscripted') ? force(callee.origin) : callee
  const args = is(callee, 'subscripted') ? callee.args : []
  const typeArguments = args.map((term) => ({ term, variables: NO_VARIABLES }))
  return isModel(cls) ? anyObject(cls, at, { exact: true, typeArguments, assigned }) : undefined
}

const mayHaveMore = (self: Instance, cls: Class): boolean => !self.any?.exact && mayAddFields(cls)

/** Without an `exclude` or an `include` that is a plain set of names, any key may be missing. */
function select(dict: Dict, selection: Slot | undefined, keep: boolean, site: Call): boolean {
  const value = force(selection) ?? null
  if (value === null) return true
  if (!isSequence(value)) return false
  const names = itemsOf(value, site).map(force)
  const isExact = !names.some((name) => typeof name !== 'string')
  for (const [key, slot] of pairsOf(dict, site)) {
    if (!isExact) dict.entries.set(key, [key, perhaps(slot, unknown(site))])
    else if (names.includes(key) !== keep) deleteEntry(dict, key, site)
  }
  return true
}

const JSON_ONLY = /when_used|json_encoders|ser_json_|\.mode\b|mode_is_json/

/** `model_dump`, and with `json` what FastAPI's encoder makes of a model. */
function dump(self: Instance, cls: Class, site: Call): Slot {
  const { keywords } = site
  const may = (name: string): boolean => truthOf(keywords.get(name) ?? false, site) !== false
  const [mode, byAlias] = [force(keywords.get('mode') ?? 'python'), force(keywords.get('by_alias') ?? null)]
  const modules = mro(cls).map(({ scope }) => scope.module.summary)
  const selects = keywords.has('include') || keywords.has('exclude')
  if (site.open || typeof mode !== 'string' || (byAlias !== null && typeof byAlias !== 'boolean'))
    return unknown(site)
  if (byAlias === null && modules.some((each) => mayMention(each, /serialize_by_alias/))) return unknown(site)
  const form: DumpMode = {
    dumped: true,
    json: mode === 'json',
    byAlias: byAlias === true,
    dropsNone: may('exclude_none'),
    sparse: may('exclude_unset') || may('exclude_defaults'),
  }
  const dict = force(valueOfType(declaredType(cls, self.any?.typeArguments), form, site))
  if (!is(dict, 'dict')) return selects ? unknown(site) : dict
  const names = [...dict.entries.keys()].filter((key) => typeof key === 'string')
  // Some ways to change how a field is sent hold for JSON alone.
  for (const name of !form.json && modules.some((each) => mayMention(each, JSON_ONLY)) ? names : []) {
    const [dumped = null, held] = [entryOf(dict, name), attributeOf(self, name, site)]
    const scalars = optionsOf(held === undefined ? unknown(site) : held).filter((each) => is(each, 'unknown'))
    const either = choice([present(dumped), ...scalars], unknown(site))
    dict.entries.set(name, [name, isAbsent(dumped) ? perhaps(either, dumped) : either])
  }
  if (selects && form.byAlias && names.some((name) => !mro(cls).some(({ members }) => members.has(name))))
    return unknown(site)
  if (
    !select(dict, keywords.get('include'), true, site) ||
    !select(dict, keywords.get('exclude'), false, site)
  )
    return unknown(site)
  if (mayHaveMore(self, cls)) {
    const gap = many(unknown(site), unknown(site))
    dict.entries.set(gap, [gap, gap])
  }
  for (const [name, slot] of self.any?.assigned ?? []) {
    const old = entryOf(dict, name)
    if (old !== undefined && optionsOf(slot).includes(null))
      setEntry(dict, name, isAbsent(old) ? perhaps(null, old) : choice([old, null], unknown(site)), site)
  }
  return dict
}

/** Pydantic does not check an assignment, and sends a string, a number or `None` of the wrong type as it is. */
function withAssigned(type: Type, self: Instance, encode: (part: Slot) => Type, at: Site): Type {
  const shape = self.any?.assigned.length && type.kind === 'ref' ? opened(type, at) : undefined
  if (shape?.kind !== 'object') return type
  const context = freeContext(programOf(at), 'output')
  const fields = shape.fields.map((field) => {
    const kinds = aside(at, () => leaves(field.type, context)).map(({ kind }) => kind)
    const isLoose = kinds.some((kind) => /^(unknown|ref|literal|custom)$/.test(kind))
    const foreign = (self.any?.assigned ?? [])
      .flatMap(([name, slot]) => (name === field.name ? optionsOf(slot) : []))
      .map(encode)
      .filter(
        ({ kind }) =>
          !kinds.includes(kind) &&
          (kind === 'null' ? !kinds.includes('unknown') : !isLoose && /^(string|number|boolean)$/.test(kind)),
      )
    return foreign.length > 0 ? { ...field, type: union([field.type, ...foreign]) } : field
  })
  return fields.every((field, index) => field === shape.fields[index]) ? type : { ...shape, fields }
}

const OPEN: Type = { kind: 'object', fields: [], extra: UNKNOWN }

function ofClass(value: Value, name: string): Slot | undefined {
  const cls = is(value, 'subscripted') ? force(value.origin) : value
  if (!isModel(cls) || findMember(cls, name)) return undefined
  if (/^(model_validate(_json|_strings)?|parse_(obj|raw)|from_orm|validate)$/.test(name))
    return native((site) => {
      // An object of a subclass passes validation as it is.
      const isKept = optionsOf(site.args[0] ?? null).some(
        (each) => !is(each, 'dict') && name === 'model_validate',
      )
      const self = newModel(value, site)
      return self?.any && isKept ? anyObject(cls, site, { ...self.any, exact: false }) : (self ?? null)
    })
  // Without validation, a field may be missing or hold anything.
  return /^(model_)?construct$/.test(name) ? native((site) => unknown(site)) : undefined
}

export const MODEL_REQUESTS: RequestRules = {
  results: { 'pydantic.SecretStr.get_secret_value': '() str' },
  call: (callee, site) => newModel(callee, site),
  attribute(value, name, at) {
    if (!is(value, 'instance')) return ofClass(value, name)
    const { cls, any } = value
    if (!any || !isModel(cls) || findMember(cls, name)) return undefined
    if (name === 'model_dump' || name === 'dict') return native((site) => dump(value, cls, site))
    if (name === 'model_dump_json' || name === 'json')
      return native((site) => typed(site, { kind: 'string' }))
    if (name === 'root' && !mro(cls).some(({ members }) => members.has(name)))
      return valueOfAnnotation(
        mro(cls)
          .flatMap(({ bases }) => bases)
          .find(({ target }) => target.name === 'pydantic.RootModel')?.args[0],
        at,
      )
    if (name !== 'model_copy' && name !== 'copy') return ofClass(cls, name)
    return native((site) => {
      const update = site.keywords.get('update')
      const pairs = update && peek(update) !== null ? pairsOf(update, site) : []
      const assigned = pairs.flatMap(([key, slot]) =>
        typeof key === 'string' ? [[key, present(slot)] as const] : [],
      )
      return anyObject(cls, site, { ...any, assigned: [...any.assigned, ...assigned] })
    })
  },
  json(self, encode, at) {
    const { cls } = self
    if (!isModel(cls)) return undefined
    // FastAPI's encoder calls it.
    if (findMember(cls, 'model_dump')) return UNKNOWN
    const type = withAssigned(declaredType(cls, self.any?.typeArguments), self, encode, at)
    if (!mayHaveMore(self, cls)) return type
    if (type.kind === 'object') return { ...type, extra: UNKNOWN }
    return type.kind === 'ref' && opened(type, at)?.kind === 'object'
      ? { kind: 'intersection', members: [type, OPEN] }
      : UNKNOWN
  },
}
