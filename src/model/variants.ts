/** A variant is a class as a route's response options send it: `BookSparse` for `exclude_unset`. */

import type { Declaration } from './declarations.js'

/** What a variant adds to the name of its class, which its id has after a `?`. Empty for any other declaration. */
export const variantSuffix = ({ id }: Declaration): string => /#.*\?(\w+)$/s.exec(id)?.[1] ?? ''

/** The dotted name, within its module, of the class that a declaration stands for. */
export const classPath = (declaration: Declaration): string =>
  declaration.path.slice(0, declaration.path.length - variantSuffix(declaration).length)
