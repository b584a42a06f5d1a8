/** Describes one operation, under the settings of the routers above it. */

import { INTEGER, UNKNOWN, formatted } from '../../../model/build.js'
import { type Route, type RouteParameter, type RouteResponse, VIEWS } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { typesOf, typesOfRoute } from '../../../model/walk.js'
import { entitiesIn, inView } from '../../declare/declarations.js'
import { docText } from '../../declare/docs.js'
import type { Routing } from '../../declare/library.js'
import { resultOf, textOf } from '../../declare/values.js'
import { attributeOf } from '../../interpret/attributes.js'
import { title } from '../../interpret/builtins/strings.js'
import { findMember } from '../../interpret/classes.js'
import { listOf } from '../../interpret/heap.js'
import { positionOf, programOf, spell, warn } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { causeOf } from '../../interpret/unknown.js'
import type { Instance } from '../../interpret/values.js'
import { copyOf } from '../../libraries/initialisers.js'
import { memo } from '../../query/memo.js'
import { type Answer, completeResponses } from '../../routing/answers.js'
import { flag, termsOf } from '../../routing/objects.js'
import { readSignature, warnOfUnread } from '../../routing/parameters.js'
import { pathText, placeholders } from '../../routing/paths.js'
import { sortInputs } from '../../routing/request.js'
import { methodsIn, withExtra } from '../../routing/stated.js'
import { variantsIn } from '../../routing/variants.js'
import { answersOf } from './answers.js'
import { contributedTo, paginationOf } from './pagination.js'
import { inputsOf } from './parameters.js'
import { declaredBy, rendererOf, responseOf, withExtraResponses, withRefusal } from './responses.js'
import { FOREIGN, handlersOf, option } from './routers.js'
import { securityOf } from './security.js'
import { type Settings, joinPaths } from './settings.js'

const NOTHING: Routing = { routes: [], needs: [], made: [] }

const PLACEHOLDER = /[{<](?:([^{}<>:]+):)?(\w+)[}>]/g
const CONVERTERS: Partial<Record<string, Type>> = {
  int: INTEGER,
  uuid: formatted('uuid'),
}

/** `/{int:id}` is `/{id}`. Django's own `<int:id>` passes through Ninja too. */
const withoutConverters = (path: string): string => path.replace(PLACEHOLDER, '{$2}')

/** A placeholder that the handler does not take still has to pass its converter. */
function withConverter(parameter: RouteParameter, written: string, mount: Settings['mount']): RouteParameter {
  if (parameter.in !== 'path' || parameter.position) return parameter
  const converter = [...written.matchAll(PLACEHOLDER)].find((match) => match[2] === parameter.key)?.[1]
  const mounted = mount.parameters.find(({ name }) => name === parameter.key)?.type
  return { ...parameter, type: CONVERTERS[converter ?? ''] ?? mounted ?? parameter.type }
}

const partOf = (operation: Instance, name: string): Term =>
  operation.keywords.get(name) ?? termAt(operation, null)

/** All that does not depend on where the router is mounted. */
const read = memo((operation: Instance) => {
  const program = programOf(operation)
  const view = partOf(operation, 'view_func')
  const path = pathText(partOf(operation, 'path'))
  if (path === undefined) return undefined
  if (operation.open) {
    const problem = `Cannot work out all arguments of ${spell(operation.node)}: ${causeOf(operation.open)}`
    warn(
      'dynamic-route',
      operation,
      `${problem}. Its routes may differ. Write the arguments out as keywords.`,
    )
  }
  const signature = readSignature(force(view), view)
  const { parameters, fn, doubt } = signature
  const pagination = paginationOf(view)
  const inputs = inView('input', program, () => {
    if (doubt) warnOfUnread(doubt, view)
    const added = [...contributedTo(view), ...(pagination?.parameter ? [pagination.parameter] : [])]
    return inputsOf([...parameters, ...added], placeholders(withoutConverters(path.replace(/<.*?>/g, ''))))
  })
  const named = (name: string): string | undefined => textOf(attributeOf(force(view), name, view))
  return {
    path,
    inputs,
    handler: fn,
    signature,
    open: !!doubt || (!!pagination && !pagination.parameter),
    declared: inView('output', program, () => declaredBy(operation, pagination)),
    methods: methodsIn(partOf(operation, 'methods')),
    name: named('__name__') ?? fn?.name ?? 'operation',
    module: named('__module__') ?? (fn ?? operation).scope.module.name,
  }
})

/** What the API's class makes of an operation, if it has its own way. */
function customId(operation: Instance, { api, tags }: Settings): string | undefined {
  const method =
    api?.cls.kind === 'class' ? findMember(api.cls, 'get_openapi_operation_id')?.value : undefined
  if (!api || !method) return undefined
  const own = termsOf({ tags: tags.length > 0 ? listOf([...tags], operation) : null }, operation)
  return textOf(resultOf(method, [api, copyOf(operation, own)]))
}

type Found = NonNullable<ReturnType<typeof read>>

const answers = memo((operation: Instance): Answer[] => {
  const signature = read(operation)?.signature
  return signature ? answersOf(operation, signature, undefined) : []
})

function responsesOf(
  operation: Instance,
  { declared, signature }: Found,
  { api, decorated }: Settings,
): readonly RouteResponse[] {
  const { infer = 'responses', hidesRoutes } = programOf(operation).options
  const renderer = rendererOf(api)
  const own = (declared ?? [{ status: 200, type: UNKNOWN }]).map((each) =>
    responseOf(each, operation, renderer),
  )
  const responses = withExtraResponses(own, operation)
  const stated = responses[0]?.content[0]?.type
  const wantsType = !declared && stated === UNKNOWN
  const isSentAsReturned = renderer.isUsual && !decorated && !operation.keywords.has(FOREIGN)
  if (!infer || hidesRoutes || !isSentAsReturned || (!wantsType && infer !== 'all')) return responses
  const seen =
    infer === 'all' ? answersOf(operation, signature, api ? handlersOf(api) : []) : answers(operation)
  // What `response=` lists has been validated, so only what gets round it is news.
  return completeResponses(responses, declared ? seen.filter(({ isPlain }) => !isPlain) : seen, {
    stated,
    wantsType,
    infer,
  })
}

export function routesOf(operation: Instance, settings: Settings): Routing {
  const program = programOf(operation)
  const found = read(operation)
  if (!found) return NOTHING
  const { inputs, handler, name } = found
  const { api, mount } = settings
  const written = mount.path + joinPaths([settings.prefix, found.path].filter(Boolean))
  const path = withoutConverters(written)
  const request = inView('input', program, () =>
    withExtra(sortInputs(inputs, path), option(operation, 'openapi_extra')),
  )
  const parameters = request.parameters.map((each) => withConverter(each, written, mount))
  const responses = inView('output', program, () => responsesOf(operation, found, settings))
  const summary = docText(option(operation, 'summary'))
  const description =
    docText(option(operation, 'description')) ??
    (handler?.node.kind === 'function' ? handler.node.doc : undefined)
  const id =
    textOf(option(operation, 'operation_id')) ??
    customId(operation, settings) ??
    `${found.module}_${name}`.replaceAll('.', '_')
  const routes = found.methods.map((method): Route => ({
    path,
    method,
    parameters,
    body: request.body,
    responses: request.validates ? withRefusal(responses, api) : responses,
    open: request.open || found.open || undefined,
    doc: [summary, description].filter(Boolean).join('\n\n') || undefined,
    deprecated: flag(operation, 'deprecated') ? '' : undefined,
    position: positionOf(handler ?? operation),
    operation: {
      id,
      handler: name,
      summary: summary ?? title(name).replaceAll('_', ' '),
      description,
      tags: settings.tags,
      security: securityOf(settings.auth),
      otherBodies: request.otherBodies,
    },
  }))
  const types = routes.flatMap((each) => VIEWS.flatMap((view) => typesOfRoute({ ...each, responses }, view)))
  const made = variantsIn(types, program)
  return {
    routes,
    made,
    needs: entitiesIn([...types, ...made.flatMap(({ output }) => typesOf(output))], program),
  }
}
