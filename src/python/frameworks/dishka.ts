/** Dishka, which takes the parameters that it fills in out of a handler's signature. */

import type { Library } from '../declare/library.js'

export const FROM_DISHKA = 'dishka.FromDishka'

export const dishka: Library = {
  packages: ['dishka'],
  canonical: (name) => (name.endsWith('.FromDishka') ? FROM_DISHKA : name),
  names: [FROM_DISHKA],
}
