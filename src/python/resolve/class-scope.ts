/** The scope of a class body. */

import type { Statement } from '../syntax/summary.js'
import { fill, headerScope } from './scopes.js'
import type { ClassSymbol, Module, Scope } from './symbols.js'

/** The name that a method or an annotation without a directive gives. */
export function nameInPlainBody(node: Statement): string | undefined {
  if (node.kind === 'field' || node.kind === 'function') return node.name
  const target = node.kind === 'assign' && node.annotation && !node.directive ? node.targets[0] : undefined
  return target?.kind === 'name' ? target.id : undefined
}

function isPlain(node: Statement, settings: ReadonlySet<string>): boolean {
  if (node.kind === 'function') return true
  // `hook: ClassVar = decorator(…)(function)` is as good as a decorated method.
  if (node.kind === 'assign' && node.value?.kind === 'call' && node.value.callee.kind === 'call') return false
  const name = nameInPlainBody(node)
  return !!name && name[0] !== '_' && !settings.has(name)
}

/** Filled when it is first looked into, which for most classes is never. */
class ClassScope implements Scope {
  readonly kind = 'class'
  readonly module: Module
  readonly parent: Scope
  readonly prefix: string
  readonly presumed: boolean
  readonly plain: boolean
  readonly #body: readonly Statement[]
  #content: Pick<Scope, 'bindings' | 'stars' | 'statements'> | undefined

  constructor({ name, node, scope }: ClassSymbol) {
    this.module = scope.module
    this.parent = headerScope(node.typeParams, scope)
    this.prefix = `${scope.prefix}${name}.`
    this.presumed = scope.presumed
    this.plain = node.body.every((each) => isPlain(each, scope.module.world.libraries.settings))
    this.#body = node.body
  }

  #filled(): Pick<Scope, 'bindings' | 'stars' | 'statements'> {
    if (this.#content) return this.#content
    this.#content = { bindings: new Map(), stars: [], statements: [] }
    fill(this, this.#body)
    return this.#content
  }

  get bindings(): Scope['bindings'] {
    return this.#filled().bindings
  }

  get stars(): Scope['stars'] {
    return this.#filled().stars
  }

  get statements(): Scope['statements'] {
    return this.#filled().statements
  }
}

/** Its parent is where the bases are looked up. */
export const classScope = (symbol: ClassSymbol): Scope => (symbol.body ??= new ClassScope(symbol))
