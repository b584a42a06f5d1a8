/** What Ninja makes of the parameters of a handler. */

import { STRING, membersOf, nullable } from '../../../model/build.js'
import type { Field, Type } from '../../../model/types.js'
import { peel } from '../../declare/annotations.js'
import { convert } from '../../declare/convert.js'
import { deprecationOf, docIn, docText } from '../../declare/docs.js'
import { entityOf } from '../../declare/entities.js'
import { freeContext } from '../../declare/generics.js'
import { type Described, entriesOf, externalName, isNone } from '../../declare/values.js'
import type { Parameter } from '../../interpret/functions.js'
import { objectOf } from '../../interpret/heap.js'
import { type Program, positionOf, programOf } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf } from '../../interpret/unknown.js'
import { type Value, is, known } from '../../interpret/values.js'
import { choicesIn, collectionIn, generic } from '../../libraries/ninja/annotations.js'
import { fieldInfo } from '../../libraries/pydantic/field-info.js'
import { applyField } from '../../libraries/pydantic/metadata.js'
import { withMetadataRules } from '../../libraries/typing.js'
import { flag } from '../../routing/objects.js'
import { keyOf, warnOfUnplaced } from '../../routing/parameters.js'
import { type Input, LOCATIONS, type Location } from '../../routing/request.js'
import { alternatives, fieldsOf } from '../../routing/shapes.js'

const locationOf = (name: string | undefined): Location | undefined =>
  LOCATIONS.find((each) => `ninja.${each}` === name?.toLowerCase())

const isMarker = (call: Described | undefined): call is Described => !!locationOf(call?.name)

/** `Query[int]` and `PatchDict[Book]` as the `Annotated` that they stand for. */
function spelledOut(annotation: Term): Term {
  const { core, metadata } = peel(annotation)
  const value = force(core)
  if (!is(value, 'subscripted') || metadata.some(isMarker)) return annotation
  const name = externalName(value.origin) ?? ''
  const [type = core, options] = name === 'ninja.PatchDict' ? [core] : value.args
  const source = name === 'ninja.PatchDict' ? 'ninja.Body' : name
  if (!locationOf(source)) return annotation
  const marker = objectOf(source, annotation, Object.fromEntries(entriesOf(options)?.entries ?? []))
  return termAt(annotation, generic('typing.Annotated', [type, marker], annotation))
}

const isModelClass = (value: Value | undefined): boolean =>
  is(value, 'class') &&
  [...value.externals].some((name) => /^(pydantic|sqlmodel|ninja)\.\w*(Model|Schema)$/.test(name))

function headOf(term: Term): Value {
  const value = force(peel(term).core)
  return is(value, 'subscripted') ? force(value.origin) : value
}

/** A dict, a dataclass and an upload that may be `None` all land in the query. */
function inferLocation(annotation: Term | undefined, given: Term | undefined, isInPath: boolean): Location {
  const items = annotation && collectionIn(annotation)
  const [only, other] = annotation ? choicesIn(annotation) : []
  const isUpload = !other && [only, items?.[0]].some((each) => externalName(each) === 'ninja.UploadedFile')
  if (isUpload && (!given || isNone(given))) return 'file'
  if (isInPath) return 'path'
  return items || (annotation && choicesIn(peel(annotation).core).map(headOf).some(isModelClass))
    ? 'body'
    : 'query'
}

const SCALARS: Partial<Record<string, string>> = { bigint: 'int', number: 'float', boolean: 'bool' }

/** Without an annotation, a parameter has the class of its default. */
function impliedBy(given: Term | undefined, at: Parameter): Term {
  const value = given && byDefault(given)
  const name =
    is(value, 'list') || is(value, 'tuple') || is(value, 'dict') ? value.kind : SCALARS[typeof value]
  return termAt(at, is(value, 'instance') ? value.cls : known(`builtins.${name ?? 'str'}`))
}

/** What Ninja validates a parameter as. */
export const annotationOf = (param: Parameter): Term =>
  param.annotation
    ? spelledOut(param.annotation)
    : impliedBy(fieldInfo(undefined, param.default).given, param)

function modelIn(type: Type, program: Program): Type | undefined {
  return alternatives(type, 'input', program).find(
    (each) =>
      each.kind === 'object' || (each.kind === 'ref' && isModelClass(entityOf(program, each.id) as Value)),
  )
}

/** The fields of a model are parameters of their own, and so are those of each model inside it. */
function flattened(field: Field, program: Program, depth = 0): readonly Field[] | undefined {
  const model = depth < 8 ? modelIn(field.type, program) : undefined
  const fields = model && fieldsOf(model, 'input', program)
  return fields?.flatMap((each) => flattened(each, program, depth + 1) ?? each)
}

/** Django finds a header under either spelling, but servers drop one that has an underscore. */
const dashed = (field: Field): Field => ({ ...field, key: field.key.replaceAll('_', '-') })

function inputOf(param: Parameter, inPath: readonly string[]): Input {
  const program = programOf(param)
  const context = freeContext(program, 'input')
  const annotation = annotationOf(param)
  const { settings, assigned, defaulted, metadata, core } = fieldInfo(annotation, param.default)
  const wired = metadata.findLast(isMarker)
  const marker = wired ?? (isMarker(assigned) ? assigned : undefined)
  const location =
    locationOf(marker?.name) ?? inferLocation(annotation, param.default, inPath.includes(param.name))
  // An alias that holds a marker is wiring, so its name stays out of the types.
  const plain = (): Type =>
    wired ? withMetadataRules(core, metadata, context) : convert(annotation, context)
  const type = assigned ? applyField(assigned, plain, context) : plain()
  const field: Field = {
    key: marker ? keyOf(param, settings) : param.name,
    name: param.name,
    type: !marker && isNone(param.default) ? nullable(type) : type,
    optional: defaulted || !!param.uncertain,
    doc: docText(settings.get('description')) ?? param.doc ?? docIn(metadata),
    deprecated: deprecationOf(settings.get('deprecated')),
    position: positionOf(param),
  }
  const fields = location === 'body' || location === 'file' ? undefined : flattened(field, program)
  const mayBeLeftOut = field.optional && membersOf(field.type).length > 1
  const keyed = (each: Field): Field => (location === 'header' ? dashed(each) : each)
  const [model, other] = membersOf(field.type).filter(({ kind }) => kind !== 'null')
  const own = model && !other ? fieldsOf(model, 'input', program) : undefined
  return {
    kind: 'input',
    field: keyed(
      fields ? { ...field, optional: mayBeLeftOut || fields.every(({ optional }) => optional) } : field,
    ),
    in: location,
    inferred: false,
    spread: fields?.map((each) => keyed(mayBeLeftOut ? { ...each, optional: true } : each)),
    // Only a form that is just its model can go by that name.
    embed:
      location === 'form' &&
      (mayBeLeftOut || !own || own.some(({ key }, index) => key !== fields?.[index]?.key)),
    hidden: marker && flag(marker, 'include_in_schema') === false,
    unsure: !marker && location === 'query' && isUnread(param, annotation, metadata),
  }
}

/** A class that cannot be found may be a schema, and a default a marker. Converting the former has warned already. */
function isUnread(param: Parameter, annotation: Term, metadata: readonly Described[]): boolean {
  const isLost = (head: Value): boolean =>
    is(head, 'class')
      ? head.lostBase !== undefined
      : is(head, 'unknown') || (is(head, 'external') && !head.known)
  if (choicesIn(annotation).map(headOf).some(isLost)) return true
  const cause = [
    param.default?.node.kind === 'call' ? force(param.default) : null,
    ...metadata.map(({ value }) => value),
  ]
    .map((value) => doubtOf(value, param))
    .find((each) => each && each.reason !== 'input' && each.reason !== 'library')
  if (cause) warnOfUnplaced(param, cause)
  return !!cause
}

/** The request is known by its name alone, and the response by its class. */
const isPassedIn = ({ name, kind, annotation }: Parameter): boolean =>
  name === 'request' ||
  kind === '*' ||
  kind === '**' ||
  /^django\..*\.HttpResponse$/.test(externalName(annotation && peel(annotation).core) ?? '')

/** Beside a form or a file, each body parameter is a part that holds JSON. A list is one part, so the caller encodes it. */
function asPart(input: Input, program: Program): Input {
  const members = alternatives(input.field.type, 'input', program)
  const isList = members.some(({ kind }) => kind === 'array' || kind === 'tuple')
  const field = isList
    ? { ...input.field, type: STRING, doc: input.field.doc ?? 'A list, as JSON.' }
    : input.field
  return { ...input, field, embed: true, mediaType: 'multipart/form-data' }
}

/** `inPath` are the placeholders of the operation's own path. Those of a prefix need `Path`. */
export function inputsOf(parameters: readonly Parameter[], inPath: readonly string[]): Input[] {
  const inputs = parameters.filter((each) => !isPassedIn(each)).map((each) => inputOf(each, inPath))
  const [first] = parameters
  return first && inputs.some((each) => each.in === 'form' || each.in === 'file')
    ? inputs.map((each) => (each.in === 'body' ? asPart(each, programOf(first)) : each))
    : inputs
}
