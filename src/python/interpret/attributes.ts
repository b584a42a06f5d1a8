/** Gets and sets attributes. */

import { methodOf, typedMethod } from './builtins/methods.js'
import { call, invoke, withArgs } from './calls.js'
import { annotationsOf, classFrom, namespaceOf, subclassesOf } from './class-hooks.js'
import { type Class, behavioursOf, markOpen, mro } from './classes.js'
import { fail } from './errors.js'
import { copyFunction, returnsOf, writtenParameters } from './functions.js'
import { assignGlobal } from './globals.js'
import {
  conditionOn,
  conditionally,
  dictOf,
  instanceOf,
  listOf,
  records,
  store,
  tupleOf,
  willChange,
} from './heap.js'
import { memberOfLibrary, memberOfModule } from './imports.js'
import { pairsOf } from './iteration.js'
import { lookup } from './names.js'
import type { Behaviour } from './natives.js'
import { programOf } from './program.js'
import { forEachOption, subscripted } from './subscripts.js'
import { traceOf } from './tasks.js'
import { force, termAt } from './terms.js'
import { argumentsOf, originOfType } from './type-forms.js'
import { derived, doubtOf, present, spread, unknown } from './unknown.js'
import {
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Super,
  type Unknown,
  type Value,
  is,
  isAbsent,
  known,
  missing,
  native,
  unwrap,
} from './values.js'

/** What a value in a class gives when it is got from an object or, without `self`, from the class. */
export function bound(value: Value, self: Value | undefined, cls: Class, at: Site): Slot {
  if (is(value, 'function')) {
    if (value.role === 'classmethod') return { kind: 'method', fn: value, self: cls }
    if (self === undefined || value.role === 'staticmethod') return value
    return value.role === 'property' ? invoke(value, [self], at) : { kind: 'method', fn: value, self }
  }
  if (is(value, 'unknown') && value.options) return spread(value, (option) => bound(option, self, cls, at))
  if (is(value, 'unknown') && value.wraps !== undefined)
    return { ...value, wraps: bound(force(value.wraps), self, cls, at) }
  const getter = is(value, 'instance') ? specialMethod(value, '__get__', at) : undefined
  return getter === undefined ? value : invoke(getter, [self ?? null, cls], at)
}

export function behavioursOfObject({ cls }: Instance, at: Site): readonly Behaviour[] {
  if (cls.kind === 'class') return behavioursOf(cls)
  const behaviour = programOf(at).natives.behaviours.get(cls.name)
  return behaviour ? [behaviour] : []
}

function firstOf<Item>(items: Iterable<Item>, get: (item: Item) => Slot | undefined): Slot | undefined {
  for (const item of items) {
    const found = get(item)
    if (found !== undefined) return found
  }
  return undefined
}

/** Looks along a line of descent, and then in what libraries give. A decorator's methods are those of its class. */
function inherited(
  line: readonly Class[],
  cls: Class,
  self: Instance | undefined,
  name: string,
  at: Site,
): Slot | undefined {
  const { behaviours } = programOf(at).natives
  const all = behavioursOf(cls)
  const ask = (behaviour: Behaviour | undefined): Slot | undefined => {
    const own = self && behaviour?.attribute?.(self, name, at)
    return own === undefined ? behaviour?.classAttribute?.(cls, name, at) : own
  }
  const found = firstOf(line, (owner) => {
    const value = all.some((each) => each.hides?.(owner, name)) ? undefined : owner.members.get(name)?.value
    if (!value) return firstOf(owner.decorators, (decorator) => ask(behaviours.get(decorator.name ?? '')))
    const result = bound(force(value), self, cls, at)
    return result === force(value) ? value : result
  })
  return found === undefined ? firstOf(all, ask) : found
}

const PLAIN_BASES = /^(builtins\.|abc\.ABC$|typing\.(Generic|Protocol)$)/

/** What a base that is not read may have. */
function fromUnreadBase(cls: Class, name: string, at: Site): Unknown | undefined {
  if (name.startsWith('__') && name !== '__init__') return undefined
  if (cls.lostBase !== undefined) return doubtOf(missing(cls.lostBase), at)
  const { behaviours } = programOf(at).natives
  const unread = [...cls.externals].some((each) => !PLAIN_BASES.test(each) && !behaviours.has(each))
  return unread ? unknown(at, 'library') : undefined
}

const NOTHING = native(() => null)

const NEW = native((site) => {
  const [first, ...rest] = site.args
  const cls = force(first)
  if (rest.length >= 3 && is(unwrap(force(rest[2])), 'dict'))
    return classFrom(site, rest, is(cls, 'class') ? cls : undefined)
  if (!is(cls, 'class')) return unknown(site)
  return Object.assign(instanceOf(cls, site), { primitive: rest[0] && unwrap(force(rest[0])) })
})

/** What every object has from `object`. */
function fromObject(self: Value | undefined, name: string): Slot | undefined {
  if (name === '__new__') return NEW
  if (name === '__init__' || name === '__init_subclass__') return NOTHING
  if (name === '__class_getitem__' && self !== undefined)
    return native((site) =>
      subscripted(termAt(site, self), argumentsOf(site.args[0] ?? null, site, true), site),
    )
  if (name !== '__setattr__') return undefined
  return native((site) => {
    const [object, key, slot] = self === undefined ? site.args : [self, ...site.args]
    const [target, text] = [force(object), force(key)]
    if (is(target, 'instance') && typeof text === 'string') store(target, text, slot ?? null, site)
    return null
  })
}

function ofClass(cls: Class, name: string, at: Site): Slot | undefined {
  switch (name) {
    case '__name__':
      return cls.title
    case '__qualname__':
      return cls.scope.prefix.replace(/\./g, (dot) => (cls.scope.inFunction ? '.<locals>.' : dot)) + cls.title
    case '__module__':
      return cls.scope.module.name
    case '__doc__':
      return cls.doc === undefined
        ? null
        : termAt(
            { node: { kind: 'string', at: cls.node.at, value: cls.doc } as never, scope: cls.scope },
            cls.doc,
          )
    case '__bases__':
      return tupleOf(
        cls.bases.map(({ target }) => target),
        at,
      )
    case '__orig_bases__':
      return tupleOf(
        cls.bases.map(({ term }) => term),
        at,
      )
    case '__mro__':
      return tupleOf([...mro(cls), ...[...cls.externals].map(known), known('builtins.object')], at)
    case 'mro':
      return native(() => ofClass(cls, '__mro__', at) ?? null)
    case '__subclasses__':
      return native((site) => listOf(subclassesOf(cls, site), site))
    case '__dict__':
      return namespaceOf(cls, at)
    case '__class__':
      return cls.metaclass ?? known('builtins.type')
    case '__annotations__':
      return cls.members.get(name)?.value ?? watchedAnnotations(cls, at)
    default:
  }
  const { metaclass } = cls
  return firstOf(
    [
      () => inherited(mro(cls), cls, undefined, name, at),
      () =>
        metaclass &&
        firstOf(mro(metaclass), ({ members }) => {
          const value = force(members.get(name)?.value)
          return value === undefined ? undefined : bound(value, cls, metaclass, at)
        }),
      () => fromUnreadBase(cls, name, at),
      () => (name === '__class_getitem__' ? undefined : fromObject(undefined, name)),
    ],
    (get) => get(),
  )
}

/** A change to the dict changes the class, which a decorator such as `dataclass` may then read. */
function watchedAnnotations(cls: Class, at: Site): Slot {
  const dict = annotationsOf(cls, at)
  dict.changed = (site) => setAnnotations(cls, dict, site)
  return dict
}

function setAnnotations(cls: Class, slot: Slot, at: Site): void {
  const pairs = pairsOf(slot, at)
  for (const member of cls.attributes)
    if (member.annotation && !pairs.some(([key]) => key === member.name))
      cls.define(
        member.name,
        member.value && {
          ...member,
          name: member.name,
          node: member.node,
          scope: member.scope,
          value: member.value,
          annotation: undefined,
        },
        at,
      )
  for (const [key, annotation] of pairs) {
    const old = typeof key === 'string' ? cls.members.get(key) : undefined
    if (typeof key !== 'string') markOpen(cls, doubtOf(key, at) ?? unknown(at), at)
    else if (old?.annotation?.node.at !== (annotation as Site).node?.at)
      cls.define(
        key,
        {
          name: key,
          node: old?.node ?? at.node,
          scope: old?.scope ?? at.scope,
          doc: old?.doc,
          value: old?.value,
          annotation: termAt(at, present(annotation)),
          uncertain: isAbsent(annotation),
        },
        at,
      )
  }
}

/** The value behind an object whose class derives from a container. It starts empty. */
function containerOf(self: Instance, at: Site): Value | undefined {
  if (self.primitive !== undefined || self.cls.kind !== 'class') return self.primitive
  const names = [...self.cls.externals].join(' ')
  const made = /builtins\.dict|typing\.Dict|collections\.(OrderedDict|defaultdict|UserDict)/.test(names)
    ? dictOf(at)
    : /builtins\.list|typing\.List/.test(names)
      ? listOf([], at)
      : undefined
  return (self.primitive = made && Object.assign(made, { owner: self.owner, born: self.born }))
}

function ofPrimitive(self: Instance, name: string, at: Site): Slot | undefined {
  const inner = containerOf(self, at)
  if (inner === undefined) return undefined
  if (name === '__init__') return methodOf(inner, is(inner, 'dict') ? 'update' : 'extend', at)
  return methodOf(inner, name, at)
}

/** A method that Python looks up in the class of an object, or `undefined` if neither the backend nor a library gives one. */
export function specialMethod(value: Instance | Class, name: string, at: Site): Slot | undefined {
  if (value.kind === 'instance') {
    const { cls } = value
    if (cls.kind === 'class') return inherited(mro(cls), cls, value, name, at)
    return programOf(at).natives.behaviours.get(cls.name)?.attribute?.(value, name, at)
  }
  if (name === '__class_getitem__')
    return firstOf(
      mro(value),
      ({ members }) =>
        members.get(name)?.value && bound(force(members.get(name)?.value ?? null), undefined, value, at),
    )
  const { metaclass } = value
  const own = metaclass && force(firstOf(mro(metaclass), ({ members }) => members.get(name)?.value))
  if (metaclass && own !== undefined) return bound(own, value, metaclass, at)
  return firstOf(behavioursOf(value), (behaviour) => behaviour.classAttribute?.(value, name, at))
}

function ofInstance(self: Instance, name: string, at: Site): Slot | undefined {
  const { cls, keywords } = self
  if (name === '__class__') return cls
  if (name === '__dict__') return dictOf(at, keywords)
  if (cls.kind === 'external') {
    const behaviour = programOf(at).natives.behaviours.get(cls.name)
    const found = firstOf(
      [
        () => behaviour?.attribute?.(self, name, at),
        () => keywords.get(name),
        () => ofPrimitive(self, name, at),
      ],
      (get) => get(),
    )
    return found !== undefined || behaviour?.closed || (behaviour && name.startsWith('_'))
      ? found
      : ofUnknown(unknown(at, 'library'), name, at)
  }
  const fallback = (): Slot | undefined => {
    const hook = name.startsWith('__') ? undefined : specialMethod(self, '__getattr__', at)
    const given = hook === undefined ? undefined : invoke(hook, [name], at)
    return is(given, 'unknown') && given.reason === 'raised' ? undefined : given
  }
  return firstOf(
    [
      () =>
        records(self, at)
          ? firstOf(behavioursOf(cls), (each) =>
              keywords.has(name) ? each.attribute?.(self, name, at) : undefined,
            )
          : undefined,
      () => keywords.get(name),
      () => inherited(mro(cls), cls, self, name, at),
      () => ofPrimitive(self, name, at),
      () => fromUnreadBase(cls, name, at),
      () => fromObject(self, name),
      fallback,
      () => (name === '__module__' || name === '__doc__' ? ofClass(cls, name, at) : undefined),
    ],
    (get) => get(),
  )
}

function ofSuper({ after, self }: Super, name: string, at: Site): Slot | undefined {
  const object = is(self, 'instance') ? self : undefined
  const cls =
    object?.cls.kind === 'class' ? object.cls : is(self, 'class') && mro(self).includes(after) ? self : after
  const line = mro(cls)
  const rest = line.slice(line.indexOf(after) + 1)
  // In a metaclass, `self` is the class that is being made.
  if (is(self, 'class') && cls !== self && name === '__call__') return native((site) => call(self, site))
  return firstOf(
    [
      () => inherited(rest, cls, object, name, at),
      () => object && ofPrimitive(object, name, at),
      () => fromUnreadBase(cls, name, at),
      () => fromObject(self, name),
    ],
    (get) => get(),
  )
}

/** `__annotations__` of a function, which code may then change. */
function annotationsOfFunction(fn: Func, at: Site): Slot {
  const returns = returnsOf(fn)
  const pairs = writtenParameters(fn).flatMap(({ name, annotation }) =>
    annotation ? [[name, annotation] as const] : [],
  )
  const dict = dictOf(at, returns ? [...pairs, ['return', returns]] : pairs)
  dict.changed = (site) => store(fn, '__annotations__', dict, site, dict)
  return dict
}

function ofFunction(fn: Func, name: string, at: Site): Slot | undefined {
  const own = fn.keywords?.get(name)
  if (own) return own
  switch (name) {
    case '__name__':
      return fn.name
    case '__qualname__':
      return fn.scope.prefix + fn.name
    case '__module__':
      return fn.scope.module.name
    case '__doc__':
      return (fn.node.kind === 'function' ? fn.node.doc : undefined) ?? null
    case '__annotations__':
      return annotationsOfFunction(fn, at)
    case '__dict__':
      return dictOf(at, fn.keywords ?? [])
    case '__call__':
      return fn
    case '__func__':
    case 'fget':
      return copyFunction(fn, { role: undefined })
    case 'setter':
    case 'deleter':
      return fn.role === 'property' ? native(() => fn) : undefined
    case '__globals__':
    case '__code__':
    case '__defaults__':
    case '__kwdefaults__':
    case '__closure__':
      return unknown(at)
    default:
      return fn.decorators.length > 0 && !name.startsWith('_') ? unknown(at, 'library') : undefined
  }
}

function ofUnknown(value: Unknown, name: string, at: Site): Slot {
  const told = value.attribute?.(name) ?? typedMethod(value, name)
  if (told !== undefined) return told
  if (value.wraps !== undefined && /^__(name|qualname|doc|module)__$/.test(name))
    return getAttribute(force(value.wraps), name, at)
  if (!value.options && value.byDefault === undefined) {
    // A method may change it.
    if (
      at.node.kind === 'attribute' &&
      /^(update|pop|append|extend|setdefault|clear|insert|remove)$/.test(name)
    )
      value.type = undefined
    return derived(value)
  }
  return spread(value, (option) => attributeOf(option, name, at) ?? unknown(at, 'raised'))
}

/** `undefined` if the value surely has no such attribute. */
export function attributeOf(value: Value, name: string, at: Site): Slot | undefined {
  if (typeof value !== 'object' || value === null) return methodOf(value, name, at)
  switch (value.kind) {
    case 'instance':
      return ofInstance(value, name, at)
    case 'class':
      return ofClass(value, name, at)
    case 'function':
      return ofFunction(value, name, at)
    case 'method':
      return name === '__self__'
        ? value.self
        : name === '__func__'
          ? value.fn
          : attributeOf(value.fn, name, at)
    case 'super':
      return ofSuper(value, name, at)
    case 'unknown':
      return ofUnknown(value, name, at)
    case 'module': {
      if (name === '__name__') return value.name
      const module = name === '__file__' && value.file ? programOf(at).load(value.file) : undefined
      if (name === '__path__') return value.folder === undefined ? undefined : listOf([value.folder], at)
      return module ? lookup(name, { node: at.node, scope: module.scope }) : memberOfModule(value, name, at)
    }
    case 'external': {
      if (!value.known) return memberOfLibrary(value, name, at)
      if (name === '__name__' || name === '__qualname__') return value.name.replace(/.*\./, '')
      const { natives } = programOf(at)
      const member = natives.external(value.name, name)
      if (natives.has(member.name) || !value.name.includes('.')) return memberOfLibrary(value, name, at)
      const behaviour = natives.behaviours.get(value.name)
      // `Base.__init__(self, …)` calls the method that an object would have.
      const unbound = native((site) => {
        const self = force(site.args[0])
        const method = is(self, 'instance')
          ? (behaviour?.attribute?.(self, name, site) ?? ofPrimitive(self, name, site))
          : self === undefined
            ? undefined
            : methodOf(self, name, site)
        return method === undefined
          ? instanceOf(member, site, site)
          : call(method, withArgs(site, site.args.slice(1)))
      })
      if (name === '__new__' || name === '__setattr__') return fromObject(undefined, name)
      if (/^__(origin|args|metadata|wrapped|signature|supertype|annotations)__$/.test(name)) return undefined
      const isClass = behaviour !== undefined || /^builtins\.(str|list|dict|set)$/.test(value.name)
      return isClass && at.node.kind === 'attribute' && !/^[A-Z]/.test(name) ? unbound : member
    }
    case 'subscripted':
    case 'union': {
      const isAnnotated = (originOfType(value) as { name?: string } | null)?.name === 'typing.Annotated'
      const args = argumentsOf(value, at)
      if (name === '__args__') return tupleOf(isAnnotated ? args.slice(0, 1) : args, at)
      if (name === '__metadata__') return isAnnotated ? tupleOf(args.slice(1), at) : undefined
      if (value.kind === 'union') return undefined
      if (name === '__origin__') return isAnnotated ? args[0] : originOfType(value)
      const origin = force(isAnnotated ? (args[0] ?? null) : value.origin)
      return is(origin, 'class') || name === '__name__' ? attributeOf(origin, name, at) : undefined
    }
    case 'native':
      return undefined
    default:
      return methodOf(value, name, at)
  }
}

export function getAttribute(value: Value, name: string, at: Site): Slot {
  const found = attributeOf(value, name, at)
  if (found !== undefined) return found
  const failure = fail('AttributeError', at)
  return is(value, 'module') ? missing(`${value.name}.${name}`) : failure
}

function setOnClass(cls: Class, name: string, slot: Slot | undefined, at: Site): void {
  const text = force(name === '__name__' || name === '__doc__' ? slot : undefined)
  if (name === '__annotations__' && slot !== undefined) return setAnnotations(cls, slot, at)
  if (/^__(name|qualname|module|doc)__$/.test(name)) {
    willChange(cls, at)
    if (name === '__name__' && typeof text === 'string') cls.title = text
    return
  }
  const old = cls.members.get(name)
  const value = slot === undefined ? undefined : termAt(at, present(conditionally(at, cls, slot, old?.value)))
  const kept = value ?? old?.annotation
  // What is set on a class afterwards is no field of it, as a method is none.
  cls.define(
    name,
    kept && {
      name,
      node: old?.node ?? at.node,
      scope: old?.scope ?? at.scope,
      doc: old?.doc,
      annotation: old?.annotation,
      value,
      defined: old ? old.defined : 'function',
    },
    at,
  )
}

/** Without a `slot`, the attribute is deleted. */
export function setAttribute(object: Slot, name: string, slot: Slot | undefined, at: Site): void {
  forEachOption(object, at, (value) => {
    if (is(value, 'class')) return setOnClass(value, name, slot, at)
    if (is(value, 'module')) {
      const { finder, load } = programOf(at)
      const module = value.file !== undefined && finder.isOwn(value.file) ? load(value.file) : undefined
      return module && slot !== undefined ? assignGlobal(module, name, slot, at) : undefined
    }
    if (!is(value, 'instance') && !is(value, 'function')) return
    if (slot !== undefined) store(value, name, slot, at)
    else if (!conditionOn(at, value)) {
      willChange(value, at)
      value.keywords?.delete(name)
    }
    if (value.kind !== 'instance') return
    if (records(value, at)) traceOf(at).recorders.add(value)
    for (const behaviour of behavioursOfObject(value, at)) behaviour.assigned?.(value, name, at)
  })
}
