/** Binds the arguments of a call to the parameters of a function. */

import type { Parameter } from './functions.js'
import { dictOf, tupleOf } from './heap.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { choice, derived, perhaps, present, unknown } from './unknown.js'
import { type Call, type Slot, isAbsent } from './values.js'

/** An argument that is missing is unknown. Python would refuse the call, but the fault is more likely ours. */
export function bindArguments(params: readonly Parameter[], site: Call, scope: Scope): void {
  const { args, keywords, open } = site
  const request = requestOf(site)
  let next = 0
  for (const param of params) {
    const { name, kind } = param
    const fallback = (): Slot | undefined =>
      request && param.default ? request.lasting(param.default, site) : param.default
    let slot: Slot | undefined
    if (kind === '*') {
      slot = tupleOf(
        args
          .slice(next)
          .map((term) => (isAbsent(term.held) ? term.held : term))
          .concat(open?.absent && !open.ofKeywords ? [open] : []),
        site,
      )
      next = args.length
    } else if (kind === '**') {
      const rest = [...keywords].filter(
        ([key]) => !params.some((each) => each.name === key && /^(either|keyword)$/.test(each.kind)),
      )
      const gap = open?.ofKeywords && perhaps(undefined, open)
      slot = dictOf(site, [
        ...rest.map(([key, term]) => [key, isAbsent(term.held) ? term.held : term] as const),
        ...(gap ? [[gap, gap] as const] : []),
      ])
    } else {
      const term =
        kind !== 'keyword' && next < args.length
          ? args[next++]
          : kind === 'position'
            ? undefined
            : keywords.get(name)
      const { held } = term ?? {}
      if (isAbsent(held)) {
        const usual =
          held.byDefault === undefined ? undefined : held.byDefault ? present(held) : param.default
        slot = choice([present(held), ...(param.default ? [fallback() ?? null] : [])], held, usual)
      } else
        slot =
          term ??
          (open
            ? derived(open, { byDefault: param.default })
            : param.default
              ? (fallback() ?? null)
              : unknown(
                  { node: { kind: 'name', id: name, at: param.node.at } as never, scope: param.scope },
                  'input',
                ))
    }
    scope.set(name, slot)
  }
}
