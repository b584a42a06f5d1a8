export { memoize as remembering } from './memoize.js'
