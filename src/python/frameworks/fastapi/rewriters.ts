/** Warns of the backend's middleware, route classes and response classes that change the JSON which a handler gives. */

import { NONE } from '../../../model/build.js'
import type { Diagnostic } from '../../../model/diagnostics.js'
import { listedIn } from '../../declare/values.js'
import type { Class } from '../../interpret/classes.js'
import { append, listOf, store } from '../../interpret/heap.js'
import { packageBehind } from '../../interpret/laziness.js'
import { programOf, quietly } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { byDefault, optionsOf, present } from '../../interpret/unknown.js'
import { type Call, type Instance, type Slot, is, isSequence } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { isJson } from '../../routing/answers.js'
import { methodsOf, ofMiddleware, warningOf } from '../../routing/rewriters.js'
import { responseClassOf } from './response-classes.js'
import type { Settings } from './settings.js'

/** Among the attributes of an app's router: its middleware, as classes and functions. */
const MIDDLEWARE = '<middleware>'

export function startMiddleware(router: Instance, site: Call): void {
  const given = site.keywords.get('middleware')
  store(router, MIDDLEWARE, listOf(given ? [given] : [], site), site)
}

/** `site` is the call of `add_middleware`, or of the decorator that `middleware` gives. */
export function addMiddleware(router: Instance | undefined, site: Call): void {
  const list = force(router?.keywords.get(MIDDLEWARE))
  if (isSequence(list)) for (const each of codeIn(site)) append(list, each, site)
}

const codeIn = ({ args, keywords }: Call): Slot[] =>
  [args[0], keywords.get('dispatch')].filter((each) => each !== undefined)

const ofRouteClass = memo((cls: Class) => warningOf(`The route class ${cls.name}`, methodsOf(cls)))

const ofResponseClass = memo((cls: Class) =>
  methodsOf(cls, /^(render|__init__)$/).flatMap((fn) => {
    const content = fn.node.params[1]
    return content && !content.star ? warningOf(`The response class ${cls.name}`, [fn], content.name) : NONE
  }),
)

function ofEntry(slot: Slot): readonly Diagnostic[] {
  if (packageBehind(slot) !== undefined) return NONE
  return optionsOf(slot).flatMap((value) => {
    if (is(value, 'class') || is(value, 'function')) return ofMiddleware(value)
    if (isSequence(value)) return value.items.map(present).flatMap(ofEntry)
    return is(value, 'instance') && value.name?.endsWith('.Middleware')
      ? codeIn(value).flatMap(ofEntry)
      : NONE
  })
}

export const middlewareWarnings = (router: Instance): readonly Diagnostic[] =>
  quietly(router, () => listedIn(router.keywords.get(MIDDLEWARE))?.map(present).flatMap(ofEntry) ?? NONE)

export function warnOfRewriters({ cls, scope }: Instance, { responseClass }: Settings): void {
  const chosen = responseClass === undefined ? undefined : byDefault(responseClass)
  const mediaType = responseClassOf(chosen)?.mediaType
  const found = [
    ...(cls.kind === 'class' ? ofRouteClass(cls) : NONE),
    ...(is(chosen, 'class') && isJson({ mediaType }) ? ofResponseClass(chosen) : NONE),
  ]
  for (const each of found) programOf({ scope }).queries.report(each)
}
