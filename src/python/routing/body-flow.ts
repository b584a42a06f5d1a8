/**
 * Tells whether code that stands between a handler and the client sends other JSON than it was given. Such code works on
 * bytes and streams, which the interpreter does not model, so this follows the body from name to name in the source.
 */

import { bodyOf } from '../interpret/functions.js'
import { packageBehind } from '../interpret/laziness.js'
import { programOf } from '../interpret/program.js'
import { force, postponed } from '../interpret/terms.js'
import { type Func, type Place, is } from '../interpret/values.js'
import { parseBody } from '../syntax/index.js'
import type { Call, Expression, Statement } from '../syntax/summary.js'
import { walk } from '../syntax/walk.js'

/** What an expression holds of the body: nothing, its bytes, the data in them, or data that has been altered. */
const [NOTHING, BYTES, DATA, ALTERED] = [0, 1, 2, 3]

const PARSES = /^(loads|from_json)$/
const WRITES = /^(dumps|encode|render|to_json|dump_json|model_dump_json|json)$/
const KEEPS =
  /^(jsonable_encoder|to_jsonable_python|to_builtins|model_dump|asdict|dict|list|copy|deepcopy|cast)$/
const EDITS = /^(update|pop|setdefault|append|extend|insert|remove|clear)$/
const SENDS = /Response$|^__init__$/
const BODY = /^(body|body_iterator)$/

const lastName = (node: Expression): string =>
  node.kind === 'name' ? node.id : node.kind === 'attribute' ? node.name : ''
const isBodyKey = (node: Expression | undefined): boolean => node?.kind === 'string' && node.value === 'body'
const argumentsOf = ({ args, keywords }: Call): Expression[] => [
  ...args,
  ...keywords.map(({ value }) => value),
]

const ofResponse = (node: Expression, name: string): boolean =>
  node.kind === 'attribute' && node.name === name && /^resp?$|response/i.test(lastName(node.object))

/** Starlette's `response.body`, Django's `response.content`, or the `message["body"]` of ASGI. */
function isBody(node: Expression): boolean {
  if (node.kind !== 'attribute') return node.kind === 'subscript' && isBodyKey(node.args[0])
  return BODY.test(node.name) ? !/^req$|request/i.test(lastName(node.object)) : ofResponse(node, 'content')
}

/** REST Framework's `response.data`, which is yet to be rendered. */
const isData = (node: Expression): boolean => ofResponse(node, 'data')
const liesInData = (node: Expression): boolean =>
  node.kind === 'subscript' && (isData(node.object) || liesInData(node.object))

/** The variable that a target lies in: `data` for `data["a"]`, and `self.parts` for itself. */
function holderOf(node: Expression): string {
  return node.kind === 'subscript' ? holderOf(node.object) : lastName(node)
}

function editsData(node: Statement | Expression): boolean {
  if (node.kind === 'assign' || node.kind === 'delete') return node.targets.some(liesInData)
  const method = node.kind === 'call' ? node.callee : undefined
  return method?.kind === 'attribute' && EDITS.test(method.name) && isData(method.object)
}

interface Step extends Place {
  readonly node: Statement | Expression
  readonly fn: Func
  /** The function that a call leads to. */
  readonly helper?: Func | undefined
}

function helperAt({ callee }: Call, { scope }: Func): Func | undefined {
  const term = callee.kind === 'name' ? postponed(callee, scope) : undefined
  const value = term && packageBehind(term) === undefined ? force(term) : undefined
  return is(value, 'function') && programOf(value).finder.isOwn(value.scope.module.file) ? value : undefined
}

/** All the code of some functions, of those inside them, and of the backend's functions that they call by name. */
function stepsOf(functions: readonly Func[]): Step[] {
  const [steps, reached] = [[] as Step[], new Set(functions)]
  for (const fn of reached) {
    const visit = (node: Statement | Expression): void => {
      const helper = node.kind === 'call' && functions.includes(fn) ? helperAt(node, fn) : undefined
      if (helper) reached.add(helper)
      steps.push({ node, scope: fn.scope, fn, helper })
      if (node.kind === 'function') walk(parseBody(fn.scope.module.summary, node), visit)
    }
    walk(bodyOf(fn), visit)
  }
  return steps
}

/** Where altered data is sent, if it is. With `content`, the functions get the data under that name, and return what is sent. */
export function alteration(functions: readonly Func[], content?: string): Place | undefined {
  const steps = stepsOf(functions)
  const held = new Map(content ? [[content, DATA]] : [])
  const most = (nodes: readonly (Expression | undefined)[]): number => Math.max(NOTHING, ...nodes.map(holds))
  const reworked = (level: number): number => (level >= DATA ? ALTERED : level)
  const helpers = new Map(steps.flatMap(({ node, helper }) => (helper ? [[node, helper]] : [])))

  function ofCall(node: Call): number {
    const { callee } = node
    const name = lastName(callee)
    // Only a request has a method of that name.
    if (isBody(callee)) return NOTHING
    if (name === 'get' && isBodyKey(node.args[0])) return BYTES
    const given = most([...argumentsOf(node), callee.kind === 'attribute' ? callee.object : undefined])
    const helper = helpers.get(node)
    if (helper) return given && (held.get(`${helper.name}()`) ?? NOTHING)
    if (given === NOTHING || given === ALTERED || KEEPS.test(name)) return given
    return PARSES.test(name) ? DATA : WRITES.test(name) ? BYTES : reworked(given)
  }

  function holds(node: Expression | undefined): number {
    if (!node) return NOTHING
    if (isBody(node)) return BYTES
    if (isData(node)) return DATA
    switch (node.kind) {
      case 'name':
        return held.get(node.id) ?? NOTHING
      case 'attribute':
        return held.get(node.name) ?? NOTHING
      case 'call':
        return ofCall(node)
      case 'subscript':
        return reworked(holds(node.object))
      case 'await':
      case 'star':
      case 'formatted':
        return holds(node.value)
      case 'conditional':
        return most([node.whenTrue, node.whenFalse])
      case 'list':
      case 'tuple':
        return reworked(most(node.items))
      case 'dict':
        return most(node.entries.map(({ value }) => value)) && ALTERED
      case 'comprehension':
        return reworked(most(node.loops.map(({ iterable }) => iterable)))
      case 'fstring':
      case 'binary': {
        const parts = node.kind === 'fstring' ? node.parts : node.operands
        const wraps = parts.some((part) => part.kind === 'string' && /^\s*[{[]/.test(part.value))
        return (
          most(parts) && (wraps || (node.kind === 'binary' && node.operator === '|') ? ALTERED : most(parts))
        )
      }
      default:
        return NOTHING
    }
  }

  let grew = true
  function put(name: string, level: number): void {
    if (level <= (held.get(name) ?? NOTHING)) return
    held.set(name, level)
    grew = true
  }
  const edit = (target: Expression): void =>
    put(holderOf(target), reworked(held.get(holderOf(target)) ?? NOTHING))

  function follow({ node, fn, helper }: Step): void {
    if (node.kind === 'assign' || node.kind === 'delete') {
      for (const target of node.targets.filter((each) => !isBody(each))) {
        if (target.kind === 'subscript') edit(target)
        if (node.kind === 'assign')
          put(holderOf(target), target.kind === 'subscript' ? reworked(holds(node.value)) : holds(node.value))
      }
    } else if (node.kind === 'augment') put(holderOf(node.target), holds(node.value))
    else if (node.kind === 'for') put(holderOf(node.target), reworked(holds(node.iterable)))
    else if (node.kind === 'return') put(`${fn.name}()`, holds(node.value))
    else if (node.kind === 'call') {
      helper?.node.params.forEach(({ name }, index) =>
        put(name, holds(node.args[index] ?? node.keywords.find((each) => each.name === name)?.value)),
      )
      if (node.callee.kind !== 'attribute' || !EDITS.test(node.callee.name)) return
      edit(node.callee.object)
      put(holderOf(node.callee.object), reworked(most(node.args)))
    }
  }
  while (grew) {
    grew = false
    steps.forEach(follow)
  }

  function sent({ node, fn }: Step): Expression | undefined {
    if (node.kind === 'call' && SENDS.test(lastName(node.callee)))
      return node.keywords.find(({ name }) => name === 'content')?.value ?? node.args[0]
    if (node.kind === 'assign')
      return node.targets.some((each) => isBody(each) || isData(each)) ? node.value : undefined
    if (node.kind === 'return') return content && functions.includes(fn) ? node.value : undefined
    // A dict with a `type` beside its `body` is a message of ASGI.
    const isMessage =
      node.kind === 'dict' &&
      node.entries.some(({ key }) => !key || (key.kind === 'string' && key.value === 'type'))
    return isMessage ? node.entries.find(({ key }) => isBodyKey(key))?.value : undefined
  }
  return steps.find((step) => editsData(step.node) || holds(sent(step)) === ALTERED)
}
