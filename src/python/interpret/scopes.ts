/** Where variables live. They remember their earlier values, so that an expression can be evaluated late. */

import type { Expression, Statement } from '../syntax/summary.js'
import type { Class, Member } from './classes.js'
import type { Doubt, Exit } from './conditions.js'
import type { Module } from './module.js'
import type { Term } from './terms.js'
import type { Call, Func, HeapObject, Slot } from './values.js'

export interface Binding {
  /** `undefined` once it is deleted. */
  readonly slot: Slot | undefined
  readonly time: number
  readonly previous: Binding | undefined
}

/** One call of a function. */
export interface Frame extends HeapObject {
  readonly fn: Func
  /** Its first argument, for `super()`. */
  readonly self: Slot | undefined
  readonly site: Call
  yields: Slot[] | undefined
  /** The names that `global` and `nonlocal` statements list. */
  outer: Map<string, 'global' | 'nonlocal'> | undefined
  /** Whether one of its variables differs from call to call. */
  readonly hasArguments: boolean
}

/** What a statement of a class body says of a name, beside its value. */
export interface Declared {
  readonly node: Statement
  readonly annotation: Term | undefined
  readonly doc: string | undefined
  readonly uncertain: boolean
  readonly repeated: boolean
}

/**
 * A `module` scope holds what one top-level statement binds. A `block` holds type parameters or the variables of a
 * comprehension. A `view` holds nothing, and shows its parent as it was at some time.
 */
export type ScopeKind = 'module' | 'class' | 'function' | 'block' | 'view'

export class Scope {
  readonly kind: ScopeKind
  readonly module: Module
  readonly parent: Scope | undefined
  /** The nearest scope that statements bind names in. */
  readonly home: Scope
  /** The top-level statement that it lies in, or `Infinity` in a function, which may run at any later time. */
  readonly index: number
  /** `Outer.Inner.`, or empty. */
  readonly prefix: string
  variables: Map<string, Binding> | undefined = undefined
  /** Bindings made after this are not seen. */
  time = Infinity
  /** In an annotation, a class's fields and methods do not hide the types that they are named after. */
  annotation: 'eager' | 'late' | undefined = undefined
  frame: Frame | undefined = undefined
  /** The ways out of it that some run has taken, while others go on. */
  exits: Exit[] | undefined = undefined
  /** Of a class body. */
  body: ClassBody | undefined = undefined
  /** Of a top-level statement: what it binds for type checkers only, its star imports, and those that a setting switches off. */
  extras:
    | { readonly weak: Map<string, Slot>; readonly stars: Term[]; readonly unlikely: Term[] }
    | undefined = undefined
  /** How many loops are running in it. What they bind is not one thing, and so is no declaration. */
  loops = 0
  /** In a request, within a `try` whose handlers go on with what it has built: why a statement may not be reached. */
  mayFail: Doubt | undefined = undefined
  #view: Scope | undefined = undefined

  constructor(kind: ScopeKind, module: Module, parent: Scope | undefined, index: number, prefix: string) {
    this.kind = kind
    this.module = module
    this.parent = parent
    this.home = (kind === 'view' || kind === 'block') && parent ? parent.home : this
    this.index = index
    this.prefix = prefix
  }

  get inClassBody(): boolean {
    return this.index !== Infinity && this.home.kind === 'class'
  }

  get inFunction(): boolean {
    return this.kind === 'function' || (this.parent?.inFunction ?? false)
  }

  child(kind: ScopeKind, name?: string): Scope {
    const prefix = name === undefined ? this.prefix : `${this.prefix}${name}.`
    return new Scope(kind, this.module, this, kind === 'function' ? Infinity : this.index, prefix)
  }

  /** This scope as it is now. */
  frozen(): Scope {
    if (this.kind === 'view') return this
    const { clock } = this.module.program
    if (this.#view?.time !== clock) {
      this.#view = this.child('view')
      this.#view.time = clock
    }
    return this.#view
  }

  /** This scope as it is now, for an annotation. One in quotes is `late`. */
  forAnnotation(late = this.module.lateAnnotations): Scope {
    const view = this.child('view')
    view.time = this.module.program.clock
    view.annotation = late ? 'late' : 'eager'
    return view
  }

  get(name: string, time = Infinity): Slot | undefined {
    let binding = this.variables?.get(name)
    while (binding && binding.time > time) binding = binding.previous
    return binding?.slot
  }

  /** All that a variable has been from some time on. */
  since(name: string, time: number): Slot[] {
    const slots: Slot[] = []
    for (let binding = this.variables?.get(name); binding; binding = binding.previous) {
      if (binding.slot !== undefined) slots.push(binding.slot)
      if (binding.time <= time) break
    }
    return slots
  }

  set(name: string, slot: Slot | undefined): void {
    this.variables ??= new Map()
    this.variables.set(name, { slot, time: ++this.module.program.clock, previous: this.variables.get(name) })
  }
}

export interface ClassBody extends HeapObject {
  readonly name: string
  /** Set once the class is made, for `super()`. */
  cls: Class | undefined
  /** Of a body that is run. */
  readonly declared: Map<string, Declared> | undefined
  /** Of a plain body, which is not. */
  readonly members: ReadonlyMap<string, Member> | undefined
}

/** `C` of `a.b.C[T]`. */
export function lastName(node: Expression): string | undefined {
  if (node.kind === 'subscript') return lastName(node.object)
  return node.kind === 'name' ? node.id : node.kind === 'attribute' ? node.name : undefined
}

/** The name at the start of `a.b[c](d)`. */
export function headOf(node: Expression): string | undefined {
  let head = node
  while (head.kind === 'attribute' || head.kind === 'subscript' || head.kind === 'call')
    head = head.kind === 'call' ? head.callee : head.object
  return head.kind === 'name' ? head.id : undefined
}
