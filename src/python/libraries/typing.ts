/** `typing`, `typing_extensions` and `collections.abc`. */

import {
  NEVER,
  STRING,
  UNKNOWN,
  literal,
  formatted,
  nullable,
  typeOfValue,
  union,
} from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { isAlias } from '../declare/aliases.js'
import { metadataCall } from '../declare/annotations.js'
import { convert, convertUnion } from '../declare/convert.js'
import { idOf } from '../declare/ids.js'
import { type Context, type Library, all, each } from '../declare/library.js'
import { evaluate } from '../evaluate/evaluate.js'
import { type Value, asItems, attempt, isInstance, isMember, toJson } from '../evaluate/values.js'
import { argument } from '../resolve/calls.js'
import { externalName, resolve } from '../resolve/names.js'
import { type Term, positionOf, spell, warn } from '../resolve/symbols.js'
import { counterOf, dictOf, listOf, setOf, tupleOf } from './containers.js'

function literalOfValue(value: Value): Type | undefined {
  const json = toJson(value)
  const type = json === undefined ? undefined : typeOfValue(json)
  return type?.kind === 'literal' && isMember(value)
    ? { ...type, member: { id: idOf(value.owner), name: value.name } }
    : type
}

/** An instance is an enum, which lists its members. */
const valuesIn = (value: Value): Value[] =>
  Array.isArray(value) || isInstance(value) ? (attempt(() => asItems(value)) ?? []) : [value]

function literalMember(term: Term, context: Context): Type {
  const { node, scope } = term
  if (node.kind === 'string') return literal(node.value)
  const symbol = resolve(term)
  const nested = node.kind === 'subscript' && externalName({ node: node.object, scope }) === 'typing.Literal'
  if (nested || (symbol.kind === 'variable' && isAlias(symbol))) return convert(term, context)
  // `Literal[tuple(NAMES)]` and `Literal[*NAMES]` list their values elsewhere.
  const value = evaluate(node.kind === 'star' ? { node: node.value, scope } : term)
  const types = (value === undefined ? [] : valuesIn(value)).map(literalOfValue)
  if (types.length > 0 && types.every((type) => type !== undefined)) return union(types)
  const what = spell(node) === '…' ? `the Literal on line ${positionOf(term).line}` : spell(node)
  warn(
    'dynamic-value',
    term,
    `Source cannot tell the value of ${what}, so the type is unknown. Write the value out, or map the field with typeMap.`,
  )
  return UNKNOWN
}

function annotated([first, ...extras]: readonly Term[], context: Context): Type {
  let type = (): Type => convert(first, context)
  for (const call of extras.map(metadataCall)) {
    const { metadata } = call.scope.module.world.libraries
    const rule = metadata.get(call.name ?? '') ?? metadata.get('*')
    const inner = type
    if (rule) type = () => rule(call, inner, context)
  }
  return type()
}

export const transparent = (args: readonly Term[], context: Context): Type => convert(args[0], context)

export const typing: Library = {
  packages: ['typing', 'typing_extensions', 'mypy_extensions', 'annotated_doc'],
  canonical: (name) => name.replace(/^\w+/, 'typing'),
  names: each(
    'typing',
    'Generic Protocol TypeVar TypeVarTuple ParamSpec TypeAlias Callable Type cast deprecated Doc',
  ),
  types: {
    ...all('typing', 'Any Hashable', UNKNOWN),
    ...all('typing', 'Never NoReturn', NEVER),
    ...all('typing', 'Text LiteralString AnyStr Pattern', STRING),
    ...all(
      'typing',
      'List Sequence MutableSequence Deque Collection Iterable Iterator Generator Reversible',
      listOf,
    ),
    ...all('typing', 'Set MutableSet AbstractSet FrozenSet', setOf),
    ...all('typing', 'Dict Mapping MutableMapping DefaultDict OrderedDict ChainMap', dictOf),
    'typing.ByteString': formatted('binary'),
    'typing.Counter': counterOf,
    'typing.Tuple': tupleOf,
  },
  forms: {
    'typing.Union': convertUnion,
    'typing.Optional': (args, context) => nullable(convert(args[0], context)),
    'typing.Literal': (args, context) => union(args.map((arg) => literalMember(arg, context))),
    'typing.Annotated': annotated,
    'typing.Self': (_, context) => context.self ?? UNKNOWN,
    ...all('typing', 'ClassVar Final Required NotRequired ReadOnly Unpack', transparent),
  },
  typeCalls: {
    'typing.NewType': (call, context) => convert(argument(call, 1, 'tp'), context),
    'typing.TypeAliasType': (call, context) => convert(argument(call, 1, 'value'), context),
    'typing.ForwardRef': (call, context) => convert(call.args[0], context),
  },
  values: { 'typing.TYPE_CHECKING': false },
}
