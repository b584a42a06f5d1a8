// Prints the tables of docs/benchmarks.md.
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { APPLICATIONS } from './applications.js'
import { GROUPS } from './groups.js'

const USAGE = `Usage: npm run bench -- [GROUP...] [APPLICATION...] [--rounds N]
Groups: ${Object.keys(GROUPS).join(' ')} (default: cold)
Applications: ${Object.keys(APPLICATIONS).join(' ')} (default: all)`

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
})
const rounds = Number(values.rounds)
const [groups, applications] = [GROUPS, APPLICATIONS].map((table) =>
  positionals.filter((name) => Object.hasOwn(table, name)),
)
if (groups.length + applications.length < positionals.length || !(rounds >= 1)) {
  console.error(USAGE)
  process.exit(2)
}
if (groups.length === 0) groups.push('cold')
if (applications.length === 0) applications.push(...Object.keys(APPLICATIONS))

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`)

const memory = `${(totalmem() / 2 ** 30).toFixed(0)} GB`
console.log(`${cpus().length} × ${cpus()[0]?.model}, ${memory}, ${process.platform}, Node ${process.version}`)
for (const group of groups) {
  console.log(`\n${group}\n`)
  const rows = GROUPS[group]({ applications, rounds })
  const heading = rows.next().value
  printRow(heading)
  printRow(heading.map(() => '---'))
  for (const row of rows) printRow(row)
}
