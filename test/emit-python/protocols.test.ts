import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { createDisk } from '../../src/project/files/disk.js'
import { readTypeScript } from '../../src/typescript/reader.js'
import { outline } from '../support/outline.js'
import { ROOT } from '../support/root.js'
import { TARGETS, complaints, moduleName, throughPydantic, writeAll } from './support.js'

const inPackages = (path) => join(ROOT, 'node_modules', path).replaceAll('\\', '/')
const LSP = inPackages('vscode-languageserver-protocol/lib/common')
const LSP_DATA = [
  inPackages('vscode-languageserver-types/lib/esm/main.d.ts'),
  ...readdirSync(LSP).flatMap((name) => (/^protocol.*\.d\.ts$/.test(name) ? `${LSP}/${name}` : [])),
]
const PACKAGES = {
  lsp: [`${LSP}/api.d.ts`, ...LSP_DATA],
  dap: [inPackages('@vscode/debugprotocol/lib/debugProtocol.d.ts')],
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
  for (const [stem, paths] of Object.entries(PACKAGES)) {
    readings[stem] = outline(
      await readTypeScript(
        paths.map((path) => disk.find(path).path),
        disk,
      ),
    )
    Object.assign(files, await writeAll(stem, readings[stem].model))
  }
})

test('nothing but behaviour is left out', () => {
  expect(readings.dap.problems).toEqual([])
  const others = readings.lsp.messages.filter((message) => !message.includes('is not JSON data'))
  // Two helpers for the signatures of handlers.
  expect(others.filter((message) => !/^(RequestParam|HandlerResult) computes/.test(message))).toEqual([])
})

test('every interface, alias and enum that the protocol exports is there', () => {
  const text = LSP_DATA.map((file) => readFileSync(file, 'utf8')).join('\n')
  const names = [...text.matchAll(/^export (?:declare )?(?:interface|type|enum) (\w+)/gm)].map(
    ([, name]) => name,
  )
  expect(names.length).toBeGreaterThan(400)
  expect(names.filter((name) => !(name in readings.lsp.declarations))).toEqual([])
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
