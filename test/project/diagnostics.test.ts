import { expect, test } from 'vitest'
import { onlyNews } from '../../src/project/reporting/format.js'
import { relevant, viewOf } from '../../src/project/reporting/filter.js'

const warning = (message, view) => ({ severity: 'warning', code: 'dynamic-alias', message, view })
const messages = (diagnostics) => diagnostics.map(({ message }) => message)

test('a diagnostic about one view shows only where that view is written', () => {
  const all = [warning('in', 'input'), warning('out', 'output'), warning('both')]
  const shown = (target) =>
    messages(relevant(all, viewOf({ target, view: 'output' }), { strict: false, allow: [] }))
  expect(shown('ts')).toEqual(['out', 'both'])
  expect(shown('routes')).toEqual(['in', 'out', 'both'])
})

test('a warning is not repeated on each save, nor after an error has hidden it', () => {
  const news = onlyNews()
  const error = { severity: 'error', code: 'syntax-error', message: 'broken' }
  const runs = [[warning('a')], [warning('a'), warning('b')], [error], [warning('a')], [warning('b')]]
  expect(runs.map((run) => messages(news(run)))).toEqual([['a'], ['b'], ['broken'], [], ['b']])
})
