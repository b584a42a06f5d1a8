/** What the decorators of REST Framework and drf-spectacular have noted on a function, through any wrappers round it. */

import { textOf } from '../../declare/values.js'
import { type Class, type Member, mro } from '../../interpret/classes.js'
import { Term, force } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import { type Func, type Instance, type Slot, argument, is } from '../../interpret/values.js'
import { usualItems } from '../../libraries/django/settings.js'

export const DECORATORS = 'rest_framework.decorators'
export const METHOD_DECORATOR = 'django.utils.decorators.method_decorator'

/** A function and those that it wraps, the outermost first. */
export function layersOf(slot: Slot | undefined): Func[] {
  const layers: Func[] = []
  let value = force(slot)
  for (let hops = 0; value !== undefined && hops < 32; hops++) {
    if (is(value, 'function')) {
      layers.push(value)
      // A wrapper without `functools.wraps` still has the function in its closure.
      const given = value.scope.home.frame?.site.args.map(force).find((each) => is(each, 'function'))
      value = force(value.keywords?.get('__wrapped__')) ?? given
    } else if (is(value, 'method')) value = value.fn
    else
      value = is(value, 'unknown') ? force(value.wraps ?? value.byDefault ?? value.options?.[0]) : undefined
  }
  return layers
}

/** What `method_decorator` applies. */
export const appliedBy = (decorator: Instance): Instance[] =>
  usualItems(argument(decorator, 0, 'decorator'))
    .map(force)
    .filter((each) => is(each, 'instance'))

/** The outermost first. */
export const decoratorsOf = (slot: Slot | undefined): Instance[] =>
  [...new Set(layersOf(slot).flatMap(({ decorators }) => decorators))].flatMap((each) =>
    each.name === METHOD_DECORATOR ? appliedBy(each) : [each],
  )

export interface Action {
  readonly name: string
  readonly decorator: Instance
  readonly detail: boolean
  readonly urlPath: Slot
  /** HTTP methods in lower case, or what stands for those that are not known, with the name of the handler of each. */
  readonly mapping: readonly (readonly [Slot, string])[]
}

/** `@tags.mapping.delete` gives the action `tags` another handler. */
function mappedIn({ members }: Class, action: string): [string, string][] {
  return [...members.values()].flatMap(({ name, node }) =>
    ('decorators' in node ? (node.decorators as Term['node'][]) : []).flatMap((each): [string, string][] => {
      if (each.kind !== 'attribute' || each.object.kind !== 'attribute' || each.object.name !== 'mapping')
        return []
      const { object } = each.object
      const owner = object.kind === 'name' ? object.id : object.kind === 'attribute' ? object.name : undefined
      return owner === action ? [[each.name, name]] : []
    }),
  )
}

const mayBeAction = ({ node }: Member): boolean => {
  const { decorators, value } = node as { decorators?: unknown[]; value?: Term['node'] }
  if (decorators) return decorators.length > 0
  // `name = action(…)(function)`, or what `setattr` has put there.
  return !value || (value.kind === 'call' && value.callee.kind === 'call')
}

/** The methods under `@action`, by name. One that overrides such a method without the decorator is none. */
export function actionsOf(cls: Class): Action[] {
  const line = mro(cls)
  const members = new Map(line.toReversed().flatMap((owner) => [...owner.members]))
  return [...members.values()]
    .filter(mayBeAction)
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap(({ name, value, owner }): Action[] => {
      const decorator = decoratorsOf(value).find((each) => each.name === `${DECORATORS}.action`)
      if (!decorator) return []
      const given = usualItems(argument(decorator, 0, 'methods'))
      const methods = (given.length > 0 ? given : ['get']).map((each) => {
        const method = byDefault(each)
        // `HTTPMethod.POST` is a string.
        const text = is(method, 'external') && method.known ? method.name.replace(/.*\./, '') : textOf(method)
        return [text?.toLowerCase() ?? each, name] as const
      })
      const path = argument(decorator, 2, 'url_path')
      const more = line.slice(0, line.indexOf(owner) + 1).flatMap((each) => mappedIn(each, name))
      const detail = byDefault(argument(decorator, 1, 'detail') ?? false) === true
      return [
        {
          name,
          decorator,
          detail,
          urlPath: path && force(path) ? path : name,
          mapping: [...methods, ...more],
        },
      ]
    })
}
