import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { SECTIONS } from '../../src/cli/arguments.js'
import { read } from '../support/command.js'
import { PAGES } from '../support/manual.js'
import { ROOT } from '../support/root.js'

const text = (path) => read(ROOT, path)
const all = (pattern, source) => [...source.matchAll(pattern)].map((match) => match[1])
const prose = (page) => text(page).replace(/^```[^]*?^```/gm, '')

const anchorsOf = (page) =>
  all(/^#+ (.*)/gm, prose(page)).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

const linksOf = (page) =>
  all(/\]\((?!http)([^)]+)/g, prose(page)).map((link) => {
    const [path, anchor] = link.split('#')
    return { from: page, to: path ? join(dirname(page), path) : page, anchor }
  })

test('every diagnostic code is explained, and no other', () => {
  const codes = all(/^ {2}\| '([\w-]+)'$/gm, text('src/model/diagnostics.ts'))
  expect(all(/^\| `([\w-]+)`/gm, text('docs/diagnostics.md')).toSorted()).toEqual(codes.toSorted())
})

test('every option and flag has a row in a table', () => {
  const heads = all(/^\| (.*?) \|/gm, text('docs/options.md') + text('docs/command.md')).join()
  const names = Object.values(SECTIONS).flatMap((rows) => Object.keys(rows))
  const isListed = (name) => heads.includes(`\`${name}\``) || heads.includes(`\`--${name}\``)
  expect(names.filter((name) => !isListed(name))).toEqual(['help', 'version'])
})

test('links lead to a page and a heading that exist', () => {
  const isBroken = ({ to, anchor }) =>
    !existsSync(join(ROOT, to)) || (anchor && !anchorsOf(to).includes(anchor))
  expect([...PAGES, 'CONTRIBUTING.md', 'playground/README.md'].flatMap(linksOf).filter(isBroken)).toEqual([])
})

test('the README links to every page', () => {
  const linked = new Set(['README.md', ...linksOf('README.md').map(({ to }) => to)])
  expect(PAGES.filter((page) => !linked.has(page))).toEqual([])
})
