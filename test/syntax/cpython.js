import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { assignmentOf, locate, parseBody, summarise } from '../../src/python/syntax/index.js'
import { ROOT } from '../support/root.js'

const ORACLE = join(ROOT, 'test/syntax/oracle.py')
const MAX_OUTPUT_BYTES = 1 << 30

export function pythonFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith('.py'))
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
}

/**
 * Reads each `{ path }` or `{ source }` with both front ends, function bodies included. A verdict is
 * `same`, `both-refuse`, `different`, `false-error` (only we refuse) or `missed-error` (only CPython does).
 */
export function compareWithCPython(python, cases) {
  const printed = execFileSync(python, ['-B', ORACLE], {
    input: JSON.stringify(cases),
    maxBuffer: MAX_OUTPUT_BYTES,
  })
  const answers = printed.toString().trimEnd().split('\n')
  return cases.map((input, index) => ({ ...input, ...compare(input, JSON.parse(answers[index])) }))
}

function compare({ path, source }, expected) {
  const summary = summarise(path ? readFileSync(path) : Buffer.from(source))
  const tally = { classes: 0, fields: 0, unparsedBodies: 0 }
  const body = comparable(summary.body, summary, tally)
  const { fault } = summary
  const line = fault && locate(summary, fault.at).line
  if (expected.error) {
    const verdict = fault || tally.unparsedBodies > 0 ? 'both-refuse' : 'missed-error'
    return { verdict, detail: expected.error, line, expectedLine: expected.line }
  }
  if (expected.loneStar && (fault || tally.unparsedBodies > 0)) return { verdict: 'both-refuse' }
  if (fault) return { verdict: 'false-error', detail: `line ${line}: ${fault.message}` }
  if (tally.unparsedBodies > 0) return { verdict: 'false-error', detail: 'in a function body' }
  const detail = difference(body, expected.body, '', summary.text)
  return { verdict: detail ? 'different' : 'same', detail, ...tally }
}

/** The summary in the oracle's terms: bodies parsed, and lines in place of offsets. */
function comparable(node, summary, tally) {
  if (Array.isArray(node)) return node.map((item) => comparable(item, summary, tally))
  if (typeof node !== 'object') return node
  if (node.kind === 'field') return comparable(assignmentOf(node), summary, tally)
  // `ast` has nodes of its own for patterns, which are tested by running them.
  const { at, directive: _directive, pattern: _pattern, ...fields } = node
  if (node.kind === 'name') fields.line = locate(summary, at).line
  if (node.kind === 'number' && node.value >= 1e300) fields.value = 'huge'
  if (node.kind === 'function') fields.body = parseBody(summary, node)
  if (node.kind === 'function' && !fields.body) tally.unparsedBodies++
  if (node.kind === 'class') {
    tally.classes++
    tally.fields += node.body.filter(({ kind }) => kind === 'assign' || kind === 'field').length
  }
  return Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [key, comparable(value, summary, tally)]),
  )
}

function difference(actual, expected, path, text) {
  if ((actual ?? null) === (expected ?? null) || isExcused(actual, expected, path, text)) return undefined
  if (!actual || !expected || typeof actual !== 'object' || actual.kind !== expected.kind) {
    const [ours, theirs] = [actual, expected].map((value) => JSON.stringify(value)?.slice(0, 200))
    return `${path}: ${ours}, but CPython has ${theirs}`
  }
  if (actual.kind === 'fstring' && actual.parts.some(({ kind }) => kind === 'opaque')) {
    // CPython turns `{a=}` into text and a hole; a summary has only the opaque hole.
    const [ours, theirs] = [actual, expected].map(({ parts }) =>
      parts.filter(({ kind }) => kind !== 'string'),
    )
    const told = theirs.map((hole, index) => (ours[index]?.kind === 'opaque' ? ours[index] : hole))
    return difference(ours, told, `${path}.parts`, text)
  }
  for (const key of new Set([...Object.keys(actual), ...Object.keys(expected)])) {
    const found = difference(actual[key], expected[key], `${path}.${key}`, text)
    if (found) return found
  }
  return undefined
}

function isExcused(actual, expected, path, text) {
  // `ast` has no comments, and before 3.12 no true positions inside an f-string.
  if (path.endsWith('.doc') && expected === null) return text.includes('#:')
  if (path.endsWith('.line')) return path.includes('.parts.')
  // We read `await a ** b` as `await (a ** b)`, and no one can tell the value of either.
  if (expected?.operator === '**' && expected.operands?.[0].kind === 'await') return actual?.kind === 'await'
  // JavaScript does not know the names of characters.
  if (path.endsWith('.doc')) return actual?.includes('\\N{')
  return actual?.kind === 'opaque' && /^f?string$/.test(expected?.kind) && text.includes('\\N{')
}
