/** What start-up code can do with a model: make objects, look at its fields, change them, and derive other models. */

import { KEYWORDS } from '../../syntax/words.js'
import { NONE } from '../../../model/build.js'
import { kindOf } from '../../declare/kinds.js'
import { entriesOf, flagOf, listedIn, textOf } from '../../declare/values.js'
import { bound } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { Class, type Member, findMember, markOpen, mro } from '../../interpret/classes.js'
import type { Parameter } from '../../interpret/functions.js'
import { conditionOn, dictOf, entryOf, objectOf } from '../../interpret/heap.js'
import { pairsOf } from '../../interpret/iteration.js'
import type { Behaviour } from '../../interpret/natives.js'
import { programOf, quietly } from '../../interpret/program.js'
import { signatureOf } from '../../interpret/signatures.js'
import { Term, deferred, force, peek, siteOf, termAt } from '../../interpret/terms.js'
import { doubtOf, perhaps, setting, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Dict,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  known,
  missing,
  native,
} from '../../interpret/values.js'
import { type Key, memo } from '../../query/memo.js'
import {
  HAS_FACTORY,
  type InitField,
  alongDescent,
  copyOf,
  defaultOf,
  initialiser,
  isClassVariable,
  specIn,
} from '../initialisers.js'
import { aliaserOf } from './aliases.js'
import { configOf } from './config.js'
import { schemaOfType } from './core-schema.js'
import { fieldInfo, isFieldCall } from './field-info.js'
import { fieldObject, withMetadata } from './field-objects.js'
import { pydanticVersion } from './version.js'

const isOwnField = (member: Member): boolean =>
  member.annotation !== undefined && !isClassVariable(member) && member.name !== 'model_config'

export const modelMembers = memo((cls: Class): Member[] =>
  alongDescent(
    cls,
    (owner) =>
      kindOf(cls)
        .record?.members(owner)
        .filter(({ method }) => !method) ?? NONE,
  ).filter((member) => !isClassVariable(member)),
)

/** Private attributes have defaults too. Of `Annotated`, only the `Field` calls that are written in place count. */
const initFields = memo((cls: Class): InitField[] => {
  const hidden = alongDescent(cls, ({ attributes }) => attributes.filter(({ name }) => /^_[^_]/.test(name)))
  return [...modelMembers(cls), ...hidden].map((member) => {
    const [spec, init] = [specIn(member.value), !hidden.includes(member)]
    const isSpec = spec && (isFieldCall(spec) || spec.name === 'pydantic.PrivateAttr')
    if (member.value && !isSpec)
      return { member, key: member.name, default: member.value, factory: undefined, init }
    const { given, settings } = init
      ? fieldInfo(member.annotation?.node.kind === 'subscript' ? member.annotation : undefined, member.value)
      : { given: spec && argument(spec, 0, 'default'), settings: spec?.keywords }
    return {
      member,
      key: textOf(settings?.get('alias')) ?? member.name,
      default: given,
      factory: settings?.get('default_factory'),
      init,
    }
  })
})

/** `model_fields`, and each entry's keywords as they were when the class last took them over. */
interface FieldTable {
  readonly dict: Dict
  readonly applied: Map<string, readonly Slot[]>
}

const stateOf = (info: Value): Slot[] =>
  is(info, 'instance')
    ? [info, ...info.keywords.values(), ...(listedIn(info.keywords.get('metadata')) ?? NONE).map(peek)]
    : [info]

/** A key of its own, since the table outlasts changes to its class. */
const tableKeys = (): WeakMap<Class, Key & { readonly cls: Class }> => new WeakMap()

const tableAt = memo(({ cls }: Key & { readonly cls: Class }): FieldTable =>
  quietly(cls, () => {
    const at = siteOf(cls)
    const aliaser = aliaserOf(configOf(cls), 'input')
    const infos = modelMembers(cls).map(
      (member) => [member.name, fieldObject(member, aliaser(member.name, NO_KEYWORDS)?.[0])] as const,
    )
    const dict = dictOf(at, infos)
    const open =
      mro(cls).find((each) => each.open)?.open ??
      (cls.lostBase === undefined ? undefined : doubtOf(missing(cls.lostBase), at))
    if (open) dict.entries.set(open, [perhaps(undefined, open), perhaps(undefined, open)])
    // Pydantic 1 uses its fields as they are, whereas version 2 must be told to rebuild.
    if (pydanticVersion(cls) === 1) {
      dict.changed = (site) => applyFields(cls, site)
      for (const [, info] of infos)
        info.keywords.set(
          '_changed',
          termAt(
            at,
            native((site) => (applyFields(cls, site), null)),
          ),
        )
    }
    return { dict, applied: new Map(infos.map(([name, info]) => [name, stateOf(info)])) }
  }),
)

function tableOfFields(cls: Class): FieldTable {
  const keys = programOf(cls).state(tableKeys)
  const key = keys.get(cls) ?? { cls, owner: cls.owner, cells: undefined }
  keys.set(cls, key)
  return tableAt(key)
}

/** Makes the class say what its `model_fields` say now. */
function applyFields(cls: Class, at: Site): void {
  const { dict, applied } = tableOfFields(cls)
  const condition = conditionOn(at, cls)
  const old = new Map(modelMembers(cls).map((member) => [member.name, member]))
  const define = (name: string, annotation: Term, value: Term | undefined): void => {
    const { node, scope, doc } = old.get(name) ?? { ...at, doc: undefined }
    cls.define(name, { name, node, scope, doc, annotation, value }, at)
    if (condition) markOpen(cls, condition.cause, at)
    cls.anonymous ||= cls.scope.inFunction
  }
  for (const name of old.keys())
    if (entryOf(dict, name) === undefined) define(name, termAt(at, known('typing.ClassVar')), undefined)
  for (const [name, slot] of dict.entries.values()) {
    const info = force(slot)
    const [before, now] = [applied.get(typeof name === 'string' ? name : ''), stateOf(info)]
    if (before?.length === now.length && before.every((each, index) => each === now[index])) continue
    const annotation = is(info, 'instance') ? info.keywords.get('annotation') : undefined
    const doubt = now
      .filter((each) => !before?.includes(each))
      .map(peek)
      .find((each) => is(each, 'unknown'))
    if (is(doubt, 'unknown') || typeof name !== 'string' || !annotation)
      markOpen(cls, is(doubt, 'unknown') ? doubt : unknown(at), at)
    if (typeof name !== 'string' || !annotation || !is(info, 'instance')) continue
    const value = termAt(info, copyOf(info))
    define(name, withMetadata(annotation, value), value)
  }
}

function rebuild(cls: Class, site: Call): Slot {
  if (flagOf(site.keywords.get('force')) && programOf(cls).state(tableKeys).has(cls)) applyFields(cls, site)
  return null
}

function configDict(cls: Class, at: Site): Dict {
  const dict = dictOf(
    at,
    quietly(at, () => configOf(cls)),
  )
  dict.changed = (site) =>
    cls.define(
      'model_config',
      {
        name: 'model_config',
        node: site.node,
        scope: site.scope,
        annotation: undefined,
        value: termAt(site, dict),
      },
      site,
    )
  return dict
}

function classAttribute(cls: Class, name: string, at: Site): Slot | undefined {
  switch (name) {
    case 'model_fields':
    case '__fields__':
    case '__pydantic_fields__':
      return tableOfFields(cls).dict
    case 'model_config':
      return configDict(cls, at)
    case 'model_rebuild':
      return native((site) => rebuild(cls, site))
    case '__pydantic_init_subclass__':
    case 'update_forward_refs':
      return native(() => null)
    case '__pydantic_core_schema__':
      return schemaOfType(termAt(at, cls), at)
    case 'model_json_schema':
    case 'schema':
      return native((site) => schemaOfType(termAt(site, cls), site))
    case 'model_construct':
      return cls
    case 'model_validate':
    case 'parse_obj':
      return native((site) => {
        const pairs = pairsOf(site.args[0] ?? null, site)
        const keywords = new Map(
          pairs.flatMap(([key, slot]) =>
            typeof key === 'string' ? [[key, termAt(site, slot)] as const] : [],
          ),
        )
        return call(cls, {
          ...site,
          args: NONE,
          keywords,
          open: keywords.size < pairs.length ? unknown(site, 'input') : undefined,
        })
      })
    default:
      return /^(model_|__pydantic_|parse_|__config__$|from_orm$|json$)/.test(name)
        ? unknown(at, 'library')
        : undefined
  }
}

/** Pydantic's signature has aliases for names, and bare defaults in place of `Field(…)` and its kin. */
function signature(cls: Class, at: Site): Parameter[] {
  const init = findMember(cls, '__init__')?.value
  const written = init ? signatureOf(init, at).parameters.slice(1) : undefined
  const own = written?.filter(({ kind }) => kind !== '**') ?? []
  if (written?.length === own.length) return own
  const { dict } = tableOfFields(cls)
  const fields = modelMembers(cls).flatMap((member): Parameter[] => {
    const info = force(entryOf(dict, member.name))
    const annotation = is(info, 'instance') ? info.keywords.get('annotation') : undefined
    if (!is(info, 'instance') || !annotation) return []
    const { given, settings, defaulted } = fieldInfo(undefined, termAt(info, info))
    const alias = textOf(settings.get('alias')) ?? textOf(settings.get('validation_alias')) ?? ''
    const docs = objectOf('pydantic.Field', info, {
      description: settings.get('description'),
      deprecated: settings.get('deprecated'),
    })
    return [
      {
        name: /^[A-Za-z_]\w*$/.test(alias) && !KEYWORDS.has(alias) ? alias : member.name,
        kind: 'keyword',
        node: member.node,
        scope: member.scope,
        doc: member.doc,
        annotation: withMetadata(annotation, termAt(info, info), docs.keywords.size > 0 ? [docs] : NONE),
        default: given ?? (defaulted ? termAt(info, HAS_FACTORY) : undefined),
      },
    ]
  })
  return [...own, ...fields.filter(({ name }) => !own.some((param) => param.name === name))]
}

function behaviourOf(unset: (field: InitField, at: Site) => Slot | undefined): Behaviour {
  return {
    hides(cls, name) {
      const member = cls.members.get(name)
      return name === 'model_config' || (!!member && isOwnField(member) && !name.startsWith('_'))
    },
    classAttribute,
    signature,
    attribute(self, name) {
      if (self.cls.kind !== 'class') return undefined
      if (name === '__init__') return initialiser(self, initFields(self.cls), 'model_post_init', unset)
      // What an object of a request holds is not listed in it.
      if (self.any) return undefined
      if (name === 'model_copy' || name === 'copy')
        return native((site) => copyOf(self, entriesOf(site.keywords.get('update'))?.entries))
      if (name !== 'model_dump' && name !== 'dict') return undefined
      return native((site) =>
        site.keywords.size > 0
          ? unknown(site, 'library')
          : dictOf(
              site,
              [...self.keywords].filter(([key]) => !key.startsWith('_')),
            ),
      )
    },
    subclassed(cls, at) {
      const hook = mro(cls)
        .slice(1)
        .map(({ members }) => members.get('__pydantic_init_subclass__')?.value)
        .find(Boolean)
      if (hook) call(bound(force(hook), undefined, cls, at), callWith(at, [], cls.keywords))
    },
  }
}

export const MODEL_BEHAVIOUR = behaviourOf(defaultOf)

/** A setting may come from the environment. Its default is worked out only if something asks for it. */
export const SETTINGS_BEHAVIOUR: Behaviour = {
  ...behaviourOf((field, at) => {
    const site = siteOf(field.member)
    const usual = field.default ?? (field.factory && deferred(site, () => defaultOf(field, at) ?? null))
    return field.init ? setting(site, usual) : usual
  }),
  holdsSettings: true,
}
