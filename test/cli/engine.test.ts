import { expect, test } from 'vitest'
import { dataclass } from '../support/backend.js'
import { command, read } from '../support/command.js'
import { scratch } from '../support/files.js'

const PROBE = `process.on('exit', () => {
  const young = require('node:v8').getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')
  console.log(young.space_size)
})`

test('large sources keep the room for new objects small, and give the same types without a word', () => {
  const models = Array.from({ length: 3000 }, (_, index) => dataclass(`M${index}`)).join('\n')
  const [small, large] = [1, 60_000].map((lines) => {
    const padding = `# ${'-'.repeat(97)}\n`.repeat(lines)
    const folder = scratch({ 'api/models.py': models, 'api/notes.py': padding, 'probe.cjs': PROBE })
    const { stdout, ...rest } = command(folder, ['api', '-o', 'types.ts'], { NODE_OPTIONS: '-r ./probe.cjs' })
    expect(rest).toEqual({ status: 0, stderr: '' })
    return { room: Number(stdout), types: read(folder, 'types.ts') }
  })
  expect(large.types).toContain('M2999')
  expect(large.types).toBe(small.types)
  expect(large.room).toBeLessThan(small.room / 2)
})
