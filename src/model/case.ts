export const upperFirst = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1)

/** `box_office` and `box-office` give `BoxOffice`. */
export function pascalCase(text: string): string {
  return text
    .split(/[^\p{L}\p{N}]+/u)
    .map(upperFirst)
    .join('')
}

/** `page_count` gives `pageCount`. Underscores at either end stay. */
export function camelCase(name: string): string {
  return name.replace(/(?<=[^_])_+([^_])/gu, (_, letter: string) => letter.toUpperCase())
}
