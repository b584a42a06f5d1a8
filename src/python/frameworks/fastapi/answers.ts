/** Calls a handler with any arguments that a request can bring, and notes how it answers. */

import { NONE } from '../../../model/build.js'
import { aside, valueOfAnnotation, withDefault } from '../../infer/annotations.js'
import { type Encoder } from '../../infer/json.js'
import { lasting } from '../../infer/lasting.js'
import { call, callWith } from '../../interpret/calls.js'
import { valueUnder } from '../../interpret/conditions.js'
import { type Parameter, isGenerator } from '../../interpret/functions.js'
import { instanceOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import { lazily } from '../../interpret/requests.js'
import { type Signature, signatureOf } from '../../interpret/signatures.js'
import { force, siteOf, termAt } from '../../interpret/terms.js'
import { choice, isBlank, optionsOf, present, unknown } from '../../interpret/unknown.js'
import {
  type Instance,
  type Place,
  type Site,
  type Slot,
  type Value,
  is,
  known,
} from '../../interpret/values.js'
import { type Answer, type Pending, statusesOf } from '../../routing/answers.js'
import { followHandler, validatedArgument, viewArgument } from '../../routing/handlers.js'
import { JSONABLE } from './encoding.js'
import { answersToException } from './exceptions.js'
import { type Dependency, classify } from './parameters.js'
import { JSON_RESPONSE, responseClassOf } from './response-classes.js'
import { answersOfResponse } from './response-objects.js'
import type { Settings } from './settings.js'

/** Supplies the parameters of handlers and dependencies, as FastAPI would. */
interface Supplier {
  call(callable: Value, signature: Signature): Slot
  dependency(needed: Dependency): Slot
  /** The `Response` that is passed in, whose status the code may set. */
  readonly response: Instance
}

function createSupplier(at: Site, isEager: boolean): Supplier {
  const response = instanceOf(known('fastapi.Response'), at)
  const made = new Map<Value, Slot>()
  function dependency({ callable }: Dependency): Slot {
    let slot = made.get(callable)
    if (slot !== undefined) return slot
    made.set(callable, unknown(at))
    const signature = aside(at, () => signatureOf(callable, at))
    const run = (): Slot =>
      valueUnder({ cause: unknown(at), likely: undefined }, at, () => {
        const result = supplier.call(force(lasting(callable, at)), signature)
        return signature.fn && isGenerator(signature.fn)
          ? choice(itemsOf(result, at).map(present), unknown(at))
          : result
      })
    made.set(callable, (slot = isEager ? run() : lazily(at, run)))
    return slot
  }
  function parameter(param: Parameter, signature: Signature): Slot {
    const needed = (): Dependency[] =>
      aside(at, () => classify(param, true)).filter((each) => each.kind === 'dependency')
    const annotated = (): Slot => withDefault(valueOfAnnotation(param.annotation, at), param.default, at)
    const make = (): Slot => {
      const given = needed().map(dependency)
      // Nothing checks the annotation of a dependency, so it counts only where the dependency itself does not tell.
      if (given.length > 0)
        return choice(
          given.flatMap(optionsOf).map((each) => (isBlank(each) ? annotated() : each)),
          unknown(at),
        )
      const view = viewArgument(param, signature, at)
      const value = view ?? validatedArgument(param, param.annotation, at)
      return is(value, 'instance') && value.name === response.name ? response : value
    }
    if (isEager) needed().forEach(dependency)
    return lazily(at, make)
  }
  const supplier: Supplier = {
    response,
    dependency,
    call(callable, signature) {
      const params = signature.parameters.filter(({ kind }) => kind !== '*' && kind !== '**')
      const keywords = new Map(params.map((param) => [param.name, termAt(at, parameter(param, signature))]))
      return call(callable, callWith(at, NONE, keywords))
    },
  }
  return supplier
}

export interface Inquiry {
  readonly endpoint: Value
  readonly signature: Signature
  /** How a plain value becomes JSON. */
  readonly encoder: Encoder
  /** Set if exceptions count. */
  readonly errors: Pick<Settings, 'dependencies' | 'exceptionHandlers'> | undefined
}

export function answersOf({ endpoint, signature, encoder, errors }: Inquiry, place: Place): Answer[] {
  const at = siteOf(place)
  const plain = (body: Slot, status?: Answer['status']): Pending => ({
    status,
    mediaType: JSON_RESPONSE.mediaType,
    body,
    isPlain: true,
  })
  const respond = (): Pending[] => {
    const supplier = createSupplier(at, errors !== undefined)
    errors?.dependencies.forEach(supplier.dependency)
    const result = valueUnder({ cause: unknown(at), likely: undefined }, at, () =>
      supplier.call(endpoint, signature),
    )
    const yields = signature.fn && isGenerator(signature.fn)
    return (yields ? itemsOf(result, at).map(present) : [result]).flatMap(optionsOf).flatMap((value) => {
      if (is(value, 'instance') && responseClassOf(value.cls)) return answersOfResponse(value, at)
      return [...new Set([undefined, ...statusesOf(supplier.response.keywords.get('status_code'))])].map(
        (status) => plain(value, status),
      )
    })
  }
  return followHandler(
    {
      endpoint,
      signature,
      exceptionHandlers: errors?.exceptionHandlers.map(([, fn]) => fn),
      respond,
      recover: (exception) => answersToException(exception, errors?.exceptionHandlers ?? NONE, at),
      encoderFor: (isPlain) => (isPlain ? encoder : JSONABLE),
    },
    place,
  )
}
