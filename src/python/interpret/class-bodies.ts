/** Runs a `class` statement. A body of plain annotations and methods needs no running. */

import { NONE } from '../../model/build.js'
import type { Field } from '../../model/types.js'
import { partOf, walk } from '../syntax/index.js'
import type {
  Assignment,
  ClassStatement,
  FieldForm,
  FieldStatement,
  FunctionStatement,
  Statement,
} from '../syntax/summary.js'
import { adopt } from './assignments.js'
import { completeClass, throughMetaclass } from './class-hooks.js'
import { Class, type Member, markOpen, memberOf } from './classes.js'
import { callAt, termOf } from './expressions.js'
import { defineFunction, functionOf, withTypeParameters } from './functions.js'
import { conditionOn } from './heap.js'
import { decorateClass } from './laziness.js'
import { namesBoundBy } from './module.js'
import { localIn } from './names.js'
import { type Scope, headOf } from './scopes.js'
import { executeAll } from './statements.js'
import { Term, constantOf, deferred, force, postponed, termAt } from './terms.js'
import { type Instance, type Slot, is } from './values.js'

/** Its expressions are spelt out when they are asked for and not kept, since most are needed once or never. */
class FormMember implements Member {
  readonly name: string
  readonly node: FieldStatement
  /** That of annotations. */
  readonly scope: Scope
  readonly owner: Class
  readonly until: number
  latest: Field | undefined

  constructor(node: FieldStatement, scope: Scope, owner: Class, until: number) {
    this.name = node.name
    this.node = node
    this.scope = scope
    this.owner = owner
    this.until = until
  }

  get form(): FieldForm {
    return this.node.form
  }

  get doc(): string | undefined {
    return this.node.doc
  }

  get annotation(): Term {
    return new Term(partOf(this.node, this.form.annotation), this.scope, undefined, this.owner.owner)
  }

  get value(): Term | undefined {
    const node = this.form.value && partOf(this.node, this.form.value)
    return node && new Term(node, this.scope.home, constantOf(node), this.owner.owner)
  }
}

/** Most methods are never looked at, so the function is made when it is. */
class MethodMember implements Member {
  readonly defined = 'function'
  readonly annotation = undefined
  readonly name: string
  readonly node: FunctionStatement
  readonly scope: Scope
  readonly owner: Class
  readonly until: number
  #value: Term | undefined

  constructor(node: FunctionStatement, scope: Scope, owner: Class, until: number) {
    this.name = node.name
    this.node = node
    this.scope = scope
    this.owner = owner
    this.until = until
  }

  get value(): Term {
    const { node, scope, owner } = this
    return (this.#value ??=
      node.decorators.length > 0
        ? deferred(this, () => defineFunction(node, scope), undefined, owner.owner)
        : new Term({ kind: 'opaque', at: node.at }, scope, functionOf(node, scope, owner.owner), owner.owner))
  }
}

/** A decorator with arguments that is no library's, such as `@router.get(…)`, may be there for what it does. */
export function isPostponable({ decorators }: FunctionStatement, scope: Scope): boolean {
  return decorators.every((node) => {
    if (node.kind !== 'call') return true
    const name = headOf(node) ?? ''
    const definition = scope.module.definitions.get(name)?.at(-1)
    const source = definition?.term?.source
    const isLibrary = definition
      ? is(definition.term?.held, 'external') ||
        (typeof source === 'object' &&
          source.level === 0 &&
          scope.module.program.natives.covers(source.module))
      : scope.module.stars.length > 0
    return isLibrary && localIn(scope, name, node.at) === undefined
  })
}

const annotatedName = (node: Assignment): string | undefined =>
  node.annotation && !node.directive && node.targets[0]?.kind === 'name' ? node.targets[0].id : undefined

function isPlain(node: Statement, scope: Scope): boolean {
  if (node.kind === 'function') return isPostponable(node, scope)
  const name = node.kind === 'field' ? node.name : node.kind === 'assign' ? annotatedName(node) : undefined
  return name !== undefined && name[0] !== '_'
}

const startOf = (node: Statement | undefined): number =>
  (node?.kind === 'function' ? node.decorators[0]?.at : undefined) ?? node?.at ?? 2 ** 30 - 1

/** False if a name is bound twice, which takes running. */
function listMembers(cls: Class, body: readonly Statement[], scope: Scope): boolean {
  const annotations = scope.forAnnotation()
  body.forEach((node, index) => {
    const until = startOf(body[index + 1])
    if (node.kind === 'field') cls.members.set(node.name, new FormMember(node, annotations, cls, until))
    else if (node.kind === 'function') cls.members.set(node.name, new MethodMember(node, scope, cls, until))
    else if (node.kind === 'assign') {
      const name = annotatedName(node) ?? ''
      const [annotation, value] = [
        node.annotation && postponed(node.annotation, annotations),
        node.value && postponed(node.value, scope),
      ]
      cls.members.set(name, memberOf({ name, node, scope, annotation, value, doc: node.doc, until }, cls))
    }
  })
  return cls.members.size === body.length
}

/** Notes what a statement of a class body says of its names. What it does not say stays as an earlier one had it. */
export function declareInClass(node: Statement, scope: Scope): void {
  const declared = scope.body?.declared
  if (!declared) return
  const written =
    node.kind === 'field'
      ? partOf(node, node.form.annotation)
      : node.kind === 'assign'
        ? node.annotation
        : undefined
  const uncertain = conditionOn({ scope }, scope.body) !== undefined
  const names =
    node.kind === 'field'
      ? [node.name]
      : node.kind === 'assign' && !node.value
        ? [annotatedName({ ...node, directive: undefined }) ?? '']
        : namesBoundBy(node)
  for (const name of names) {
    const earlier = declared.get(name)
    const annotation = written ? postponed(written, scope.forAnnotation()) : earlier?.annotation
    const doc = (node.kind === 'field' || node.kind === 'assign' ? node.doc : undefined) ?? earlier?.doc
    declared.set(name, {
      node,
      annotation,
      doc,
      uncertain: uncertain && (earlier?.uncertain ?? true),
      repeated: earlier !== undefined,
    })
  }
  if (node.kind === 'field' && node.form.value)
    scope.set(node.name, postponed(partOf(node, node.form.value), scope.frozen()))
}

function runBody(cls: Class, body: readonly Statement[], scope: Scope): void {
  executeAll(body, scope)
  const annotations = scope.forAnnotation()
  for (const name of new Set([
    ...(scope.body?.declared?.keys() ?? NONE),
    ...(scope.variables?.keys() ?? NONE),
  ])) {
    const { node = cls.node, annotation, doc, uncertain, repeated } = scope.body?.declared?.get(name) ?? {}
    const kind = scope.body?.declared?.get(name)?.node.kind
    const slot = scope.get(name)
    if (slot === undefined && !annotation) continue
    const defined = kind === 'function' || kind === 'class' || kind === 'type' ? kind : undefined
    const value = slot === undefined ? undefined : termAt({ node, scope }, slot)
    const isShared = kind === 'field' && !uncertain && !repeated && (!value || value.held !== undefined)
    cls.members.set(
      name,
      isShared
        ? new FormMember(node as FieldStatement, annotations, cls, 0)
        : memberOf({ name, node, scope, annotation, value, doc, uncertain, defined }, cls),
    )
  }
}

/** Whether a class in a function names something that differs from call to call, or from turn to turn. */
function isMadeToOrder(node: ClassStatement, scope: Scope): boolean {
  if (scope.loops > 0 || scope.body?.cls?.anonymous) return true
  if (!scope.inFunction || !scope.home.frame?.hasArguments) return false
  let varies = false
  walk(node, (each) => {
    const slot = each.kind === 'name' && each.id !== node.name ? localIn(scope, each.id, each.at) : undefined
    if (slot === undefined) return !varies
    const isFixed = (is(slot, 'class') && !slot.anonymous) || (is(slot, 'term') && slot.role === 'import')
    return !(varies ||= !isFixed)
  })
  return varies
}

export function defineClass(node: ClassStatement, outer: Scope): Slot {
  const decorators = node.decorators.map((each) => termOf(each, outer))
  const header = withTypeParameters(node.typeParams, outer)
  const { program } = outer.module
  const { args, keywords, open } = callAt(
    {
      kind: 'call',
      at: node.at,
      callee: { kind: 'opaque', at: node.at },
      args: node.bases,
      keywords: node.keywords,
    },
    header,
  )
  let cls = new Class(node.name, { node, scope: outer }, args)
  cls.anonymous = isMadeToOrder(node, outer)
  cls.doc = node.doc
  cls.keywords = keywords
  cls.open = open
  if (header !== outer) cls.typeParameters = node.typeParams.map(({ name }) => header.get(name) as Instance)

  const scope = header.frozen().child('class', node.name)
  const body = { name: node.name, cls, owner: cls.owner, born: ++program.clock }
  scope.body = { ...body, declared: undefined, members: cls.members }
  cls.plain = node.body.every((each) => isPlain(each, header)) && listMembers(cls, node.body, scope)
  if (!cls.plain) {
    cls.members = new Map()
    scope.body = { ...body, declared: new Map(), members: undefined }
    runBody(cls, node.body, scope)
  }
  // A hook or a decorator may look at annotations that name the class itself, or one that derives from it.
  if (outer.kind === 'module' && (decorators.length > 0 || cls.parents.length > 0)) outer.set(node.name, cls)
  scope.body.cls = cls = throughMetaclass(cls, completeClass)
  if (decorators.length === 0) return cls

  const result = force(decorators.reduceRight<Slot>((target, each) => decorateClass(each, target), cls))
  if (result === cls) return cls
  if (!is(result, 'class')) {
    if (!is(result, 'unknown')) return result
    markOpen(cls, result, decorators[0] ?? cls)
    return cls
  }
  // The class that a decorator gives in place of this one takes over its name.
  if (!cls.anonymous) adopt(result, node.name, { node, scope: outer })
  if (result.node === node) [cls.anonymous, result.doc] = [true, result.doc ?? cls.doc]
  return result
}
