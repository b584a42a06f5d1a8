/** What the body and the header of a class say, before its bases are looked at. */

import { NONE } from '../../model/build.js'
import type { Field } from '../../model/types.js'
import { assignmentOf, partOf } from '../syntax/index.js'
import type { Assignment, Expression, FieldForm, FieldStatement, Statement } from '../syntax/summary.js'
import { unpack } from './assignments.js'
import { type Call, NO_KEYWORDS, decoratorCall, decoratorsBehind, entriesOf, itemsIn } from './calls.js'
import { classScope } from './class-scope.js'
import type { Class } from './classes.js'
import { stateOf } from './conditions.js'
import {
  type ClassSymbol,
  type FunctionSymbol,
  type Place,
  type Scope,
  type Term,
  termsOf,
} from './symbols.js'

/** A name that a class body annotates or assigns. */
export interface Attribute extends Place {
  readonly name: string
  readonly annotation: Term | undefined
  readonly value: Term | undefined
  readonly doc?: string | undefined
  /** It stands under a condition that source cannot tell. */
  readonly uncertain?: boolean
}

/** Something in a class body that may become a field. Copy one with `asMember`: a spread would miss getters. */
export interface Member extends Attribute {
  /** What it shares with all that are written alike, if anything. */
  readonly form?: FieldForm | undefined
  readonly owner: Class
  /** For a computed field. */
  readonly method?: FunctionSymbol | undefined
  /** The field that was last made of it, for the other view or an heir to share. */
  latest?: Field | undefined
}

/** Its expressions are spelt out when they are asked for and not kept, since most are needed once or never. */
class FormMember implements Member {
  readonly name: string
  readonly node: FieldStatement
  readonly scope: Scope
  readonly owner: Class
  latest: Field | undefined

  constructor(node: FieldStatement, scope: Scope, owner: Class) {
    this.name = node.name
    this.node = node
    this.scope = scope
    this.owner = owner
  }

  get form(): FieldForm {
    return this.node.form
  }

  get doc(): string | undefined {
    return this.node.doc
  }

  get annotation(): Term {
    return { node: partOf(this.node, this.form.annotation), scope: this.scope }
  }

  get value(): Term | undefined {
    return this.form.value && { node: partOf(this.node, this.form.value), scope: this.scope }
  }
}

export function asMember(attribute: Attribute | FieldStatement, owner: Class): Member {
  if ('kind' in attribute) {
    const { symbol } = owner
    return new FormMember(attribute, symbol.kind === 'class' ? classScope(symbol) : symbol.scope, owner)
  }
  const { name, node, scope, annotation, value, doc, uncertain = false } = attribute
  // Spelt out, because Node 20 gives each spread copy that gains a key a hidden class of its own.
  return { name, node, scope, annotation, value, doc, uncertain, owner, latest: undefined }
}

/** What a `class` statement says, or a call that makes a class. */
export interface ClassBody {
  readonly doc?: string | undefined
  readonly decorators?: readonly Call[]
  /** A string is the dotted name of a library's class. */
  readonly bases: readonly (Term | string)[]
  readonly keywords?: ReadonlyMap<string, Term>
  readonly attributes: readonly (Attribute | FieldStatement)[]
  readonly methods?: readonly FunctionSymbol[]
  /** Part of the call that made it cannot be read, so it may have more attributes. */
  readonly open?: boolean
}

function keywordsOf({ keywords, at }: ClassSymbol['node'], scope: Scope): ReadonlyMap<string, Term> {
  if (keywords.length === 0) return NO_KEYWORDS
  const found = new Map<string, Term>()
  for (const { name, value } of keywords) {
    const spread: Expression = { kind: 'dict', at, entries: [{ key: undefined, value }] }
    if (name !== undefined) found.set(name, { node: value, scope })
    else entriesOf({ node: spread, scope })?.entries.forEach((term, key) => found.set(key, term))
  }
  return found
}

function decoratorsOf({ node, scope }: ClassSymbol): readonly Call[] {
  if (node.decorators.length === 0) return NONE
  return termsOf(node.decorators, scope)
    .map(decoratorCall)
    .flatMap((call) => [call, ...decoratorsBehind(call)])
}

type Attributes = Map<string, Attribute | FieldStatement>

/** Notes an assignment. What it does not say stays as an earlier one of that name had it. */
function assign(attributes: Attributes, node: Assignment, scope: Scope, uncertain: boolean): void {
  const termOf = (part: Expression | undefined): Term | undefined => part && { node: part, scope }
  const note = (name: string, value: Expression | undefined): void => {
    const known = attributes.get(name)
    const spelt = known && 'kind' in known ? assignmentOf(known) : undefined
    const before = known && 'kind' in known ? undefined : known
    attributes.set(name, {
      name,
      node,
      scope,
      annotation: termOf(node.annotation ?? spelt?.annotation) ?? before?.annotation,
      value: termOf(value ?? spelt?.value) ?? before?.value,
      doc: node.doc ?? known?.doc,
      uncertain,
    })
  }
  node.targets.forEach((target) => {
    if (target.kind === 'name') note(target.id, node.value)
    else if (node.value) for (const [name, part] of unpack(target, node.value)) note(name, part)
  })
}

export function statementBody(symbol: ClassSymbol): ClassBody {
  const scope = classScope(symbol)
  const header = scope.parent ?? symbol.scope
  const attributes: Attributes = new Map()
  const methods: FunctionSymbol[] = []
  const take = (node: Statement, uncertain: boolean): void => {
    if (node.kind === 'field') {
      if (attributes.has(node.name)) assign(attributes, assignmentOf(node), scope, uncertain)
      else attributes.set(node.name, node)
    } else if (node.kind === 'assign') assign(attributes, node, scope, uncertain)
    else if (node.kind === 'function') methods.push({ kind: 'function', name: node.name, node, scope })
  }
  if (scope.plain) symbol.node.body.forEach((node) => take(node, false))
  else {
    for (const { node, guard } of scope.statements) {
      const state =
        node.kind === 'field' || node.kind === 'assign' || node.kind === 'function' ? stateOf(guard) : 'dead'
      if (state === 'live' || state === 'maybe') take(node, state === 'maybe')
    }
  }
  const { node } = symbol
  return {
    doc: node.doc,
    keywords: keywordsOf(node, header),
    decorators: decoratorsOf(symbol),
    bases: itemsIn(node.bases, header) ?? termsOf(node.bases, header),
    attributes: [...attributes.values()],
    methods: methods.length > 0 ? methods.slice() : NONE,
  }
}
