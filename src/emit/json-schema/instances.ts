/** JSON Schema has no generics, so each use of one with new arguments becomes a definition of its own. */

import { fingerprint, ref } from '../../model/build.js'
import { pascalCase } from '../../model/case.js'
import type { Reference, Type } from '../../model/types.js'
import { children } from '../../model/walk.js'
import { withAllArguments, type Resolver } from '../resolver.js'

const MAX_LABEL_LENGTH = 60

export interface Instances {
  /** The name of the definition for a reference, which is added if it is new. */
  nameOf(reference: Reference): string
  /** By name. It grows while it is iterated. */
  readonly all: ReadonlyMap<string, Reference>
}

function label(type: Type, resolver: Resolver): string {
  const inner = children(type).map((child) => label(child, resolver))
  if (type.kind === 'union') return inner.join('Or')
  if (type.kind === 'literal') return pascalCase(String(type.value))
  if (type.kind === 'number' && type.integer) return 'Integer'
  const name = type.kind === 'ref' ? resolver.name(type.id) : pascalCase(type.kind)
  return inner.length > 0 && type.kind !== 'object' ? `${name}Of${inner.join('And')}` : name
}

export function createInstances(resolver: Resolver): Instances {
  const all = new Map<string, Reference>()
  const names = new Map<string, string>()
  const repeats = new Map<string, number>()
  const complete = ({ id, args }: Reference): Reference => withAllArguments(ref(id, args), resolver)
  const add = (name: string, reference: Reference): string => {
    all.set(name, reference)
    names.set(fingerprint(reference), name)
    return name
  }
  // A generic under its own name has the defaults of its parameters.
  for (const id of resolver.model.declarations.keys()) {
    if (resolver.definition(id).kind !== 'constant') add(resolver.name(id), complete(ref(id)))
  }
  return {
    all,
    nameOf(given) {
      const reference = complete(given)
      const known = names.get(fingerprint(reference))
      if (known !== undefined) return known
      const wanted = Array.from(label(reference, resolver)).slice(0, MAX_LABEL_LENGTH).join('')
      let name = wanted
      while (all.has(name)) {
        const count = (repeats.get(wanted) ?? 1) + 1
        repeats.set(wanted, count)
        name = `${wanted}${count}`
      }
      return add(name, reference)
    },
  }
}
