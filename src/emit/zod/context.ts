/** The state of writing one module of schemas, and the small functions that such a module may need. */

import type { WriterOptions } from '../options.js'
import type { Resolver } from '../resolver.js'
import { bestFit } from './best-fit.js'

export interface Context {
  readonly resolver: Resolver
  readonly options: WriterOptions
  /** TypeScript, not JavaScript. */
  readonly typed: boolean
  /** The name of the Zod import. */
  readonly z: string
  /** The argument that holds the schema of a type parameter, if that is in scope. */
  argument(name: string): string | undefined
  schemaOf(id: string): string
  /** The name of a helper, which the module will then hold. */
  helper(name: HelperName): string
  readonly global: (name: string) => string
}

/** A type annotation, if the module is TypeScript. */
export type Typed = (annotation: string) => string

/** A check of a string's code points that raises the same issue as Zod's `min` or `max`. */
const lengthLimit =
  (limit: string, sign: string, code: string) =>
  ({ z }: Context, typed: Typed): string =>
    `(${limit}${typed(': number')}) => ({ value: input, issues }${typed(`: ${z}.core.ParsePayload<string>`)}) => { if ([...input].length ${sign} ${limit}) issues.push({ code: '${code}', origin: 'string', ${limit}, inclusive: true, input, continue: true }) }`

/** Each is a function, so that a bundler drops it along with the schemas that use it. */
export const HELPERS: Readonly<Record<HelperName, (context: Context, typed: Typed) => string>> = {
  // Without the comma, a .tsx or .mts file would take the type parameter for a tag.
  define: (_, typed) =>
    `${typed('<Schema,>')}(build${typed(': () => unknown')}) => build()${typed(' as Schema')}`,
  // `z.int()` stops at 2 ** 53, and Python's integers do not.
  integer: (context) =>
    `() => ${context.z}.number().refine(${context.global('Number')}.isInteger, 'Invalid input: expected int')`,
  distinct: (context, typed) =>
    `(items${typed(': unknown[]')}) => new ${context.global('Set')}(items.map((item) => ${context.global('JSON')}.stringify(item))).size === items.length`,
  keyCount: (context, typed) =>
    `(value${typed(': object')}) => ${context.global('Object')}.keys(value).length`,
  bestFit,
  // Pydantic counts a decimal as it is written and without its trailing zeros, and takes the lesser count.
  digits: ({ global }, typed) =>
    `(most${typed(': number')}, places${typed(': number')}, whole${typed(': number')}) => (value${typed(': string | number')}) => {
  const [, before = '', after = '', power = 0] = /(\\d*)\\.?(\\d*)(?:e(.+))?$/i.exec(\`\${value}\`) ?? []
  const written = (before + after).replace(/^0+/, '')
  const short = written.replace(/0+$/, '')
  const shift = +power - after.length
  const counts = [{ size: written.length || 1, shift }, { size: short.length || 1, shift: short ? shift + written.length - short.length : 0 }]
    .map((each) => ({ whole: ${global('Math')}.max(each.size + each.shift, 0), places: ${global('Math')}.max(-each.shift, 0) }))
  return counts.some((each) => each.whole + each.places <= most) && counts.some((each) => each.places <= places) && counts.some((each) => each.whole <= whole)
}`,
  asNumber: ({ z }, typed) =>
    `(limits${typed(`: ${z}.ZodType`)}) => ({ value, issues }${typed(`: ${z}.core.ParsePayload<string>`)}) => { if (issues.length === 0 && !/[a-df-z]/i.test(value)) for (const issue of limits.safeParse(+value).error?.issues ?? []) issues.push({ ...issue, input: value, continue: true }${typed(' as never')}) }`,
  minLength: lengthLimit('minimum', '<', 'too_small'),
  maxLength: lengthLimit('maximum', '>', 'too_big'),
  limited: ({ z }, typed) =>
    `(schema${typed(`: ${z}.ZodType`)}, limits${typed(`: ${z}.ZodType`)}) => limits.pipe(schema)`,
  // A Date passes too, so that a parsed value can be parsed again.
  asDate: ({ z, global }, typed) =>
    `(text${typed(`: ${z}.ZodType<string>`)}) => ${z}.union([${z}.date(), text.transform((value) => new ${global('Date')}(value))])`,
  nullAsAbsent: ({ z }, typed) =>
    `(schema${typed(`: ${z}.ZodType`)}) => ${z}.preprocess((value) => value ?? undefined, schema.optional())`,
  // Zod reads `constructor` and its kin from the prototype when the key is absent.
  ownOnly: ({ z }, typed) =>
    `(schema${typed(`: ${z}.ZodType`)}) => ${z}.preprocess((value) => (typeof value === 'function' ? undefined : value), schema.optional())`,
}

export type HelperName =
  | 'define'
  | 'integer'
  | 'distinct'
  | 'keyCount'
  | 'bestFit'
  | 'digits'
  | 'asNumber'
  | 'minLength'
  | 'maxLength'
  | 'limited'
  | 'asDate'
  | 'nullAsAbsent'
  | 'ownOnly'
