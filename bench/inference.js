// Checks inferred responses on real applications. Their response models are hidden in a copy, and what is then inferred
// is compared with what was declared. The copy of agno is also started, and its answers are checked.
// usage: node bench/inference.js [NAME…]
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { fits } from '../test/infer/fits.js'
import { ROOT } from './install.js'
import { applicationProject } from './speed/tools.js'

const SCRIPT = join(ROOT, 'bench/inference.py')
const run = (program, args, cwd) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 30, stdio: 'pipe' })

function read({ options, python: { site }, cwd }) {
  const args = [
    ...options.include,
    '--app',
    options.app,
    '--python-path',
    '.',
    '--python-path',
    site,
    '--no-cache',
    '-t',
    'ir',
  ]
  const { routes, declarations } = JSON.parse(
    run(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], cwd),
  )
  const byName = new Map(declarations.map((each) => [each.name, each]))
  const usual = ({ responses: [first] }) => first?.content.find(({ mediaType }) => mediaType.endsWith('json'))
  return { byName, sent: new Map(routes.map((route) => [`${route.method} ${route.path}`, usual(route)])) }
}

/** Options such as `response_model_exclude_unset` give a model's type this ending, and are hidden with the model. */
const VARIANT = /(Sparse|NonNull|ByName)+$/

/** The alternatives of a type, in a form that does not depend on the names that a run gave. */
function alternatives(type, byName) {
  const definition = type.kind === 'ref' ? byName.get(type.id).output : undefined
  if (definition?.kind === 'alias' && type.args.length === 0) return alternatives(definition.type, byName)
  if (type.kind === 'union') return type.members.flatMap((each) => alternatives(each, byName))
  if (type.kind === 'intersection') return [...alternatives(type.members[0], byName), 'more keys']
  if (type.kind === 'array') return alternatives(type.items, byName).map((each) => `[${each}]`)
  const plain = (key, part) =>
    key === 'id'
      ? byName.get(part).path.replace(VARIANT, '')
      : /^(constraints|doc|position|args)$/.test(key)
        ? undefined
        : part
  return [JSON.stringify(type, plain)]
}

function verdict(declared, inferred) {
  if (inferred.some((each) => /^\[*\{"kind":"unknown"\}/.test(each))) return 'unknown'
  if (!declared.every((each) => inferred.includes(each))) return 'another'
  return inferred.every((each) => declared.includes(each)) ? 'same' : 'wider'
}

function checkAnswers(python, cwd, { sent, byName }) {
  const answers = JSON.parse(run(python, [SCRIPT, 'call', 'serve'], cwd).trim().split('\n').at(-1))
  const typed = answers.filter(({ path }) => sent.get(`get ${path}`)?.inferred)
  const misfits = typed.filter(({ path, body }) => !fits(body, sent.get(`get ${path}`).type, byName))
  for (const { path, body } of misfits) console.log(`  misfit: ${path} ${JSON.stringify(body).slice(0, 200)}`)
  console.log(
    `  ${answers.length} real answers, ${typed.length} with an inferred type, ${typed.length - misfits.length} of those fit`,
  )
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ['agno', 'phoenix', 'zenml']) {
  const application = applicationProject(name)
  const {
    cwd,
    python: { python },
  } = application
  const before = read(application)
  run(python, [SCRIPT, 'hide', name], cwd)
  const after = read(application)

  const counts = { 'not hidden': 0, same: 0, wider: 0, unknown: 0, another: 0 }
  for (const [key, content] of before.sent) {
    if (!content || content.inferred || content.type.kind === 'unknown') continue
    const found = after.sent.get(key)
    const declared = alternatives(content.type, before.byName)
    const inferred = found ? alternatives(found.type, after.byName) : []
    const isHidden = !found || found.inferred || found.type.kind === 'unknown'
    const kind = isHidden ? verdict(declared, inferred) : 'not hidden'
    counts[kind]++
    if (kind === 'another')
      console.log(`  ${key}\n    declared ${declared}\n    inferred ${`${inferred}`.slice(0, 300)}`)
  }
  console.log(
    `${name}: ${Object.entries(counts)
      .map(([kind, count]) => `${count} ${kind}`)
      .join(', ')}`,
  )
  if (name === 'agno') checkAnswers(python, cwd, after)
}
