/** Warns of the project's own middleware that changes the JSON of responses. */

import { findModule } from '../../interpret/imports.js'
import type { Module } from '../../interpret/module.js'
import { byDefault } from '../../interpret/unknown.js'
import { is } from '../../interpret/values.js'
import { imported, settingOf, topOfModule, usualItems } from '../../libraries/django/settings.js'
import { memo } from '../../query/memo.js'
import { ofMiddleware } from '../../routing/rewriters.js'

export const middlewareWarnings = memo((settings: Module) => {
  const { finder, queries } = settings.program
  function isOwn(dotted: string): boolean {
    const found = findModule(settings, dotted.replace(/\.\w+$/, ''))
    return is(found, 'module') && found.file !== undefined && finder.isOwn(found.file)
  }
  return queries.quietly(() =>
    usualItems(settingOf('MIDDLEWARE', settings)).flatMap((item) => {
      const name = byDefault(item)
      const code = typeof name === 'string' && isOwn(name) ? imported(name, topOfModule(settings)) : undefined
      return is(code, 'class') || is(code, 'function') ? ofMiddleware(code) : []
    }),
  )
})
