/** The fields that `ModelSchema` and `create_schema` take from a model, and the class that `PatchDict` derives. */

import { NONE } from '../../../model/build.js'
import { qualifiedName } from '../../declare/entities.js'
import { classAt, isNone, numberOf, textOf } from '../../declare/values.js'
import { callWith } from '../../interpret/calls.js'
import { type Attribute, type Class, type Member, findMember, memberOf } from '../../interpret/classes.js'
import { warn } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { type Term, siteOf, termAt } from '../../interpret/terms.js'
import { causeOf } from '../../interpret/unknown.js'
import {
  type Call,
  type Site,
  type Slot,
  type Unknown,
  argument,
  known,
  missing,
} from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { basesIn, classOfRows, makeClass, rowsOf } from '../class-calls.js'
import { modelNamed } from '../django/apps.js'
import { type Model, describeModel, modelAt } from '../django/models.js'
import { alongDescent, isClassVariable } from '../initialisers.js'
import { choicesIn, generic } from './annotations.js'
import { columnOf, lostModel } from './columns.js'

/** Under the names that `create_schema` has for them. */
interface Options {
  readonly model?: Term | undefined
  readonly fields?: Term | undefined
  readonly exclude?: Term | undefined
  readonly optional_fields?: Term | undefined
  readonly depth?: Term | undefined
}

/** Among the keywords of a class that `create_schema` has made. */
const CREATED = '<model>'

function optionsOf(cls: Class): Options | undefined {
  if (cls.keywords.has(CREATED))
    return { ...Object.fromEntries(cls.keywords), model: cls.keywords.get(CREATED) }
  // Ninja passes over the `Meta` of a class that only inherits from a model schema.
  if (!cls.bases.some(({ target }) => target.kind === 'external' && target.name === 'ninja.ModelSchema'))
    return undefined
  const meta = classAt(cls.members.get('Meta')?.value)
  const holder = meta ?? classAt(cls.members.get('Config')?.value)
  const get = (name: string): Term | undefined => holder && findMember(holder, name)?.value
  const [fields, exclude, optional] = ['fields', 'exclude', 'fields_optional'].map((name) =>
    get(meta ? name : `model_${name}`),
  )
  return { model: get('model'), fields, exclude, optional_fields: optional }
}

export interface Columns {
  readonly members: readonly Member[]
  /** Why there may be others. */
  readonly open: Unknown | undefined
}

const NO_COLUMNS: Columns = { members: NONE, open: undefined }

const schemaOfModel = (model: Model, depth: number, at: Site): Class =>
  makeClass(
    callWith(at, []),
    [known('ninja.Schema')],
    [],
    undefined,
    new Map([
      [CREATED, termAt(at, model)],
      ['depth', termAt(at, BigInt(depth))],
    ]),
  )

function gather(cls: Class, options: Options): Columns {
  const at = siteOf(cls)
  const label = textOf(options.model)
  const model = label === undefined ? modelAt(options.model) : modelNamed(label, at)
  if (!model) return { members: NONE, open: lostModel(options.model, options.model ?? at) }
  const described = describeModel(model, at)
  let open: Unknown | undefined
  const namesIn = (term: Term | undefined): string[] | undefined => {
    if (!term || isNone(term)) return undefined
    if (textOf(term) === '__all__') return described.fields.map(({ name }) => name)
    const listed = rowsOf(term)
    open ??= listed.open
    return listed.rows.length > 0 || listed.open ? listed.rows.map(([name]) => name) : undefined
  }
  const [named, excluded, optional] = [options.fields, options.exclude, options.optional_fields].map(namesIn)
  if (!named || textOf(options.fields) === '__all__') open ??= described.open
  const depth = numberOf(options.depth) ?? 0
  const nested = depth > 0 ? (target: Model): Slot => schemaOfModel(target, depth - 1, at) : undefined
  const members = (named ?? described.fields.map(({ name }) => name))
    .filter((name) => !excluded?.includes(name) && !cls.members.get(name)?.annotation)
    .map((name) => {
      const field = described.fields.find((each) => each.name === name)
      const column = field && columnOf(field, optional?.includes(name) ?? false, at, nested)
      const place = field ?? options.fields ?? at
      const annotation = termAt(place, column?.annotation ?? described.open ?? missing(name))
      return memberOf(
        {
          name,
          node: place.node,
          scope: place.scope,
          annotation,
          value: column && termAt(place, column.value),
        },
        cls,
      )
    })
  return { members, open }
}

const ofModelSchema = memo(
  (cls: Class): Columns => {
    const options = optionsOf(cls)
    const found = options ? trial(siteOf(cls), () => gather(cls, options)) : NO_COLUMNS
    return 'kind' in found ? { members: NONE, open: found } : found
  },
  () => NO_COLUMNS,
)

/** What one class adds to the fields that it annotates. */
export const columnsOf = (cls: Class): Columns =>
  cls.keywords.has(CREATED) || cls.externals.has('ninja.ModelSchema') ? ofModelSchema(cls) : NO_COLUMNS

export function warnOfColumns(cls: Class, cause: Unknown): void {
  const problem = `Cannot work out all fields that ${qualifiedName(cls)} takes from its model: ${causeOf(cause)}`
  warn('runtime-fields', cls, `${problem}. Install what is missing, or supply the others with typeMap.`)
}

export function createSchema(site: Call): Class {
  const { keywords } = site
  const [base = known('ninja.Schema')] = basesIn(keywords.get('base_class'))
  const options = new Map(keywords).set(
    CREATED,
    argument(site, 0, 'model') ?? termAt(site, site.open ?? null),
  )
  const name = keywords.get('name')
  return classOfRows(
    { ...site, args: name ? [name] : [] },
    [base],
    rowsOf(keywords.get('custom_fields')),
    options,
  )
}

/** Each field that cannot be `None` is declared anew with that for its default, which loses its `Field(…)`, alias and all. */
export function patchOf(schema: Class, membersOf: (owner: Class) => readonly Member[], at: Site): Class {
  const attributes = alongDescent(schema, membersOf).flatMap((member): Attribute[] => {
    const { name, node, scope, doc, annotation } = member
    if (!annotation || member.method || isClassVariable(member) || choicesIn(annotation).some(isNone))
      return []
    const optional = termAt(annotation, generic('typing.Optional', [annotation], annotation))
    return [{ name, node, scope, doc, annotation: optional, value: termAt(annotation, null) }]
  })
  return makeClass(callWith(at, [`${schema.title}Patch`]), [schema], attributes, undefined)
}
