/** `inspect`, and makefun, which gives a function a signature as setting `__signature__` does. */

import type { Library } from '../../declare/library.js'
import { isNone, listedIn, textOf } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { namesOf } from '../../interpret/builtins/objects.js'
import { invoke } from '../../interpret/calls.js'
import { findMember, mro } from '../../interpret/classes.js'
import { decide } from '../../interpret/conditions.js'
import { copyFunction, isGenerator } from '../../interpret/functions.js'
import { dictOf, listOf, objectOf, store, tupleOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { spell } from '../../interpret/program.js'
import { EMPTY, signatureObject, signatureOf } from '../../interpret/signatures.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { doubtOf, perhaps, present, spread, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Func,
  type Native,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  native,
} from '../../interpret/values.js'
import type { FunctionStatement } from '../../syntax/summary.js'
import { copyOf } from '../initialisers.js'

const KIND_NAMES = [
  'POSITIONAL_ONLY',
  'POSITIONAL_OR_KEYWORD',
  'VAR_POSITIONAL',
  'KEYWORD_ONLY',
  'VAR_KEYWORD',
]

const kindNamed = (name: string): Value | undefined =>
  KIND_NAMES.includes(name) ? BigInt(KIND_NAMES.indexOf(name)) : name === 'empty' ? EMPTY : undefined

const PARAMETER: Behaviour = {
  attribute: (self, name) =>
    name === 'replace' ? native((site) => copyOf(self, site.keywords)) : kindNamed(name),
}

const listed = (parameters: Slot | undefined, at: Site): Term =>
  termAt(at, tupleOf(parameters === undefined || isNone(parameters) ? [] : itemsOf(parameters, at), at))

const SIGNATURE: Behaviour = {
  attribute(self, name, at) {
    if (name === 'parameters') {
      return dictOf(
        at,
        itemsOf(self.keywords.get('_parameters') ?? null, at).map((item) => {
          const key = force(attributeOf(force(present(item)), 'name', at) ?? null)
          return [is(key, 'unknown') ? perhaps(undefined, key) : key, item]
        }),
      )
    }
    if (name !== 'replace') return name === 'empty' ? EMPTY : undefined
    return native(({ keywords, ...site }) =>
      copyOf(
        self,
        [...keywords].map(([key, term]) =>
          key === 'parameters' ? ['_parameters', listed(term, site)] : [key, term],
        ),
      ),
    )
  },
}

function signature(site: Call): Slot {
  const target = force(argument(site, 0, 'obj') ?? null)
  const unwraps = !is(target, 'function') || force(site.keywords.get('follow_wrapped')) !== false
  const keywords = unwraps
    ? undefined
    : new Map([...(target.keywords ?? [])].filter(([key]) => key !== '__wrapped__'))
  const found = signatureOf(unwraps ? target : copyFunction(target, { keywords }), site)
  const isUntold = is(target, 'external') && found.parameters.length === 0
  return signatureObject(isUntold ? { ...found, doubt: unknown(site, 'library') } : found, site)
}

/** A test that is false for all that libraries make. */
const test =
  (holds: (value: Value) => boolean): Native['call'] =>
  (site) => {
    const ask = (value: Value): Slot =>
      is(value, 'unknown') && value.wraps === undefined
        ? spread(value, ask)
        : is(value, 'external') && !value.known
          ? unknown(site)
          : holds(is(value, 'unknown') ? force(value.wraps ?? null) : value)
    return ask(force(site.args[0] ?? null))
  }

function functionIn(value: Value): Func | undefined {
  const inner = is(value, 'method')
    ? value.fn
    : is(value, 'instance') && value.name === 'functools.partial'
      ? force(value.args[0])
      : value
  return is(inner, 'function') ? inner : undefined
}

const ofKind = (isAsync: boolean, yields: boolean): Native['call'] =>
  test((value) => {
    const fn = functionIn(value)
    return fn?.node.kind === 'function' && !!fn.node.async === isAsync && isGenerator(fn) === yields
  })

function isAbstract(cls: Value): boolean {
  if (!is(cls, 'class')) return false
  const names = new Set(mro(cls).flatMap(({ members }) => [...members.keys()]))
  return [...names].some((name) => {
    const node = findMember(cls, name)?.node as Partial<FunctionStatement> | undefined
    return (
      node?.kind === 'function' && !!node.decorators?.some((each) => /(^|\.)abstract\w+$/.test(spell(each)))
    )
  })
}

function membersOfObject(site: Call): Slot {
  const value = force(site.args[0] ?? null)
  const names = namesOf(value, site)
  if (!names) return doubtOf(value, site) ?? unknown(site)
  const predicate = argument(site, 1, 'predicate')
  const pairs = names.flatMap((name): Slot[] => {
    const member = attributeOf(value, name, site)
    const truth = member !== undefined && (!predicate || decide(invoke(predicate, [member], site), site))
    const pair = tupleOf([name, member ?? null], site)
    return truth === true ? [pair] : truth ? [perhaps(pair, truth.cause)] : []
  })
  return listOf(pairs, site)
}

function unwrapFunction(site: Call): Slot {
  let slot: Slot = site.args[0] ?? null
  for (
    let value = force(slot), hops = 0;
    is(value, 'function') && value.keywords?.has('__wrapped__') && hops < 32;
    hops++
  )
    value = force((slot = value.keywords.get('__wrapped__') ?? null))
  return slot
}

export const INSPECT: Pick<Required<Library>, 'functions' | 'values' | 'behaviours' | 'names'> = {
  names: [EMPTY.name],
  behaviours: { 'inspect.Parameter': PARAMETER, 'inspect.Signature': SIGNATURE },
  values: {
    ...Object.fromEntries(
      KIND_NAMES.flatMap((name) =>
        ['Parameter', '_ParameterKind'].map((owner) => [
          `inspect.${owner}.${name}`,
          () => kindNamed(name) ?? null,
        ]),
      ),
    ),
    ...all('inspect', 'Signature.empty _empty', () => EMPTY),
  },
  functions: {
    ...all('inspect', 'signature Signature.from_callable', signature),
    'inspect.Signature': (site) =>
      objectOf('inspect.Signature', site, {
        _parameters: listed(argument(site, 0, 'parameters'), site),
        return_annotation: site.keywords.get('return_annotation') ?? EMPTY,
      }),
    'inspect.Parameter': (site) =>
      site.open ??
      objectOf('inspect.Parameter', site, {
        name: argument(site, 0, 'name'),
        kind: argument(site, 1, 'kind'),
        default: site.keywords.get('default') ?? EMPTY,
        annotation: site.keywords.get('annotation') ?? EMPTY,
      }),
    'inspect.isclass': test(
      (value) => is(value, 'class') || (is(value, 'external') && !value.name.startsWith('typing.')),
    ),
    'inspect.isfunction': test((value) => is(value, 'function') && value.role !== 'property'),
    'inspect.ismethod': test((value) => is(value, 'method')),
    'inspect.isroutine': test((value) => functionIn(value) !== undefined),
    'inspect.ismodule': test((value) => is(value, 'module')),
    'inspect.isabstract': test(isAbstract),
    'inspect.iscoroutinefunction': ofKind(true, false),
    'asyncio.iscoroutinefunction': ofKind(true, false),
    'inspect.isasyncgenfunction': ofKind(true, true),
    'inspect.isgeneratorfunction': ofKind(false, true),
    'inspect.getmembers': membersOfObject,
    'inspect.getmro': (site) => getAttribute(force(site.args[0] ?? null), '__mro__', site),
    'inspect.get_annotations': (site) => getAttribute(force(site.args[0] ?? null), '__annotations__', site),
    'inspect.unwrap': unwrapFunction,
  },
}

function withSignature(fn: Slot, stated: Slot | undefined, at: Site): Slot {
  const value = force(fn)
  if (!is(value, 'function')) return doubtOf(value, at) ?? unknown(at)
  if (stated === undefined || isNone(stated)) return value
  const copy = copyFunction(value, {})
  store(copy, '__signature__', stated, at)
  return copy
}

/** The signature of the wrapped function, with what `makefun.wraps` is asked to add and remove. */
function editedSignature(outer: Call): Slot {
  const stated = argument(outer, 1, 'new_sig')
  if (stated && !isNone(stated)) return stated
  const many = (name: string): Slot[] => {
    const term = outer.keywords.get(name)
    return !term || isNone(term) ? [] : (listedIn(term) ?? [term])
  }
  const removed = many('remove_args').map(textOf)
  const old = signatureOf(argument(outer, 0, 'wrapped_fun') ?? null, outer)
  const kept = signatureObject(
    { ...old, parameters: old.parameters.filter(({ name }) => !removed.includes(name)) },
    outer,
  )
  const items = [
    ...many('prepend_args'),
    ...itemsOf(kept.keywords.get('_parameters') ?? null, outer),
    ...many('append_args'),
  ]
  return copyOf(kept, [['_parameters', termAt(outer, tupleOf(items, outer))]])
}

export const makefun: Library = {
  packages: ['makefun'],
  functions: {
    'makefun.with_signature': (outer) =>
      native((site) => withSignature(site.args[0] ?? null, argument(outer, 0, 'func_signature'), site)),
    'makefun.create_function': (site) =>
      withSignature(argument(site, 1, 'func_impl') ?? null, argument(site, 0, 'func_signature'), site),
    'makefun.wraps': (outer) =>
      native((site) => withSignature(site.args[0] ?? null, editedSignature(outer), site)),
  },
}
