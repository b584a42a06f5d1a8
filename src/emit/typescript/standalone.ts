import type { Writer } from '../options.js'

export const writeTypeScript: Writer = () => {
  throw new Error('The TypeScript writer is not implemented yet.')
}
