/** Warns of decorators, metaclasses and subclass hooks that change a class's fields when it is made. */

import { NONE } from '../../model/build.js'
import { evaluate } from '../evaluate/evaluate.js'
import { type Instance, isTruthy, unknowable } from '../evaluate/values.js'
import { bodyOf, bodyText } from '../resolve/calls.js'
import { type Class, classAt, classMember, inherited } from '../resolve/classes.js'
import { type FunctionSymbol, type Place, pathOf, warn } from '../resolve/symbols.js'
import type { Expression, Statement } from '../syntax/summary.js'

const FIELD_TABLES = String.raw`\b(model_fields|__fields__|__annotations__)\b["']?\]?`
const REWRITES_FIELDS = new RegExp(
  [
    String.raw`\b(create_model|make_dataclass)\(|\.model_rebuild\(force`,
    String.raw`${FIELD_TABLES}((\[[^\]\n]*\][\w.]*)? *=[^=]|\.(pop|update)\()`,
    String.raw`${FIELD_TABLES}[^]*\.(required|default|annotation|alias) *=[^=]`,
  ].join('|'),
)

const rewrites = (fn: FunctionSymbol): boolean => REWRITES_FIELDS.test(bodyText(fn))

const subclassHooks: (cls: Class) => readonly FunctionSymbol[] = inherited<readonly FunctionSymbol[]>(
  NONE,
  ({ methods }) => methods.length > 0,
  ({ methods, parents }) => {
    const own = methods.filter((fn) => fn.name.endsWith('_init_subclass__') && rewrites(fn))
    return [...new Set([...own, ...parents.flatMap(subclassHooks)])]
  },
)

/** What a statement needs to be true, or not empty, if it is to do anything. */
function triggerOf(node: Statement): Expression | undefined {
  if (node.kind === 'for') return node.iterable
  return node.kind === 'if' && node.otherwise.length === 0 ? node.test : undefined
}

/** A hook may only carry out what a class asks for in its attributes, and most classes ask for nothing. */
function rewritesIn(hook: FunctionSymbol, { symbol }: Class): boolean {
  const body = bodyOf(hook)
  const [self] = hook.node.params
  if (!body || !self || symbol.kind !== 'class') return true
  const cls: Instance = {
    kind: 'instance',
    attribute(name) {
      const member = classMember(symbol, name)
      const value = member?.kind === 'variable' ? evaluate(member.value) : undefined
      const changed = new RegExp(
        String.raw`\.${name}\b *([+|]?=[^=]|\[.*\] *=[^=]|\.(add|append|extend|update)\()`,
      )
      return value === undefined || changed.test(hook.scope.module.summary.text) ? unknowable() : value
    },
  }
  const { scope, node } = hook
  const active = body.map((statement, index) => {
    const trigger = triggerOf(statement)
    const value = evaluate(trigger && { node: trigger, scope }, { locals: new Map([[self.name, cls]]) })
    const isIdle = value !== undefined && !isTruthy(value)
    return isIdle ? '' : scope.module.summary.text.slice(statement.at, body[index + 1]?.at ?? node.body.to)
  })
  return REWRITES_FIELDS.test(active.join('\n'))
}

const warnOf = (place: Place, what: string): void =>
  warn(
    'runtime-fields',
    place,
    `${what} changes fields at run time, which the types do not show. Supply them with typeMap.`,
  )

export function warnOfRewrites(cls: Class): void {
  for (const call of cls.decorators) {
    if (call.callee.kind === 'function' && rewrites(call.callee)) warnOf(call, `@${call.callee.name}`)
  }
  const metaclass = cls.keywords.get('metaclass')
  for (const fn of (metaclass && classAt(metaclass)?.methods) ?? NONE) {
    if ((fn.name === '__new__' || fn.name === '__init__') && rewrites(fn)) warnOf(fn, pathOf(fn))
  }
  for (const hook of subclassHooks(cls)) if (rewritesIn(hook, cls)) warnOf(hook, pathOf(hook))
}
