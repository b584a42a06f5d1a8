/** pyhumps, whose functions serve as alias generators. */

import { upperFirst } from '../../model/case.js'
import type { Library } from '../declare/library.js'
import { asText, pure } from '../interpret/builtins/pure.js'
import { isUpper, title } from '../interpret/builtins/strings.js'
import type { Native } from '../interpret/values.js'

export const onText = (change: (text: string) => string): Native['call'] =>
  pure(([text]) => change(asText(text)))

/** Names in capitals, and numbers, are left as they are. */
const unlessShouted =
  (change: (text: string) => string) =>
  (text: string): string =>
    isUpper(text) || /^\d+$/.test(text) ? text : change(text)

const joinWords = (text: string, join: (letter: string) => string): string =>
  text.replace(/(?<=[^_-])[_-]+([^_-])/g, (_, letter: string) => join(letter))

const camelize = unlessShouted((text) => {
  const start = isUpper(text.slice(0, 2)) ? text : text.charAt(0).toLowerCase() + text.slice(1)
  return joinWords(start, (letter) => letter.toUpperCase())
})

const pascalize = unlessShouted((text) => upperFirst(camelize(text.replace(/[^_-]+/g, upperFirst))))

const separate = (text: string, by: string): string =>
  text
    .replace(/[A-Z\d]+(?=[A-Z\d]|$)/g, title)
    .split(/([_-]*[A-Z][^A-Z]*[_-]*)/)
    .filter(Boolean)
    .join(by)
    .toLowerCase()

const decamelize = unlessShouted((text) => separate(text, '_'))

const kebabize = (text: string): string =>
  !isUpper(text) && (text === camelize(text) || text === pascalize(text))
    ? separate(text, '-')
    : joinWords(text, (letter) => `-${letter}`)

export const humps: Library = {
  packages: ['humps'],
  canonical: (name) => name.replace(/^humps\.main\b/, 'humps'),
  functions: {
    'humps.camelize': onText(camelize),
    'humps.pascalize': onText(pascalize),
    'humps.decamelize': onText(decamelize),
    'humps.depascalize': onText(decamelize),
    'humps.kebabize': onText(kebabize),
    'humps.dekebabize': onText((text) => text.replaceAll('-', '_')),
  },
}
