import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { createDisk } from '../../src/project/files/disk.js'
import { readTypeScript } from '../../src/typescript/reader.js'
import { outline } from '../support/outline.js'
import { ROOT } from '../support/root.js'
import { TARGETS, complaints, moduleName, throughPydantic, writeAll } from './support.js'

const PACKAGES = {
  lsp: 'vscode-languageserver-types/lib/esm/main.d.ts',
  dap: '@vscode/debugprotocol/lib/debugProtocol.d.ts',
}

const range = { start: { line: 1, character: 0 }, end: { line: 1, character: 8 } }
const symbol = { name: 'main', kind: 12, range, selectionRange: range }
const rename = { kind: 'rename', oldUri: 'file:///a', newUri: 'file:///b' }
const edit = { textDocument: { uri: 'file:///a', version: null }, edits: [{ range, newText: 'x' }] }
const stopped = { seq: 1, type: 'event', event: 'stopped', body: { reason: 'step', threadId: 1 } }
const response = { seq: 2, type: 'response', request_seq: 1, success: true, command: 'stackTrace' }
const frame = { id: 1, name: 'main', line: 3, column: 1, source: { path: '/a', adapterData: 1 } }
const launch = { seq: 3, type: 'request', command: 'launch', arguments: { __restart: 1, noDebug: true } }

/** A good message and a malformed one of each type. */
const MESSAGES = [
  [
    'lsp',
    'Diagnostic',
    { range, message: 'm', severity: 2, code: 'E1', data: [1] },
    { range, message: 'm', severity: 9 },
  ],
  ['lsp', 'DocumentSymbol', { ...symbol, children: [symbol] }, { ...symbol, children: [{ name: 'x' }] }],
  ['lsp', 'WorkspaceEdit', { documentChanges: [rename, edit] }, { documentChanges: [{ kind: 'rename' }] }],
  [
    'lsp',
    'Hover',
    { contents: { kind: 'markdown', value: '*a*' } },
    { contents: { kind: 'html', value: '' } },
  ],
  [
    'lsp',
    'CallHierarchyIncomingCall',
    { from: { ...symbol, uri: 'file:///a', data: null }, fromRanges: [] },
    { fromRanges: [] },
  ],
  ['dap', 'DebugProtocolStoppedEvent', stopped, { ...stopped, body: {} }],
  ['dap', 'DebugProtocolStackTraceResponse', { ...response, body: { stackFrames: [frame] } }, response],
  ['dap', 'DebugProtocolLaunchRequest', launch, { ...launch, seq: 'first' }],
]

const files = {}
const readings = {}
beforeAll(async () => {
  const disk = createDisk()
  for (const [stem, path] of Object.entries(PACKAGES)) {
    const file = disk.find(join(ROOT, 'node_modules', path).replaceAll('\\', '/')).path
    readings[stem] = outline(await readTypeScript([file], disk))
    Object.assign(files, await writeAll(stem, readings[stem].model))
  }
})

test('nothing but methods and accessors is left out', () => {
  expect(readings.dap.problems).toEqual([])
  expect(new Set(readings.lsp.problems.map((problem) => problem.split(' ').at(-1)))).toEqual(
    new Set(['not-data']),
  )
})

test('both protocols pass pyright and ruff in every target', () => {
  expect(complaints(files)).toEqual([])
})

test.each(TARGETS)('%s keeps good messages and refuses malformed ones', (target) => {
  const cases = MESSAGES.flatMap(([stem, type, ...values]) =>
    values.map((value) => [moduleName(target, stem), type, value]),
  )
  expect(throughPydantic(files, cases)).toEqual(MESSAGES.flatMap(([, , good]) => [good, 'refused']))
})
