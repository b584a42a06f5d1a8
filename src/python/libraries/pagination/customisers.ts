/** `CustomizedPage[Page[T], …]`: the class that each of its customisers has had a say in. */

import { variablesOf } from '../../declare/generics.js'
import { callOf, classAt, flagOf, listedIn, textOf } from '../../declare/values.js'
import { attributeOf } from '../../interpret/attributes.js'
import { callWith } from '../../interpret/calls.js'
import { type Attribute, type Class, findMember, mro } from '../../interpret/classes.js'
import { dictOf, objectOf } from '../../interpret/heap.js'
import { memberOfModule } from '../../interpret/imports.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { derived, doubtOf, present, unknown } from '../../interpret/unknown.js'
import {
  type Instance,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Unknown,
  argument,
  is,
  known,
  moduleValue,
} from '../../interpret/values.js'
import { makeClass } from '../class-calls.js'
import { copyOf } from '../initialisers.js'
import { isFieldCall } from '../pydantic/field-info.js'
import { modelMembers } from '../pydantic/reflection.js'
import { CUSTOMIZATION, CUSTOMIZED, EDITS, type Edits } from './pages.js'

export const PARAMS = '__params_type__'
const COUNTS = ['total', 'page', 'size', 'pages', 'limit', 'offset']

interface Draft {
  title: string
  params: Term | undefined
  readonly attributes: Map<string, Attribute>
  readonly config: Map<string, Term>
  readonly edits: Edits
  /** Why the page may differ from this. */
  open: Unknown | undefined
}

const attribute = (name: string, at: Site, annotation?: Term, value?: Term): Attribute => ({
  name,
  node: at.node,
  scope: at.scope,
  annotation,
  value,
})

function doubt(draft: Draft, term: Term): undefined {
  draft.open ??= doubtOf(force(term), term) ?? unknown(term)
}

const textIn = (draft: Draft, term: Term): string | undefined => textOf(term) ?? doubt(draft, term)

function addField(draft: Draft, name: string, at: Site, annotation?: Term, value?: Term): void {
  draft.attributes.set(name, attribute(name, at, annotation, value))
  draft.edits.required.delete(name)
}

function setRequired(draft: Draft, flag: Term | boolean, fields?: Term): void {
  const required = typeof flag === 'boolean' ? flag : (flagOf(flag) ?? doubt(draft, flag))
  const names = fields
    ? (listedIn(fields) ?? doubt(draft, fields))?.map((each) => textIn(draft, each))
    : COUNTS
  for (const name of names ?? [])
    if (name !== undefined && required !== undefined) draft.edits.required.set(name, required)
}

/** Derives the class of the parameters, with the fields that `change` gives anew. */
function changeParams(draft: Draft, at: Site, change: (field: Attribute) => Attribute | undefined): void {
  const params = classAt(draft.params)
  if (!params) return draft.params && doubt(draft, draft.params)
  const fields = modelMembers(params).flatMap((member) => change(member) ?? [])
  draft.params = termAt(at, makeClass(callWith(at, [params.title]), [params], fields, undefined))
}

function optionalParameter({ name, annotation, value }: Attribute, at: Site): Attribute {
  const spec = callOf(value)
  const none = termAt(at, null)
  const given = spec && isFieldCall(spec) && is(spec.value, 'instance') ? spec.value : undefined
  return attribute(
    name,
    at,
    annotation && termAt(annotation, { kind: 'union', members: [annotation, none] }),
    termAt(at, given ? copyOf(given, [['default', none]]) : null),
  )
}

const requiring =
  (usual: boolean) =>
  (draft: Draft, use: Instance): void =>
    setRequired(draft, argument(use, 0, 'required') ?? usual, argument(use, 1, 'fields'))

const noChange = (): void => {}

export const CUSTOMISERS: Readonly<Record<string, (draft: Draft, use: Instance) => void>> = {
  UseName(draft, use) {
    draft.title = textOf(argument(use, 0, 'name')) ?? draft.title
  },
  UseParams(draft, use) {
    draft.params = argument(use, 0, 'params')
  },
  UseParamsFields: (draft, use) =>
    changeParams(draft, use, ({ name, annotation }) => {
      const given = use.keywords.get(name)
      if (!given) return undefined
      const spec = callOf(given)
      const value = spec && isFieldCall(spec) ? given : objectOf('fastapi.Query', given, { default: given })
      return attribute(name, given, annotation, termAt(given, value))
    }),
  UseOptionalParams(draft, use) {
    changeParams(draft, use, (field) => optionalParameter(field, use))
    setRequired(draft, false)
  },
  UseIncludeTotal(draft, use) {
    if (flagOf(argument(use, 1, 'update_annotations')) !== false)
      setRequired(draft, argument(use, 0, 'include_total') ?? true, argument(use, 2, 'affected_fields'))
  },
  UseOptionalFields: requiring(false),
  UseRequiredFields: requiring(true),
  UseAdditionalFields(draft, { keywords }) {
    for (const [name, term] of keywords) {
      const [annotation = term, value] = is(force(term), 'tuple') ? (listedIn(term) ?? []) : []
      addField(draft, name, term, annotation, value)
    }
  },
  UseFieldTypeAnnotations(draft, { keywords }) {
    for (const [name, term] of keywords) addField(draft, name, term, term, draft.attributes.get(name)?.value)
  },
  UseFieldsAliases(draft, { keywords }) {
    for (const [name, term] of keywords) draft.edits.aliases.set(name, textIn(draft, term) ?? name)
  },
  UseExcludedFields(draft, { args }) {
    for (const term of args) draft.edits.excluded.add(textIn(draft, term) ?? '')
  },
  UseModelConfig(draft, { keywords }) {
    for (const [name, term] of keywords) draft.config.set(name, term)
  },
  UseFlattenPage(draft, use) {
    const field = argument(use, 0, 'field')
    draft.edits.flattened = field ? textIn(draft, field) : 'items'
  },
  UseModule: noChange,
  UseCursorEncoding: noChange,
  UseQuotedCursor: noChange,
  UseStrCursor: noChange,
  UseResponseHeaders: noChange,
}

/** The customisers for links are classes with source, which a backend may derive from. */
function addLinks(draft: Draft, use: Instance, cls: Class): boolean {
  const base = mro(cls).find(
    ({ name, scope, members }) =>
      members.has('customize_page_ns') ||
      (scope.module.name.endsWith('.links.bases') && name.startsWith('BaseUse')),
  )
  if (base?.scope.module.name !== 'fastapi_pagination.links.bases') return false
  if (base.name === 'BaseUseHeaderLinks') return true
  const { name, file } = base.scope.module
  const links = memberOfModule(moduleValue({ name, file }), 'Links', use)
  const field = textOf(attributeOf(use, 'field', use))
  if (field === undefined || links === undefined) return false
  addField(draft, field, use, termAt(use, links))
  return true
}

function apply(draft: Draft, term: Term): void {
  const use = force(present(force(term)))
  if (!is(use, 'instance')) return doubt(draft, term)
  draft.open ??= use.open
  const { cls } = use
  if (cls.kind === 'class') return addLinks(draft, use, cls) ? undefined : doubt(draft, term)
  const rule = cls.name.startsWith(CUSTOMIZATION) && CUSTOMISERS[cls.name.slice(CUSTOMIZATION.length + 1)]
  if (!rule || (use !== force(term) && rule !== noChange && rule !== CUSTOMISERS.UseName)) doubt(draft, term)
  else rule(draft, use)
}

export function customizedPage([base, ...uses]: readonly Term[], at: Site): Slot {
  const value = force(base)
  const page = classAt(is(value, 'subscripted') ? value.origin : value)
  if (!base || !page)
    return derived(
      doubtOf(is(value, 'subscripted') ? force(value.origin) : (value ?? null), at) ?? unknown(at),
    )
  if (uses.length === 0) return base
  const edits: Edits = { aliases: new Map(), excluded: new Set(), required: new Map(), flattened: undefined }
  const draft: Draft = {
    title: `${page.title.replace(/Customized$/, '')}Customized`,
    params: findMember(page, PARAMS)?.value,
    attributes: new Map(),
    config: new Map(),
    edits,
    open: undefined,
  }
  for (const use of uses) apply(draft, use)
  const { title, params, attributes, config, open } = draft
  attributes.set(PARAMS, attribute(PARAMS, at, undefined, params))
  if (config.size > 0)
    attributes.set('model_config', attribute('model_config', at, undefined, termAt(at, dictOf(at, config))))
  // A page that is given no arguments stays generic.
  const variables = value === page ? variablesOf(page).map(({ symbol }) => termAt(at, symbol)) : []
  const parent: Slot = variables.length > 0 ? { kind: 'subscripted', origin: base, args: variables } : base
  const bases = [parent, known(CUSTOMIZED)]
  const cls = makeClass(callWith(at, [title]), bases, [...attributes.values()], open, NO_KEYWORDS)
  EDITS.set(cls, edits)
  return cls
}
