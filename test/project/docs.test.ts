import { existsSync, readFileSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from '../support/root.js'

const text = (path) => readFileSync(join(ROOT, path), 'utf8')
const all = (pattern, source) => [...source.matchAll(pattern)].map((match) => match[1])

test('every diagnostic code is explained, and no other', () => {
  const codes = all(/^ {2}\| '([\w-]+)'$/gm, text('src/model/diagnostics.ts'))
  expect(all(/^\| `([\w-]+)`/gm, text('docs/diagnostics.md')).toSorted()).toEqual(codes.toSorted())
})

test('links between pages lead somewhere, and the README lists every page', () => {
  const pages = readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`)
  const linksOf = (page) =>
    all(/\]\((?!http|#)([^)#]+)/g, text(page)).map((link) => join(ROOT, dirname(page), link))
  expect(['README.md', ...pages].flatMap(linksOf).filter((path) => !existsSync(path))).toEqual([])
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages.map((page) => join(ROOT, page))))
})
