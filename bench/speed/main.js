// Prints the table of docs/benchmarks.md, and exits 1 if a target is missed:
//   npm run bench [-- GROUP...]
import { cpus, totalmem } from 'node:os'
import { GROUPS } from './rows.js'

const asked = process.argv.slice(2)
if (!asked.every((name) => Object.hasOwn(GROUPS, name))) {
  console.error(`Usage: npm run bench [-- GROUP...]\nGroups: ${Object.keys(GROUPS).join(' ')}`)
  process.exit(2)
}

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`)
const rounded = (value) => value.toFixed(value < 3 ? 2 : value < 100 ? 1 : 0)

const memory = `${(totalmem() / 2 ** 30).toFixed(0)} GB`
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${memory}, ${process.platform}, Node ${process.version}\n`,
)
printRow('Group', 'What', 'Result', 'Target', 'Figures')
printRow(...Array(5).fill('---'))
for (const group of asked.length > 0 ? asked : Object.keys(GROUPS)) {
  for (const { what, value, target, detail = '' } of GROUPS[group]()) {
    const missed = target.holds?.(value) === false
    if (missed) process.exitCode = 1
    printRow(group, what, rounded(value) + target.unit, target.text + (missed ? ', **missed**' : ''), detail)
  }
}
