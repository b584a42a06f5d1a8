/** Turns the patterns of `path()` and `re_path()` into paths with parameters in braces. */

export interface Placeholder {
  readonly name: string
  /** That of `<int:pk>`, if one is written. */
  readonly converter?: string | undefined
  /** What a group of a regular expression holds. */
  readonly regex?: string | undefined
}

export interface Template {
  readonly text: string
  readonly placeholders: readonly Placeholder[]
}

export const EMPTY: Template = { text: '', placeholders: [] }

/** Alternatives multiply. */
const MAX_TEMPLATES = 32

const literal = (text: string): Template => ({ text, placeholders: [] })

export const joinTemplates = (starts: readonly Template[], ends: readonly Template[]): Template[] =>
  starts
    .flatMap((start) =>
      ends.map((end) => ({
        text: start.text + end.text,
        placeholders: [...start.placeholders, ...end.placeholders],
      })),
    )
    .slice(0, MAX_TEMPLATES)

export function templateOfRoute(route: string): Template {
  const placeholders: Placeholder[] = []
  const text = route.replace(/<(?:([^>:]+):)?([^>]+)>/g, (_, converter: string | undefined, name: string) => {
    placeholders.push({ name, converter })
    return `{${name}}`
  })
  return { text, placeholders }
}

const TOKEN =
  /\\.|\[\^?\]?(?:\\.|[^\]])*\]|\((?:\?(?:P<\w+>|<?[=!]|[a-zA-Z]*:|[a-zA-Z]+(?=\))))?|\{\d*,?\d*\}|./gsu

/** The index of the bracket that closes the group at `start`, and the parts of the group between its bars. */
function groupAt(tokens: readonly string[], start: number): [end: number, branches: string[][]] {
  const branches: string[][] = [[]]
  let end = start + 1
  for (let depth = 0; end < tokens.length; end++) {
    const token = tokens[end] ?? ''
    if (token === ')' && depth-- === 0) break
    if (token.startsWith('(')) depth++
    if (token === '|' && depth === 0) branches.push([])
    else branches.at(-1)?.push(token)
  }
  return [end, branches]
}

function templatesOfBranches(
  branches: readonly string[][],
  unnamed: { count: number },
): Template[] | undefined {
  const each = branches.map((branch) => templatesOfTokens(branch, unnamed))
  return each.every((templates) => templates !== undefined) ? each.flat() : undefined
}

function templatesOfTokens(tokens: readonly string[], unnamed: { count: number }): Template[] | undefined {
  let templates = [EMPTY]
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] ?? ''
    let part: Template[] | undefined
    if (token.startsWith('(')) {
      const [end, branches] = groupAt(tokens, index)
      const regex = tokens.slice(index + 1, end).join('')
      const name = /^\(\?P<(\w+)>/.exec(token)?.[1]
      // A group round fixed text or round named groups only groups them.
      const onlyGroups = token.endsWith(':') || (token === '(' && /\(\?P<|^\\?\/\??$/.test(regex))
      if (onlyGroups) part = templatesOfBranches(branches, unnamed)
      else if (name === undefined && token !== '(') part = [EMPTY]
      else {
        const key = name ?? `arg${++unnamed.count}`
        part = [{ text: `{${key}}`, placeholders: [{ name: key, regex }] }]
      }
      index = end
      if (tokens[index + 1] === '?') part &&= [EMPTY, ...part]
    } else if (/^([$^?]|\\[AZz])$/.test(token)) part = [EMPTY]
    else if (/^\\\W$/u.test(token)) part = [literal(token.slice(1))]
    else if (!/^[\\[{*+]/.test(token)) part = [literal(token)]
    if (!part) return undefined
    templates = joinTemplates(templates, part)
  }
  return templates
}

/** One for each way through optional groups and alternatives. `undefined` if something outside a group matches many texts. */
export function templatesOfRegex(regex: string, unnamedBefore = 0): Template[] | undefined {
  return templatesOfBranches(groupAt(regex.match(TOKEN) ?? [], -1)[1], { count: unnamedBefore })
}
