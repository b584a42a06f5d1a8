/** What set-up code sees of Ninja's APIs and routers. It may go through their operations and change them. */

import { groupBy } from '../../../model/groups.js'
import { dictOf, listOf, objectOf, tupleOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { force } from '../../interpret/terms.js'
import { present, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, is } from '../../interpret/values.js'
import { type Methods, boundIn, isA, unmodelledAttribute } from '../../routing/objects.js'
import {
  API,
  API_METHODS,
  INCLUSION,
  INCLUSIONS,
  OPERATIONS,
  ROUTERS,
  ROUTER_METHODS,
  URLS,
  listIn,
} from './routers.js'

function attributeIn(entry: Slot, name: string): Slot {
  const object = force(present(entry))
  return (is(object, 'instance') && object.keywords.get(name)) || null
}

function pathOperations(router: Instance, at: Site): Slot {
  const byPath = groupBy(listIn(router, OPERATIONS), (operation) => force(attributeIn(operation, 'path')))
  return dictOf(
    at,
    [...byPath].map(([path, operations]) => [
      path,
      objectOf('ninja.PathView', at, { operations: listOf(operations, at) }),
    ]),
  )
}

/** A pair of prefix and router for each inclusion. A router has the tags as well. */
function routersIn(owner: Instance, at: Site): Slot {
  const names = isA(owner, API) ? ['prefix', 'router'] : ['prefix', 'router', 'tags']
  return listOf(
    listIn(owner, INCLUSIONS).map((each) =>
      tupleOf(
        names.map((name) => attributeIn(each, name)),
        at,
      ),
    ),
    at,
  )
}

/** The patterns, of which one object stands for all, and the names of their app and namespace. */
const urlsOf = (api: Instance, at: Site): Slot =>
  tupleOf([listOf([objectOf(URLS, at, { api })], at), 'ninja', unknown(at, 'library')], at)

const behaviourOf = (
  methods: Methods,
  getters: Readonly<Record<string, (self: Instance, at: Site) => Slot>>,
): Behaviour => ({
  records: true,
  attribute: (self, name, at) =>
    self.keywords.get(name) ??
    (Object.hasOwn(getters, name)
      ? getters[name]?.(self, at)
      : (boundIn(methods, self, name) ?? unmodelledAttribute(name, at))),
})

const ROUTER = behaviourOf(ROUTER_METHODS, { path_operations: pathOperations, _routers: routersIn })

export const ROUTER_BEHAVIOURS: Record<string, Behaviour> = {
  ...Object.fromEntries(ROUTERS.map((name) => [name, ROUTER])),
  [API]: behaviourOf(API_METHODS, { urls: urlsOf, _routers: routersIn }),
  [INCLUSION]: { closed: true },
}
