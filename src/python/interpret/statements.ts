/** Runs statements. */

import type { Assignment, Expression, Statement, StatementOf } from '../syntax/summary.js'
import { assignName, assignTo } from './assignments.js'
import { declareInClass, defineClass, isPostponable } from './class-bodies.js'
import { type Signal, assume, copyVariables, decide, fork } from './conditions.js'
import { modulesImportedBy, runImported } from './effects.js'
import { Raised, isCaught } from './errors.js'
import { executeTry, executeWith } from './exceptions.js'
import { evaluate, evaluateCall, termOf, valueOf } from './expressions.js'
import { defineFunction, withTypeParameters } from './functions.js'
import { conditionOn, objectOf, tupleOf } from './heap.js'
import { importsOf } from './imports.js'
import { executeFor, executeWhile } from './loops.js'
import { bind } from './names.js'
import { narrow } from './narrowing.js'
import { operate } from './operators.js'
import { executeCases } from './patterns.js'
import { requestOf } from './requests.js'
import { Scope } from './scopes.js'
import { Term, deferred, force, postponed, siteOf } from './terms.js'
import { unknown } from './unknown.js'
import type { Place, Slot } from './values.js'

const extrasOf = (scope: Scope): NonNullable<Scope['extras']> =>
  (scope.extras ??= { weak: new Map(), stars: [], unlikely: [] })

export function isTypeChecking(node: Expression): boolean {
  const name = node.kind === 'name' ? node.id : node.kind === 'attribute' ? node.name : undefined
  return name === 'TYPE_CHECKING' || name === 'MYPY'
}

function mentionsTypeChecking(node: Expression): boolean {
  if (node.kind === 'unary') return mentionsTypeChecking(node.operand)
  return node.kind === 'binary' ? node.operands.some(mentionsTypeChecking) : isTypeChecking(node)
}

/** What is bound for type checkers only is used where nothing else is. */
function bindForCheckers(body: readonly Statement[], scope: Scope): void {
  if (scope.kind === 'class') return
  const aside =
    scope.kind === 'module' ? new Scope('module', scope.module, undefined, scope.index, '') : scope
  const declares = ({ kind }: Statement): boolean =>
    kind === 'import' || kind === 'from' || (aside !== scope && kind !== 'expression')
  for (const node of body.filter(declares)) {
    if (node.kind !== 'class' && node.kind !== 'assign' && node.kind !== 'function') execute(node, aside)
    else {
      const name =
        node.kind !== 'assign'
          ? node.name
          : node.targets[0]?.kind === 'name' && node.value
            ? node.targets[0].id
            : undefined
      const view = aside.frozen()
      const work = (): Slot => {
        const own = new Scope('module', scope.module, view, scope.index, '')
        execute(node, own)
        return own.get(name ?? '') ?? null
      }
      if (name !== undefined) aside.set(name, deferred({ node, scope }, work))
    }
  }
  if (aside === scope) return
  aside.variables?.forEach(({ slot }, name) => slot !== undefined && extrasOf(scope).weak.set(name, slot))
  aside.extras?.weak.forEach((slot, name) => extrasOf(scope).weak.set(name, slot))
  for (const star of aside.extras?.stars ?? []) extrasOf(scope).stars.push(star)
}

function executeIf(first: StatementOf<'if'>, scope: Scope): Signal {
  // A loop, because each `elif` lies one level deeper than the last.
  for (let node = first; ;) {
    const { test, body, otherwise } = node
    const forCheckers = mentionsTypeChecking(test)
    const isSkimmed = test.kind !== 'name' && !!requestOf({ scope })?.skim(test, scope)
    const at = { node: test, scope }
    const truth =
      forCheckers && test.kind === 'name'
        ? false
        : decide(isSkimmed ? unknown(at) : evaluate(test, scope), at)
    if (typeof truth !== 'boolean') {
      const branch = (holds: boolean) => (): Signal => (
        isSkimmed || narrow(test, holds, scope),
        executeAll(holds ? body : otherwise, scope)
      )
      return fork(truth, scope, branch(true), branch(false))
    }
    if (forCheckers) bindForCheckers(truth ? otherwise : body, scope)
    const [next] = otherwise
    if (truth || otherwise.length !== 1 || next?.kind !== 'if')
      return executeAll(truth ? body : otherwise, scope)
    node = next
  }
}

function executeImport(node: StatementOf<'import' | 'from'>, scope: Scope): void {
  importsOf(node, scope, (name, term) => {
    if (name !== '*') bind(scope, name, term)
    else
      extrasOf(scope)[conditionOn({ scope }, undefined)?.likely === false ? 'unlikely' : 'stars'].push(term)
  })
  // A module that is imported as a whole may be there for what it does.
  if (requestOf({ scope }) || (scope.kind !== 'function' && !scope.module.program.task?.condition)) return
  for (const [module, name] of modulesImportedBy(node, scope.module))
    if (name !== undefined) runImported(module, scope.module)
}

function executeAssignment(node: Assignment, scope: Scope): void {
  const { targets, value } = node
  if (scope.kind === 'class') declareInClass(node, scope)
  if (!value) return
  const waits = scope.kind === 'class' && targets.every(({ kind }) => kind === 'name')
  const term = waits ? postponed(value, scope.frozen()) : termOf(value, scope)
  for (const target of targets) assignTo(target, term, scope, node)
}

function executeAugmented(node: StatementOf<'augment'>, scope: Scope): void {
  const { target, operator } = node
  const at = { node: target, scope }
  const [old, operand] = [termOf(target, scope), termOf(node.value, scope)]
  const term = new Term(target, scope, operate(operator, force(old), force(operand), at, true))
  if (operator === '+') term.parts = [old, operand]
  assignTo(target, term, scope, {
    kind: 'assign',
    at: node.at,
    targets: [target],
    annotation: undefined,
    value: node.value,
  })
}

/** Notes a way out of a function or a loop. */
function leave(kind: Signal, value: Slot, scope: Scope): Signal {
  const doubt = conditionOn({ scope }, scope.frame)
  scope.exits ??= []
  scope.exits.push({
    kind,
    value,
    doubt,
    variables: kind !== 'return' && doubt ? copyVariables(scope) : undefined,
  })
  return kind
}

function perform(node: Statement, scope: Scope): Signal | void {
  switch (node.kind) {
    case 'expression':
      return void (node.value.kind === 'call'
        ? evaluateCall(node.value, scope, true)
        : evaluate(node.value, scope))
    case 'assign':
      return executeAssignment(node, scope)
    case 'field':
      return declareInClass(node, scope)
    case 'augment':
      return executeAugmented(node, scope)
    case 'function': {
      if (scope.kind !== 'class') return bind(scope, node.name, defineFunction(node, scope))
      declareInClass(node, scope)
      const view = scope.frozen()
      return scope.set(
        node.name,
        node.decorators.length > 0 && isPostponable(node, scope)
          ? deferred({ node, scope }, () => defineFunction(node, view))
          : defineFunction(node, scope),
      )
    }
    case 'class':
      if (scope.kind === 'class') declareInClass(node, scope)
      return bind(scope, node.name, defineClass(node, scope))
    case 'type': {
      const inner = withTypeParameters(node.typeParams, scope)
      const at = siteOf({ node, scope })
      const params = tupleOf(
        node.typeParams.map(({ name }) => inner.get(name) ?? null),
        at,
      )
      if (scope.kind === 'class') declareInClass(node, scope)
      return assignName(
        node.name,
        objectOf('typing.TypeAliasType', at, { value: postponed(node.value, inner), type_params: params }),
        at,
        node,
      )
    }
    case 'import':
    case 'from':
      return executeImport(node, scope)
    case 'if':
      return executeIf(node, scope)
    case 'for':
      return executeFor(node, scope)
    case 'while':
      return executeWhile(node, scope)
    case 'try':
      return executeTry(node, scope)
    case 'with':
      return executeWith(node, scope)
    case 'match':
      return executeCases(node.cases, termOf(node.subject, scope), scope)
    case 'return':
      return leave(node.kind, node.value ? termOf(node.value, scope) : null, scope)
    case 'break':
    case 'continue':
      return leave(node.kind, null, scope)
    case 'raise':
      throw raised(node.value, { node, scope })
    case 'delete':
      // A name at the top of a module may still be needed by an annotation that is read later.
      return node.targets.forEach(
        (target) => (scope.kind !== 'module' || target.kind !== 'name') && assignTo(target, undefined, scope),
      )
    case 'global':
    case 'nonlocal':
      if (scope.frame) for (const name of node.names) (scope.frame.outer ??= new Map()).set(name, node.kind)
  }
}

/** Unless a request listens for them, only the class of an exception matters, so its message is not worked out. */
function raised(node: Expression | undefined, at: Place): Raised {
  const { scope } = at
  const request = requestOf(at)
  if (!node || (request && !request.raised)) return new Raised(unknown(at), at, false)
  const error = new Raised(valueOf(node.kind === 'call' && !request ? node.callee : node, scope), at, false)
  if (request && !isCaught(error)) request.raised?.(error.exception, { node, scope })
  return error
}

export function execute(node: Statement, scope: Scope): Signal {
  const { budget } = scope.module.program
  budget.spend()
  budget.depth += 2
  const signal = perform(node, scope) ?? undefined
  budget.depth -= 2
  return signal
}

const mayRaise = (node: Expression): boolean =>
  node.kind === 'await' ? mayRaise(node.value) : node.kind === 'call' && node.callee.kind === 'name'

export function executeAll(body: readonly Statement[], scope: Scope): Signal {
  const request = requestOf({ scope })
  for (const node of body) {
    if (scope.mayFail) assume(scope.mayFail, { scope })
    // The last call of a block may be one that always raises.
    if (
      request &&
      (node !== body.at(-1) || node.kind !== 'expression' || !mayRaise(node.value)) &&
      request.skim(node, scope)
    )
      continue
    const signal = execute(node, scope)
    if (signal) return signal
  }
  return undefined
}
