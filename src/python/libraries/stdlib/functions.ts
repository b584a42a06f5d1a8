/** `functools`, `itertools`, `operator`, `copy`, `collections` and other helpers that start-up code leans on. */

import { STRING } from '../../../model/build.js'
import { attributeOf, getAttribute, setAttribute } from '../../interpret/attributes.js'
import { update } from '../../interpret/builtins/methods.js'
import { inRole } from '../../interpret/builtins/objects.js'
import { asIndex, asItems, asText, firstArgument, notModelled, pure } from '../../interpret/builtins/pure.js'
import { capitalize } from '../../interpret/builtins/strings.js'
import { call, invoke, withArgs } from '../../interpret/calls.js'
import { dictOf, instanceOf, iteratorOf, listOf, sequenceOf, tupleOf } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { operate } from '../../interpret/operators.js'
import { programOf } from '../../interpret/program.js'
import { getItem, isTypeLike } from '../../interpret/subscripts.js'
import { force, peek, termAt } from '../../interpret/terms.js'
import { choice, perhaps, present, spread, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Dict,
  type Native,
  type Site,
  type Slot,
  argument,
  is,
  isAbsent,
  isSequence,
  known,
  native,
} from '../../interpret/values.js'
import { copyOf } from '../initialisers.js'

const COPIED = ['__name__', '__qualname__', '__module__', '__doc__']

function updateWrapper(wrapper: Slot, wrapped: Slot, at: Site): Slot {
  const source = force(wrapped)
  const original = is(source, 'method') ? source.fn : source
  const own = is(original, 'function') ? original.keywords : undefined
  for (const [name, term] of own ?? []) setAttribute(wrapper, name, term, at)
  for (const name of is(original, 'function') || is(original, 'class') ? COPIED : [])
    setAttribute(wrapper, name, attributeOf(original, name, at) ?? null, at)
  setAttribute(wrapper, '__wrapped__', wrapped, at)
  return wrapper
}

const PARTIAL: Behaviour = {
  attribute({ args: [fn = null, ...first], keywords, open }, name, at) {
    if (name === 'func') return fn
    if (name === 'args') return tupleOf(first, at)
    const preset = [...keywords].filter(([key]) => !key.startsWith('__'))
    if (name === 'keywords') return dictOf(at, preset)
    if (name !== '__call__') return undefined
    return native((site) =>
      call(fn, {
        ...site,
        args: [...first, ...site.args],
        keywords: new Map([...preset, ...site.keywords]),
        open: site.open ?? open,
      }),
    )
  },
}

/** `partialmethod` is bound as a function is. */
const PARTIAL_METHOD: Behaviour = {
  attribute: (self, name) =>
    name === '__get__'
      ? native((site) =>
          instanceOf(known('functools.partial'), site, {
            ...self,
            args: self.args.toSpliced(1, 0, ...site.args.slice(0, 1)),
          }),
        )
      : undefined,
}

function copied(slot: Slot, at: Site, depth: number): Slot {
  const value = force(slot)
  const inner = (part: Slot): Slot =>
    depth > 0 && (isSequence(peek(part)) || is(peek(part), 'dict')) ? copied(part, at, depth - 1) : part
  const deep = (part: Slot): Slot =>
    depth > 0 && !isAbsent(part) && is(force(part), 'instance') ? copied(part, at, depth - 1) : inner(part)
  if (is(value, 'unknown')) return spread(value, (option) => copied(option, at, depth))
  if (is(value, 'dict'))
    return dictOf(
      at,
      pairsOf(value, at).map(([key, item]) => [key, deep(item)]),
    )
  if (isSequence(value)) return sequenceOf(value.kind, value.items.map(deep), at)
  if (!is(value, 'instance') || value.keywords.has('_name_')) return slot
  return copyOf(
    value,
    [...value.keywords].map(([key, term]) => [key, termAt(term, inner(term))]),
  )
}

const endless = (site: Call, item: (index: number) => Slot): Slot =>
  iteratorOf(
    [...Array.from({ length: 1000 }, (_, index) => item(index)), perhaps(undefined, unknown(site))],
    site,
  )
const flatten = (lists: readonly Slot[], site: Call): Slot =>
  iteratorOf(
    lists.flatMap((each) => (isAbsent(each) && !each.options ? [each] : itemsOf(each, site))),
    site,
  )

function product(lists: readonly (readonly Slot[])[], site: Call): Slot {
  const { budget } = programOf(site)
  const rows = lists.reduce<Slot[][]>(
    (starts, list) => (
      budget.spend(starts.length * list.length),
      starts.flatMap((start) => list.map((item) => [...start, item]))
    ),
    [[]],
  )
  return iteratorOf(
    rows.map((row) => tupleOf(row, site)),
    site,
  )
}

function reduce(site: Call): Slot {
  const [fn = null, items = null, ...start] = site.args
  const [first = null, ...rest] = [...start, ...itemsOf(items, site)]
  return rest.reduce<Slot>((sum, item) => {
    const next = invoke(fn, [sum, present(item)], site)
    return isAbsent(item) ? choice([next, sum], item) : next
  }, present(first))
}

const binary =
  (operator: string): Native['call'] =>
  (site) => {
    const [left = null, right = null] = site.args
    return operator === '|' && isTypeLike(force(left))
      ? { kind: 'union', members: site.args }
      : operate(operator, force(left), force(right), site)
  }

function newDict(site: Call): Dict {
  const dict = dictOf(site)
  update(dict, site)
  return dict
}

const capwords = pure(([text, by]) =>
  asText(text)
    .split(by ? asText(by) : /\s+/)
    .map(capitalize)
    .join(by ? asText(by) : ' '),
)

/** An object whose attributes are just those that are set. */
const NAMESPACE: Behaviour = { closed: true }

export const HELPER_BEHAVIOURS: Record<string, Behaviour> = {
  'functools.partial': PARTIAL,
  'functools.partialmethod': PARTIAL_METHOD,
  'types.SimpleNamespace': NAMESPACE,
  'threading.local': NAMESPACE,
}

export const HELPERS: Record<string, Native['call']> = {
  'functools.wraps': (outer) =>
    native((site) => updateWrapper(site.args[0] ?? null, argument(outer, 0, 'wrapped') ?? null, site)),
  'functools.update_wrapper': (site) =>
    updateWrapper(argument(site, 0, 'wrapper') ?? null, argument(site, 1, 'wrapped') ?? null, site),
  'functools.cached_property': inRole('property'),
  'functools.reduce': reduce,
  'copy.copy': (site) => copied(site.args[0] ?? null, site, 0),
  'copy.deepcopy': (site) => copied(site.args[0] ?? null, site, 6),
  'itertools.chain': (site) => flatten(site.args, site),
  'itertools.chain.from_iterable': (site) => flatten(itemsOf(site.args[0] ?? null, site), site),
  'itertools.product': pure((lists, site, keywords) =>
    keywords.size > 0
      ? notModelled()
      : product(
          lists.map((each) => asItems(each, site)),
          site,
        ),
  ),
  'itertools.count': pure(([start = 0n, step = 1n], site, keywords) =>
    endless(site, (index) =>
      BigInt(asIndex(keywords.get('start') ?? start) + index * asIndex(keywords.get('step') ?? step)),
    ),
  ),
  'itertools.repeat': (site) => (site.args[1] ? unknown(site) : endless(site, () => site.args[0] ?? null)),
  'itertools.islice': pure(([items, ...bounds], site) => {
    const [from, to] = bounds.length === 1 ? [0n, bounds[0]] : bounds.length === 2 ? bounds : notModelled()
    const part = itemsOf(items ?? null, site).slice(asIndex(from), to === null ? undefined : asIndex(to))
    return iteratorOf(part, site)
  }),
  'operator.or_': binary('|'),
  'operator.add': binary('+'),
  'operator.attrgetter': pure(([name, more]) =>
    more
      ? notModelled()
      : native((site) =>
          asText(name)
            .split('.')
            .reduce<Slot>((value, part) => getAttribute(force(value), part, site), site.args[0] ?? null),
        ),
  ),
  'operator.itemgetter': (outer) =>
    native((site) =>
      site.args[0] && outer.args.length === 1 ? getItem(site.args[0], outer.args, site) : unknown(site),
    ),
  'collections.OrderedDict': newDict,
  'collections.defaultdict': (site) =>
    Object.assign(newDict(withArgs(site, site.args.slice(1))), { factory: site.args[0] }),
  'collections.ChainMap': (site) => newDict(withArgs(site, site.args.toReversed())),
  'collections.deque': (site) => listOf(site.args[0] ? itemsOf(site.args[0], site) : [], site),
  ...all('weakref', 'WeakKeyDictionary WeakValueDictionary', newDict),
  'types.MappingProxyType': firstArgument,
  'types.MethodType': ({ args: [fn = null, self = null] }) => ({ kind: 'method', fn: force(fn), self }),
  'asyncio.run': ({ args }) => force(args[0] ?? null),
  'string.capwords': capwords,
  'keyword.iskeyword': pure(([word]) =>
    /^(and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield|None|True|False)$/.test(
      asText(word),
    ),
  ),
  'json.dumps': (site) => ({ ...unknown(site, 'library'), type: STRING }),
}
