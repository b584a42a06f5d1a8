/** The attributes of an object of which only the class is known. */

import { FLOAT } from '../../model/build.js'
import { variablesOf } from '../declare/generics.js'
import { type Class, mro } from '../interpret/classes.js'
import { bodyOf, writtenParameters } from '../interpret/functions.js'
import { programOf } from '../interpret/program.js'
import { anyLike, backdate } from '../interpret/requests.js'
import { scalarClassOf } from '../interpret/scalars.js'
import { Term, constantOf, force, peek, postponed } from '../interpret/terms.js'
import { choice, isBlank, optionsOf, typed, unknown } from '../interpret/unknown.js'
import {
  type Func,
  type Instance,
  type Site,
  type Slot,
  type TypeArgument,
  is,
  isPrimitive,
} from '../interpret/values.js'
import { memo, memoByText } from '../query/memo.js'
import { mayMention, walk } from '../syntax/index.js'
import type { Assignment, FunctionStatement, StatementOf } from '../syntax/summary.js'
import {
  NO_VARIABLES,
  type Generics,
  type Variables,
  aside,
  valueOfAnnotation,
  valueOfClass,
  withDefault,
} from './annotations.js'
import { mayOverride } from './heirs.js'
import { changeable } from './lasting.js'

const bind = (cls: Class, given: readonly TypeArgument[]): Variables =>
  new Map(variablesOf(cls).flatMap(({ symbol }, index) => (given[index] ? [[symbol, given[index]]] : [])))

/** What the annotations of one of an object's classes may refer to. */
export function genericsOf(self: Instance, owner: Class | undefined, at: Site): Generics {
  if (self.cls.kind !== 'class' || !owner) return { variables: NO_VARIABLES, self }
  const { cls } = self
  return aside(at, () => {
    const along = new Map([[cls, bind(cls, self.any?.typeArguments ?? [])]])
    for (const [each, variables] of along) {
      for (const { target, args } of each.bases)
        if (target.kind === 'class' && !along.has(target))
          along.set(
            target,
            bind(
              target,
              args.map((term) => ({ term, variables })),
            ),
          )
    }
    return { variables: along.get(owner) ?? NO_VARIABLES, self }
  })
}

/** A statement `self.name = …` or `self.name += …`, or `undefined` for any other way to set an attribute, and the method that has it. */
type Setter = readonly [Assignment | StatementOf<'augment'> | undefined, Func]

function settersOf(name: string, { members, scope }: Class): Setter[] {
  const mention = new RegExp(`\\.${name}\\b\\s*(:|[-+|*/]?=[^=]|,[^\\n()]*=)`)
  const found: Setter[] = []
  for (const { value, defined, node } of members.values()) {
    const method = defined === 'function' && 'params' in node ? (node as FunctionStatement) : undefined
    const whole = method && mayMention(scope.module.summary, mention, method) ? force(value) : undefined
    const fn = is(whole, 'unknown') ? force(whole.wraps) : whole
    if (!is(fn, 'function')) continue
    walk(bodyOf(fn), (statement) => {
      if (
        statement.kind === 'augment' &&
        statement.target.kind === 'attribute' &&
        statement.target.name === name
      )
        found.push([statement, fn])
      if (statement.kind !== 'assign') return 'body' in statement || statement.kind === 'match'
      walk(statement.targets, (target) => {
        if (target.kind === 'attribute' && target.name === name && target.object.kind === 'name')
          found.push([statement.targets.includes(target) ? statement : undefined, fn])
        return target.kind !== 'attribute' && target.kind !== 'subscript'
      })
      return false
    })
  }
  return found
}

const settersIn = memo((owner: Class) =>
  memoByText(programOf(owner).queries, (name) => (/^\w+$/.test(name) ? settersOf(name, owner) : [])),
)

/** Only a constant, an annotated parameter or a new object tells what an attribute is from then on. */
function assignedValue(node: Assignment | undefined, fn: Func, generics: Generics, at: Site): Slot {
  const value = node?.value
  const constant = value && constantOf(value)
  if (isPrimitive(constant)) return constant === null ? null : anyLike(constant, at)
  if (value?.kind === 'call') {
    const cls = aside(at, () => force(postponed(value.callee, fn.scope)))
    return is(cls, 'class') ? valueOfClass(cls, at, { exact: true }) : unknown(at)
  }
  const param =
    value?.kind === 'name' ? writtenParameters(fn).find(({ name }) => name === value.id) : undefined
  let isRebound = false
  walk(param && bodyOf(fn), (each) => {
    if (each.kind === 'assign')
      isRebound ||= each.targets.some((one) => one.kind === 'name' && one.id === param?.name)
  })
  return param && !isRebound
    ? withDefault(valueOfAnnotation(param.annotation, at, generics), param.default, at)
    : unknown(at)
}

function declaredAttribute(self: Instance, cls: Class, name: string, at: Site): Slot | undefined {
  const values: Slot[] = []
  let mayBeFraction = false
  for (const owner of mro(cls)) {
    const member = owner.members.get(name)
    const generics = (): Generics => genericsOf(self, owner, at)
    if (member?.annotation)
      return withDefault(valueOfAnnotation(member.annotation, at, generics()), member.value, at)
    if (member?.defined) return undefined
    const assignments = aside(at, () => settersIn(owner)(name))
    const [annotated, method] = assignments.find(([node]) => node?.kind === 'assign' && node.annotation) ?? []
    if (annotated?.kind === 'assign' && annotated.annotation && method) {
      const value = valueOfAnnotation(
        postponed(annotated.annotation, method.scope.forAnnotation()),
        at,
        generics(),
      )
      return withDefault(value, annotated.value && { node: annotated.value }, at)
    }
    for (const [node, fn] of assignments) {
      if (node?.kind !== 'augment') values.push(assignedValue(node, fn, generics(), at))
      else mayBeFraction ||= node.operator.startsWith('/') || typeof constantOf(node.value) !== 'bigint'
    }
    if (!member?.value) continue
    // What is no plain value may be a descriptor, which its library or its class answers for.
    if (values.length === 0 && !isPrimitive(peek(member.value))) return undefined
    values.push(changeable(member.value, name, at))
    break
  }
  if (values.length === 0) return undefined
  // A total that starts as `0` is no integer once a time or a price has been added to it.
  if (mayBeFraction && values.flatMap(optionsOf).some((each) => scalarClassOf(each) === 'builtins.int'))
    values.push(typed(at, FLOAT))
  const isSure = values.some((each) => each !== null) && (self.any?.exact || !mayOverride(cls, name))
  return isSure ? choice(values, unknown(at)) : unknown(at)
}

/** `told` asks the libraries, and `usual` gives a method, or calls a property. */
export function attributeOfAny(
  self: Instance,
  cls: Class,
  name: string,
  at: Site,
  told: () => Slot | undefined,
  usual: () => Slot | undefined,
): Slot {
  if (name === '__class__') return cls
  if (name === '__dict__') return unknown(at)
  let slot: Slot | undefined = self.keywords.get(name)?.held
  if (slot === undefined) {
    slot = told()
    if (slot === undefined) slot = declaredAttribute(self, cls, name, at)
    if (slot === undefined) {
      const found = usual()
      if (found === undefined) return unknown(at)
      slot = found
    }
    backdate(slot, self.born, at)
    self.keywords.set(name, new Term(at.node, at.scope, slot))
  }
  const assigned = self.any?.assigned.flatMap(([key, value]) => (key === name ? [value] : [])) ?? []
  // What is not known of an assigned value is taken to be as the annotation says.
  const others = assigned.flatMap(optionsOf).filter((each) => !isBlank(each))
  return others.length > 0 ? choice([slot, ...others], unknown(at)) : slot
}
