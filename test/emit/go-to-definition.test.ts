import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { basename, dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { createAmbientWriter } from '../../src/emit/typescript/ambient.js'
import { STRING } from '../../src/model/build.js'
import { handled } from '../api/support.js'
import { scratch, writeFiles } from '../support/files.js'
import { COMPILERS } from '../support/tsc.js'
import { OPTIONS, enumeration, fields, modelOf, object, optional, ref } from './models.js'

const PYTHON = {
  'back end/main.py': '\n@app.delete("/users")\ndef drop_users(): ...\n',
  'back end/roles.py': 'from enum import Enum\n\nclass Role(Enum):\n    GUEST = "g"\n    ADMIN = "a"\n',
  'back end/users.py':
    '\n\n\n\nclass User(BaseModel):\n    """One\n\n    account"""\n    role: Role\n    größe: str = ""\n',
}
const APP = `import { Role, type User } from 'virtual:py-interfaces'
import type { User as NewUser } from 'virtual:py-interfaces/input'
import { UserSchema } from 'virtual:py-interfaces/zod'
import { dropUsers } from 'virtual:py-interfaces/sdk'
declare const user: User, draft: NewUser
export const seen = [Role.ADMIN, user.role, user.größe, draft.größe, UserSchema, dropUsers()]
`
/** The text before the cursor, and where the editor should go from there. */
const JUMPS = {
  'user: Us': 'users.py:5',
  'draft: New': 'users.py:5',
  '[Ro': 'roles.py:3',
  'Role.AD': 'roles.py:5',
  'user.ro': 'users.py:9',
  'user.gr': 'users.py:10',
  'draft.gr': 'users.py:10',
  ', UserSch': 'users.py:5',
  ', dropUs': 'main.py:3',
}

function createProject() {
  const tsconfig = { compilerOptions: { strict: true, module: 'preserve', types: [] }, include: ['src'] }
  const root = scratch({ ...PYTHON, 'src/app.ts': APP, 'tsconfig.json': JSON.stringify(tsconfig) }, ['zod'])
  const at = (name, line, column) => ({
    file: join(root, 'back end', name).replaceAll('\\', '/'),
    line,
    column,
  })
  const role = enumeration('Role', { GUEST: 'g', ADMIN: 'a' }, { position: at('roles.py', 3, 7) })
  role.output.members.forEach((member, index) => (member.position = at('roles.py', 4 + index, 5)))
  const own = {
    role: { type: ref('Role'), position: at('users.py', 9, 5) },
    größe: { type: STRING, position: at('users.py', 10, 5) },
  }
  const input = { fields: fields({ ...own, größe: { ...own.größe, ...optional(STRING) } }) }
  const user = object('User', own, { doc: 'One\n\naccount', position: at('users.py', 5, 7), input })
  const file = join(root, 'src/py-interfaces.d.ts')
  const route = handled('drop_users', 'delete', '/users', { position: at('main.py', 3, 5) })
  const written = createAmbientWriter(OPTIONS)(modelOf([role, user], [route]), {
    zod: true,
    openApiFetch: true,
    file,
  })
  writeFiles(root, {
    'src/py-interfaces.d.ts': written.bytes.toString(),
    'src/py-interfaces.d.ts.map': written.map(),
  })
  return { root, app: join(root, 'src/app.ts') }
}

/** Both protocols answer with `Content-Length` frames. */
function connect(args, cwd, onMessage) {
  const server = spawn(process.execPath, args, { cwd, stdio: ['pipe', 'pipe', 'ignore'] })
  let buffer = Buffer.alloc(0)
  server.stdout.on('data', (chunk) => {
    buffer = Buffer.concat([buffer, chunk])
    for (let head; (head = /Content-Length: (\d+)\r\n\r\n/.exec(buffer.toString('latin1')));) {
      const start = head.index + head[0].length
      if (buffer.length < start + Number(head[1])) return
      onMessage(JSON.parse(buffer.subarray(start, start + Number(head[1])).toString()))
      buffer = buffer.subarray(start + Number(head[1]))
    }
  })
  const close = () => {
    server.stdin.end()
    return once(server, 'exit')
  }
  return { write: (text) => server.stdin.write(text), close }
}

function tsserver(version, { root, app }) {
  const waiting = []
  const args = [join(dirname(COMPILERS[version]), 'tsserver'), '--disableAutomaticTypingAcquisition']
  const { write, close } = connect(args, root, (message) => waiting[message.request_seq]?.(message.body))
  const send = (command, given, reply) =>
    write(`${JSON.stringify({ seq: waiting.push(reply) - 1, type: 'request', command, arguments: given })}\n`)
  send('open', { file: app })
  const define = async (line, character) => {
    const place = { file: app, line: line + 1, offset: character + 1 }
    const { definitions } = await new Promise((reply) => send('definitionAndBoundSpan', place, reply))
    return definitions.map(({ file, start }) => `${basename(file)}:${start.line}`)
  }
  return { define, close }
}

async function languageServer({ root, app }) {
  const waiting = []
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message })
    write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`)
  }
  const { write, close } = connect([COMPILERS[7], '--lsp', '--stdio'], root, ({ id, method, result }) => {
    if (!method) waiting[id](result)
    else if (id !== undefined) send({ id, result: null })
  })
  const ask = (method, params) =>
    new Promise((reply) => send({ id: waiting.push(reply) - 1, method, params }))
  const uri = pathToFileURL(app).href
  await ask('initialize', { processId: null, rootUri: pathToFileURL(root).href, capabilities: {} })
  send({ method: 'initialized', params: {} })
  send({
    method: 'textDocument/didOpen',
    params: { textDocument: { uri, languageId: 'typescript', version: 1, text: APP } },
  })
  const define = async (line, character) => {
    const found = await ask('textDocument/definition', {
      textDocument: { uri },
      position: { line, character },
    })
    return found.map((place) => `${basename(fileURLToPath(place.uri))}:${place.range.start.line + 1}`)
  }
  return { define, close }
}

test.each([5, 6, 7])('TypeScript %i goes from a name to its line of Python', async (version) => {
  const project = createProject()
  const server = version === 7 ? await languageServer(project) : tsserver(version, project)
  try {
    for (const [before, wanted] of Object.entries(JUMPS)) {
      const lines = APP.slice(0, APP.lastIndexOf(before) + before.length).split('\n')
      const places = await server.define(lines.length - 1, lines.at(-1).length)
      expect([before, ...new Set(places)]).toEqual([before, wanted])
    }
  } finally {
    await server.close()
  }
})
