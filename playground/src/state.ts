/** What outlives a hot update. This module imports no generated value, so it is never reloaded. */

import type { Light } from 'virtual:py-interfaces'

interface State {
  file: string
  light: Light | undefined
  /** The form's inputs, as typed. */
  draft: Record<string, string>
  /** By pane: the text that it shows, and the one before. */
  texts: Map<string, { now: string; before: string }>
}

export const state: State = { file: 'plants.py', light: undefined, draft: {}, texts: new Map() }
