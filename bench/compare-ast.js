// Compares the Python front end with CPython's `ast` on every .py file in some folders:
//   node bench/compare-ast.js PYTHON FOLDER...
import { fileURLToPath } from 'node:url'
import { runnerImport } from 'vite'

const BATCH = 200

const [python, ...folders] = process.argv.slice(2)
if (folders.length === 0) {
  console.error('Usage: node bench/compare-ast.js PYTHON FOLDER...')
  process.exit(2)
}

const { module } = await runnerImport(fileURLToPath(new URL('../test/syntax/cpython.js', import.meta.url)))
const table = {}
for (const folder of folders) {
  const cases = module.pythonFiles(folder).map((path) => ({ path }))
  const verdicts = { same: 0, 'both-refuse': 0, different: 0, 'false-error': 0, 'missed-error': 0 }
  const row = (table[folder] = { files: cases.length, classes: 0, fields: 0, ...verdicts })
  for (let start = 0; start < cases.length; start += BATCH) {
    for (const result of module.compareWithCPython(python, cases.slice(start, start + BATCH))) {
      row[result.verdict]++
      row.classes += result.classes ?? 0
      row.fields += result.fields ?? 0
      if (result.verdict === 'same' || result.verdict === 'both-refuse') continue
      console.log(`${result.verdict} ${result.path} ${result.detail}`)
      process.exitCode = 1
    }
  }
}
console.table(table)
