/** The text of the union that generated modules use where two members may take the same value. */

import type { Context, Typed } from './context.js'

/**
 * Zod takes the first member that fits, and strips the keys that it lacks. This union takes one that strips
 * nothing or else, as Pydantic does, the one with the most fields set at any depth, and the first among equals.
 * It is a subclass and no transform, so it keeps `.options`, its errors and `z.toJSONSchema`.
 */
export function bestFit({ z, global }: Context, typed: Typed): string {
  const [any, object, promise] = [typed(': any'), global('Object'), global('Promise')]
  const list = typed(': any[]')
  return `(options${typed(`: ${z}.ZodType[]`)})${typed(`: ${z}.ZodType`)} => {
  const isLeaf = (value${any}) => typeof value !== 'object' || value === null
  const keepsAll = (parsed${any}, given${any})${typed(': boolean')} =>
    parsed === given || isLeaf(given) || (!isLeaf(parsed) && ${object}.keys(given).every((key) => key in parsed && keepsAll(parsed[key], given[key])))
  const fieldsSet = (schema${any}, value${any})${typed(': number')} => {
    if (!schema || isLeaf(value)) return 0
    const { def, innerType } = schema._zod
    const inner = def.options ?? (def.left ? [def.left, def.right] : [innerType ?? def.innerType ?? def.out])
    if (inner[0]) return ${global('Math')}.max(...inner.map((each${any}) => fieldsSet(each, value)))
    return ${object}.keys(value).reduce((sum, key) => {
      const field = def.shape?.[key]?._zod && def.shape[key]
      const item = field ?? def.element ?? def.valueType ?? def.items?.[key] ?? def.rest ?? def.catchall
      return sum + (field ? 1 : 0) + fieldsSet(item, value[key])
    }, 0)
  }
  const Union = ${z}.core.$constructor('BestFit', (inst${any}, def${any}) => {
    ${z}.ZodUnion.init(inst, def)
    inst._zod.parse = (payload${any}, context${any}) => {
      const input = payload.value
      const choose = (results${list}) => {
        const fits = results.filter(({ issues }) => issues.length === 0)
        const score = (result${any}) => fieldsSet(options[results.indexOf(result)], result.value)
        if (fits.length > 1) return fits.find(({ value }) => keepsAll(value, input)) ?? fits.reduce((best, each) => (score(each) > score(best) ? each : best))
        const near = fits.length > 0 ? fits : results.filter((result) => !${z}.core.util.aborted(result))
        if (near.length === 1) return near[0]
        const errors = results.map(({ issues }) => issues.map((issue${any}) => ${z}.core.util.finalizeIssue(issue, context, ${z}.config())))
        payload.issues.push({ code: 'invalid_union', input, inst, errors })
        return payload
      }
      const results = options.map((option) => option._zod.run({ value: input, issues: [] }, context))
      return results.some((result) => result instanceof ${promise}) ? ${promise}.all(results).then(choose) : choose(results)
    }
  })
  return new Union({ type: 'union', options })
}`
}
