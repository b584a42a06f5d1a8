/** Types the plugin's hot event, for an app that lists `vite-plugin-py-interfaces/client` in its `types`. */

import type {} from 'vite/types/customEvent.d.ts'
import type { Update } from './plugin/update.js'

declare module 'vite/types/customEvent.d.ts' {
  interface CustomEventMap {
    'py-interfaces:update': Update
  }
}
