/** Sets of characters, as Python's `re` and Rust's `regex` mean them, in JavaScript's `u` mode. */

/** What may stand between brackets or, where brackets cannot say it, an expression for one character. */
export type CharacterSet = { readonly items: string } | { readonly expression: string }

const ANY = String.raw`[\s\S]`

export const matcher = (set: CharacterSet): string => ('items' in set ? `[${set.items}]` : set.expression)

export const negate = (set: CharacterSet): CharacterSet => ({
  expression: 'items' in set ? `[^${set.items}]` : `(?:(?!${set.expression})${ANY})`,
})

export function unite(sets: readonly CharacterSet[]): CharacterSet {
  const items = sets.map((set) => ('items' in set ? set.items : '')).join('')
  const others = sets.flatMap((set) => ('items' in set ? [] : [set.expression]))
  if (others.length === 0) return { items }
  // A lookahead is never tried again, so members that overlap cause no backtracking.
  return { expression: `(?:(?=${[...(items ? [`[${items}]`] : []), ...others].join('|')})${ANY})` }
}

/** Rust's `&&`, `--` and `~~`. */
export function combine(left: CharacterSet, operator: string, right: CharacterSet): CharacterSet {
  if (operator === '~~') return unite([combine(left, '--', right), combine(right, '--', left)])
  return { expression: `(?:(?${operator === '&&' ? '=' : '!'}${matcher(right)})${matcher(left)})` }
}

/** `u` mode refuses to escape what needs no escape. */
export function escapeCharacter(character: string, inClass: boolean): string {
  if (/[\p{C}\p{Zl}\p{Zp}]/u.test(character)) return `\\u{${character.codePointAt(0)?.toString(16)}}`
  return (inClass ? /[\\\][^-]/ : /[\\^$.*+?()[\]{}|]/).test(character) ? `\\${character}` : character
}

export const POSIX_CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: '0-9A-Za-z',
    alpha: 'A-Za-z',
    ascii: String.raw`\x00-\x7f`,
    blank: String.raw`\t `,
    cntrl: String.raw`\x00-\x1f\x7f`,
    digit: '0-9',
    graph: '!-~',
    lower: 'a-z',
    print: ' -~',
    punct: String.raw`!-/:-@\[-\x60{-~`,
    space: String.raw`\t-\r `,
    upper: 'A-Z',
    word: '0-9A-Za-z_',
    xdigit: '0-9A-Fa-f',
  }),
)

/** `\d`, `\s` or `\w`. In both source languages they cover all of Unicode unless a flag says otherwise. */
export function perlClass(letter: string, ascii: boolean): string {
  if (letter === 'd') return ascii ? '0-9' : String.raw`\p{Nd}`
  if (letter === 's') return ascii ? String.raw`\t-\r ` : String.raw`\p{White_Space}`
  return ascii ? '0-9A-Za-z_' : String.raw`\p{L}\p{M}\p{N}\p{Pc}`
}

export function compiles(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode
  } catch {
    return false
  }
}

/** Rust ignores case and spaces in the name of a property, and takes a bare script. JavaScript does neither. */
export function unicodeProperty(text: string): string | undefined {
  const [value = '', key] = text.split(/[=:]/).toReversed()
  const titled = value
    .trim()
    .toLowerCase()
    .replace(/[ -]/g, '_')
    .replace(/(?<=^|_)./g, (first) => first.toUpperCase())
  const keys = key === undefined ? ['', 'Script='] : /^s(c|cript)$/i.test(key) ? ['Script='] : [`${key}=`]
  return keys.flatMap((each) => [value, titled].map((name) => `\\p{${each}${name}}`)).find(compiles)
}

/** No character from here on has a case. */
const END_OF_CASED = 0x1f000
let cased: string[] | undefined

/** The set with the other cases of its members. With `ascii`, only ASCII letters have any. */
export function withOtherCases(set: CharacterSet, ascii: boolean): CharacterSet {
  cased ??= Array.from({ length: END_OF_CASED }, (_, code) => String.fromCodePoint(code)).filter((each) =>
    /\p{Changes_When_Casemapped}/u.test(each),
  )
  const [exact, loose] = [new RegExp(matcher(set), 'u'), new RegExp(matcher(set), 'iu')]
  const others = cased.filter((each) => loose.test(each) && !exact.test(each) && (!ascii || each < '\x80'))
  return unite([set, { items: others.join('') }])
}
