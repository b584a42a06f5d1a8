/** What `inspect.signature` says of a callable, which is also what a framework reads. */

import { attributeOf, specialMethod } from './attributes.js'
import { type Class, behavioursOf, findMember, mro } from './classes.js'
import { type Parameter, writtenParameters, returnsOf } from './functions.js'
import { entryOf, gapIn, objectOf, tupleOf } from './heap.js'
import { itemsOf } from './iteration.js'
import { programOf } from './program.js'
import { type Term, force, termAt } from './terms.js'
import { doubtOf, optionsOf, present, unknown } from './unknown.js'
import {
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  known,
  missing,
  nameOf,
  unwrap,
} from './values.js'

export interface Signature {
  readonly parameters: readonly Parameter[]
  readonly returns: Term | undefined
  /** The function whose name and docs it goes by. */
  readonly fn: Func | undefined
  /** Why it may have other parameters than these. */
  readonly doubt: Unknown | undefined
}

const KINDS: readonly Parameter['kind'][] = ['position', 'either', '*', 'keyword', '**']
export const EMPTY = known('inspect.Parameter.empty')

const listing = (parameters: readonly Parameter[], doubt?: Unknown): Signature => ({
  parameters,
  returns: undefined,
  fn: undefined,
  doubt,
})
/** `undefined` for the marker that stands for no annotation or default. */
const unset = (term: Term | undefined): Term | undefined =>
  nameOf(force(term)) === EMPTY.name ? undefined : term

/** An `inspect.Parameter`. */
function parameterObject(param: Parameter): Instance {
  const place = { node: { kind: 'opaque', at: param.node.at }, scope: param.scope } as const
  return objectOf('inspect.Parameter', place, {
    name: param.name,
    kind: BigInt(KINDS.indexOf(param.kind)),
    annotation: param.annotation ?? EMPTY,
    default: param.default ?? EMPTY,
  })
}

/** An `inspect.Signature`. What is not known of it is an absent parameter. */
export function signatureObject({ parameters, returns, doubt }: Signature, at: Site): Instance {
  const items: Slot[] = parameters.map((param) => parameterObject(param))
  if (doubt) items.push({ ...doubt, absent: true, options: undefined, byDefault: undefined })
  return objectOf('inspect.Signature', at, {
    _parameters: tupleOf(items, at),
    return_annotation: returns ?? EMPTY,
  })
}

function fromObject(slot: Slot, at: Site): Signature {
  const object = force(slot)
  const listed = is(object, 'instance') ? object.keywords.get('_parameters') : undefined
  if (!is(object, 'instance') || !listed) return listing([], doubtOf(object, at) ?? unknown(at))
  const parameters: Parameter[] = []
  let doubt: Unknown | undefined
  for (const item of itemsOf(listed, at)) {
    if (isAbsent(item)) doubt ??= item
    const options = optionsOf(present(item))
    const [param] = options
    const name = is(param, 'instance') ? unwrap(force(param.keywords.get('name'))) : undefined
    if (options.length > 1) doubt ??= doubtOf(force(present(item)), at)
    if (!is(param, 'instance') || typeof name !== 'string')
      doubt ??= doubtOf(name ?? param, at) ?? unknown(at)
    else {
      const { keywords, node, scope } = param
      const kind = KINDS[Number(unwrap(force(keywords.get('kind'))))] ?? 'either'
      parameters.push({
        name,
        kind,
        node,
        scope,
        annotation: unset(keywords.get('annotation')),
        default: unset(keywords.get('default')),
      })
    }
  }
  return { parameters, returns: unset(object.keywords.get('return_annotation')), fn: undefined, doubt }
}

function ofFunction(fn: Func, at: Site, depth: number): Signature {
  const wrapped = fn.keywords?.get('__wrapped__')
  const inner = wrapped && signatureOf(wrapped, at, depth + 1)
  const stated = force(fn.keywords?.get('__signature__'))
  if (stated !== undefined && stated !== null) return { ...fromObject(stated, at), fn: inner?.fn ?? fn }
  if (inner) return inner
  const annotations = force(fn.keywords?.get('__annotations__'))
  if (annotations === undefined)
    return { parameters: writtenParameters(fn), returns: returnsOf(fn), fn, doubt: undefined }
  const annotation = (name: string): Term | undefined => {
    const slot = is(annotations, 'dict') ? entryOf(annotations, name) : annotations
    return slot === undefined ? undefined : termAt(fn, present(slot))
  }
  const parameters = writtenParameters(fn).map((param) => ({ ...param, annotation: annotation(param.name) }))
  return {
    parameters,
    returns: annotation('return'),
    fn,
    doubt: is(annotations, 'dict') ? gapIn(annotations) : undefined,
  }
}

const withoutFirst = (signature: Signature, count = 1): Signature => ({
  ...signature,
  parameters: signature.parameters.filter(
    ({ kind }, index) => index >= count || (kind !== 'position' && kind !== 'either'),
  ),
})

function ofClass(cls: Class, at: Site, depth: number): Signature {
  const stated = findMember(cls, '__signature__')?.value
  if (stated) return fromObject(attributeOf(cls, '__signature__', at) ?? stated, at)
  for (const behaviour of behavioursOf(cls)) {
    const parameters = behaviour.signature?.(cls, at)
    if (parameters) return listing(parameters, mro(cls).find(({ open }) => open)?.open)
  }
  const method = findMember(cls, '__init__')?.value ?? findMember(cls, '__new__')?.value
  if (method) return { ...withoutFirst(signatureOf(method, at, depth + 1)), returns: undefined }
  if (cls.lostBase !== undefined) return listing([], doubtOf(missing(cls.lostBase), at))
  return ofLibrary([...cls.externals], at)
}

function ofLibrary(names: readonly string[], at: Site): Signature {
  const { behaviours } = programOf(at).natives
  return listing(names.map((name) => behaviours.get(name)?.parameters?.(at)).find(Boolean) ?? [])
}

function ofInstance(value: Instance, at: Site, depth: number): Signature {
  const stated =
    value.keywords.get('__signature__') ??
    (value.cls.kind === 'class' && findMember(value.cls, '__signature__')
      ? attributeOf(value, '__signature__', at)
      : undefined)
  if (stated !== undefined) return fromObject(stated, at)
  const wrapped = value.keywords.get('__wrapped__')
  if (wrapped) return signatureOf(wrapped, at, depth + 1)
  if (value.name === 'functools.partial' && value.args[0]) {
    const inner = withoutFirst(signatureOf(value.args[0], at, depth + 1), value.args.length - 1)
    return {
      ...inner,
      parameters: inner.parameters.map((param) => ({
        ...param,
        default: value.keywords.get(param.name) ?? param.default,
      })),
    }
  }
  const method = specialMethod(value, '__call__', at)
  if (method !== undefined) return signatureOf(method, at, depth + 1)
  const lost = value.cls.kind === 'class' ? value.cls.lostBase : undefined
  return listing([], lost === undefined ? undefined : doubtOf(missing(lost), at))
}

const sameParameters = (a: Signature, b: Signature): boolean =>
  a.parameters.length === b.parameters.length &&
  a.parameters.every(
    (each, index) => each.node.at === b.parameters[index]?.node.at && each.name === b.parameters[index].name,
  )

function ofUnknown(value: Unknown, at: Site, depth: number): Signature {
  const known = (value.options ?? (value.byDefault === undefined ? [] : [value.byDefault])).filter(
    (each) => force(each) !== null,
  )
  const [first, ...others] = known.map((each) => signatureOf(each, at, depth + 1))
  if (!first)
    return {
      ...(value.wraps === undefined ? listing([]) : signatureOf(value.wraps, at, depth + 1)),
      doubt: value,
    }
  if (others.every((other) => sameParameters(first, other)))
    return { ...first, doubt: [first, ...others].find(({ doubt }) => doubt)?.doubt }
  // Whichever it is, a caller may give the parameters of any of them, and need give only those of all.
  const all = [first, ...others]
  const parameters = [
    ...new Map(all.flatMap((each) => each.parameters).map((param) => [param.name, param])).values(),
  ]
  const isInAll = ({ name }: Parameter): boolean =>
    all.every((each) => each.parameters.some((param) => param.name === name))
  return {
    ...first,
    parameters: parameters.map((param) => (isInAll(param) ? param : { ...param, uncertain: true })),
    doubt: all.find(({ doubt }) => doubt)?.doubt,
  }
}

export function signatureOf(slot: Slot, at: Site, depth = 0): Signature {
  const value: Value = force(slot)
  if (typeof value !== 'object' || value === null || depth > 32) return listing([], unknown(at))
  switch (value.kind) {
    case 'function':
      return ofFunction(value, at, depth)
    case 'method':
      return withoutFirst(signatureOf(value.fn, at, depth + 1))
    case 'class':
      return ofClass(value, at, depth)
    case 'subscripted':
      return signatureOf(
        nameOf(force(value.origin)) === 'typing.Annotated' ? (value.args[0] ?? null) : value.origin,
        at,
        depth + 1,
      )
    case 'instance':
      return ofInstance(value, at, depth)
    case 'external':
      return value.known ? ofLibrary([value.name], at) : listing([], doubtOf(value, at))
    case 'unknown':
      return ofUnknown(value, at, depth)
    case 'native':
      return listing([])
    default:
      return listing([], unknown(at))
  }
}
