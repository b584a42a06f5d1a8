/** Gets and sets attributes. */

import { methodOf } from './builtins/methods.js'
import { call, invoke, withArgs } from './calls.js'
import { fromUnreadBase, ofAnyObject, ofClass, setOnClass } from './class-attributes.js'
import { type Class, aheadOfLibraries, behavioursOf, mro } from './classes.js'
import { fail } from './errors.js'
import { escape } from './escapes.js'
import { ofFunction } from './function-attributes.js'
import { assignGlobal } from './globals.js'
import { dictOf, instanceOf, listOf, records, store, tupleOf } from './heap.js'
import { globalNames, memberOfLibrary, memberOfModule } from './imports.js'
import { lookup } from './names.js'
import type { Behaviour } from './natives.js'
import { attributeTable, deleteAttribute, hasSetter } from './own-attributes.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { forEachOption } from './subscripts.js'
import { traceOf } from './tasks.js'
import { deferred, force } from './terms.js'
import { typeArgumentsOf, originOfType } from './type-forms.js'
import { derived, forgetType, spread, unknown } from './unknown.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Super,
  type Unknown,
  type Value,
  is,
  missing,
  native,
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

export function firstOf<Item>(
  items: Iterable<Item>,
  get: (item: Item) => Slot | undefined,
): Slot | undefined {
  for (const item of items) {
    const found = get(item)
    if (found !== undefined) return found
  }
  return undefined
}

/** Looks along a line of descent, and then in what libraries give. A decorator's methods are those of its class. */
export function inherited(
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
  const ahead = all.some(({ final }) => final?.test(name)) ? aheadOfLibraries(cls) : undefined
  const found = firstOf(ahead ? line.filter((owner) => ahead.includes(owner)) : line, (owner) => {
    const value = all.some((each) => each.hides?.(owner, name) || each.outranks?.(cls, owner, name))
      ? undefined
      : owner.members.get(name)?.value
    if (!value) return firstOf(owner.decorators, (decorator) => ask(behaviours.get(decorator.name ?? '')))
    const result = bound(force(value), self, cls, at)
    return result === force(value) ? value : result
  })
  return found === undefined ? firstOf(all, ask) : found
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
  if (name === '__dict__') return attributeTable(self, at)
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
      () => ofAnyObject(self, name),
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
      () => ofAnyObject(self, name),
    ],
    (get) => get(),
  )
}

function ofUnknown(value: Unknown, name: string, at: Site): Slot {
  const told = value.attribute?.(name)
  if (told !== undefined) return told
  if (value.wraps !== undefined && /^__(name|qualname|doc|module)__$/.test(name))
    return getAttribute(force(value.wraps), name, at)
  if (!value.options && value.byDefault === undefined) {
    // A method may change it.
    if (
      at.node.kind === 'attribute' &&
      /^(update|pop|append|extend|setdefault|clear|insert|remove)$/.test(name)
    )
      forgetType(value)
    return derived(value)
  }
  return spread(value, (option) => attributeOf(option, name, at) ?? unknown(at, 'raised'))
}

/** `undefined` if the value surely has no such attribute. */
export function attributeOf(value: Value, name: string, at: Site): Slot | undefined {
  const request = requestOf(at)
  return request
    ? request.attribute(value, name, at, () => ofValue(value, name, at))
    : ofValue(value, name, at)
}

function ofValue(value: Value, name: string, at: Site): Slot | undefined {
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
      const found = module
        ? lookup(name, { node: at.node, scope: module.scope })
        : memberOfModule(value, name, at)
      // `globals()` gives the module itself, so that a write to it is one to a variable.
      if (found !== undefined || !/^(__dict__|items|keys|values|get)$/.test(name)) return found
      const table = dictOf(
        at,
        globalNames(value, at).map(
          (key) => [key, deferred(at, () => memberOfModule(value, key, at) ?? null)] as const,
        ),
      )
      return name === '__dict__' ? table : attributeOf(table, name, at)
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
      if (name === '__new__' || name === '__setattr__') return ofAnyObject(undefined, name)
      if (/^__(origin|args|metadata|wrapped|signature|supertype|annotations)__$/.test(name)) return undefined
      const isClass = behaviour !== undefined || /^builtins\.(str|list|dict|set)$/.test(value.name)
      return isClass && at.node.kind === 'attribute' && !/^[A-Z]/.test(name) ? unbound : member
    }
    case 'subscripted':
    case 'union': {
      const isAnnotated = (originOfType(value) as { name?: string } | null)?.name === 'typing.Annotated'
      const args = typeArgumentsOf(value, at)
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

/** Without a `slot`, the attribute is deleted. */
export function setAttribute(object: Slot, name: string, slot: Slot | undefined, at: Site): void {
  forEachOption(object, at, (value) => {
    if (requestOf(at) && !(is(value, 'instance') || is(value, 'function'))) return
    if (is(value, 'instance') && value.any) return void value.any.assigned.push([name, slot ?? null])
    if (requestOf(at) && is(value, 'instance') && hasSetter(value, name))
      return escape(value, unknown(at), at)
    if (is(value, 'class')) return setOnClass(value, name, slot, at)
    if (is(value, 'module')) {
      const { finder, load } = programOf(at)
      const module = value.file !== undefined && finder.isOwn(value.file) ? load(value.file) : undefined
      return module && slot !== undefined ? assignGlobal(module, name, slot, at) : undefined
    }
    if (!is(value, 'instance') && !is(value, 'function')) return
    if (slot !== undefined) store(value, name, slot, at)
    else deleteAttribute(value, name, at)
    if (value.kind !== 'instance') return
    if (records(value, at)) traceOf(at).recorders.add(value)
    for (const behaviour of behavioursOfObject(value, at)) behaviour.assigned?.(value, name, at)
  })
}
