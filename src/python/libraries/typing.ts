/** `typing`, `typing_extensions` and `collections.abc`. */

import {
  NEVER,
  STRING,
  UNKNOWN,
  formatted,
  literal,
  nullable,
  typeOfValue,
  union,
} from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { unquote } from '../declare/annotations.js'
import { convert, convertUnion, unsupported } from '../declare/convert.js'
import { idOf } from '../declare/entities.js'
import type { Context, Library } from '../declare/library.js'
import { annotatedMembers } from '../declare/records.js'
import { type Described, callOf, described, flagOf, listedIn, textOf, toJson } from '../declare/values.js'
import { firstArgument } from '../interpret/builtins/pure.js'
import { termOf } from '../interpret/expressions.js'
import { dictOf, tupleOf } from '../interpret/heap.js'
import { all, each } from '../interpret/natives.js'
import { positionOf, spell, warn } from '../interpret/program.js'
import { signatureOf } from '../interpret/signatures.js'
import { subscripted } from '../interpret/subscripts.js'
import { Term, force } from '../interpret/terms.js'
import { typeArgumentsOf, originOfType } from '../interpret/type-forms.js'
import { derived, doubtOf, spread, unknown } from '../interpret/unknown.js'
import {
  type Call,
  type Native,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  nameOf,
  native,
} from '../interpret/values.js'
import { counterType, dictType, listType, setType, tupleType } from './containers.js'
import { alongDescent } from './initialisers.js'

function literalOfValue(value: Value): Type | undefined {
  const json = toJson(value)
  const type = json === undefined ? undefined : typeOfValue(json)
  const owner =
    is(value, 'instance') && value.cls.kind === 'class' && !value.cls.anonymous ? value.cls : undefined
  const name = is(value, 'instance') ? textOf(value.keywords.get('_name_')) : undefined
  return type?.kind === 'literal' && owner && name !== undefined
    ? { ...type, member: { id: idOf(owner), name } }
    : type
}

function literalMember(term: Term, context: Context): Type {
  const value = force(term)
  if (typeof value === 'string') return literal(value)
  // What a setting may add to a list is not made up.
  if (isAbsent(value) && value.byDefault === false && !value.options) return union([])
  if (is(value, 'subscripted') || is(value, 'union') || callOf(term)?.name === 'typing.TypeAliasType')
    return convert(term, context)
  const types = (listedIn(term)?.map(force) ?? [value]).map(literalOfValue)
  if (types.length > 0 && types.every((type) => type !== undefined)) return union(types)
  const what = spell(term.node) === '…' ? `the Literal on line ${positionOf(term).line}` : spell(term.node)
  warn(
    'dynamic-value',
    term,
    `Cannot work out the value of ${what} without running the code, so the type is unknown. Write the value out, or map the field with typeMap.`,
  )
  return UNKNOWN
}

export function withMetadataRules(
  first: Term | undefined,
  extras: readonly Described[],
  context: Context,
): Type {
  let type = (): Type => convert(first, context)
  for (const call of extras) {
    const { metadata } = context.program.rules
    const rule = metadata.get(call.name ?? '') ?? metadata.get('*')
    const inner = type
    if (rule) type = () => rule(call, inner, context, first)
  }
  return type()
}

export const transparent = (args: readonly Term[], context: Context): Type => convert(args[0], context)

/** With forward references opened, and without the metadata of `Annotated` unless that is asked for. */
function typeHints(site: Call): Slot {
  const target = force(site.args[0] ?? null)
  const hint = (term: Term): Slot => {
    const opened = unquote(term) ?? term
    const value = force(opened)
    return !flagOf(site.keywords.get('include_extras')) && nameOf(originOfType(value)) === 'typing.Annotated'
      ? (typeArgumentsOf(value, site)[0] ?? opened)
      : opened
  }
  const doubt = doubtOf(target, site)
  if (doubt) return derived(doubt)
  const { parameters, returns } = is(target, 'class')
    ? { parameters: alongDescent(target, annotatedMembers), returns: undefined }
    : signatureOf(target, site)
  const pairs = parameters.flatMap(({ name, annotation }) =>
    annotation ? [[name, hint(annotation)] as const] : [],
  )
  return dictOf(site, returns ? [...pairs, ['return', hint(returns)]] : pairs)
}

const ofType =
  (get: (type: Value, site: Call) => Slot): Native['call'] =>
  (site) => {
    const type = force(site.args[0] ?? null)
    return is(type, 'unknown') ? spread(type, (option) => get(option, site)) : get(type, site)
  }

export const typing: Library = {
  packages: ['typing', 'typing_extensions', 'mypy_extensions', 'annotated_doc'],
  canonical: (name) => name.replace(/^\w+/, 'typing'),
  names: each(
    'typing',
    'Generic Protocol TypeVar TypeVarTuple ParamSpec TypeAlias Callable Type deprecated Doc Awaitable AsyncIterator AsyncGenerator AsyncIterable Coroutine NoDefault',
  ),
  types: {
    ...all('typing', 'Any Hashable', UNKNOWN),
    ...all('typing', 'Never NoReturn', NEVER),
    ...all('typing', 'Text LiteralString AnyStr Pattern', STRING),
    ...all(
      'typing',
      'List Sequence MutableSequence Deque Collection Iterable Iterator Generator Reversible',
      listType,
    ),
    ...all('typing', 'Set MutableSet AbstractSet FrozenSet', setType),
    ...all('typing', 'Dict Mapping MutableMapping DefaultDict OrderedDict ChainMap', dictType),
    'typing.ByteString': formatted('binary'),
    'typing.Counter': counterType,
    'typing.Tuple': tupleType,
  },
  forms: {
    'typing.Union': (args, context, term) =>
      args.length > 0 ? convertUnion(args, context) : unsupported(term),
    'typing.Optional': (args, context) => nullable(convert(args[0], context)),
    'typing.Literal': (args, context) => union(args.map((arg) => literalMember(arg, context))),
    'typing.Annotated': ([first, ...extras], context) =>
      withMetadataRules(first, extras.map(described), context),
    'typing.Self': (_, context) => context.self ?? UNKNOWN,
    ...all('typing', 'ClassVar Final Required NotRequired ReadOnly Unpack', transparent),
  },
  typeCalls: {
    'typing.NewType': (call, context) => convert(argument(call, 1, 'tp'), context),
    'typing.TypeAliasType': (call, context) => convert(argument(call, 1, 'value'), context),
    'typing.ForwardRef': (call, context) => convert(call.args[0], context),
  },
  values: { 'typing.TYPE_CHECKING': () => false },
  functions: {
    'typing.cast': (site) => argument(site, 1, 'val') ?? null,
    'typing.get_type_hints': typeHints,
    'typing.get_origin': ofType(originOfType),
    'typing.get_args': ofType((type, site) => tupleOf(typeArgumentsOf(type, site), site)),
    ...all(
      'typing',
      'Annotated Union Optional Literal'.replace(/\w+/g, '$&.__class_getitem__ $&.__getitem__'),
      (site: Call): Slot => {
        const form =
          site.node.kind === 'call' && site.node.callee.kind === 'attribute'
            ? termOf(site.node.callee.object, site.scope)
            : undefined
        return form
          ? subscripted(form, typeArgumentsOf(site.args[0] ?? null, site, true), site)
          : unknown(site)
      },
    ),
  },
  behaviours: {
    'typing.TypeAliasType': {
      attribute: (self, name) => (name === '__value__' ? argument(self, 1, 'value') : undefined),
    },
    'typing.NewType': {
      attribute: (self, name) =>
        name === '__call__' ? native(firstArgument) : name === '__supertype__' ? self.args[1] : undefined,
    },
  },
}
