/** Compares what is read of a project's serializers with what the real ones do. */

import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { loadZod } from '../emit/load.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'

export function readProject(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.py'))
  return readPython(
    Object.fromEntries(
      names.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name), 'utf8')]),
    ),
  )
}

export const runProject = (folder, modules) =>
  JSON.parse(runPython([join(ROOT, 'test/django/serializers.py'), folder, ...modules]))

/** Real answers that the schemas refuse, and changes to them that no real answer has but that the schemas allow. */
export async function wronglySent(model, real) {
  const zod = await loadZod(model, { view: 'output' })
  return Object.entries(real).flatMap(([name, { sent }]) => {
    const schema = zod[`${name}Schema`]
    const refused = sent.flatMap((data) => schema.safeParse(data).error?.issues ?? [])
    const keys = [...new Set(sent.flatMap(Object.keys))]
    const listed = sent.length > 0 ? Object.keys(schema.shape) : []
    const loose = keys.flatMap((key) => {
      const data = sent.find((each) => key in each)
      const { [key]: _, ...rest } = data
      const changes = {
        anything: { ...data, [key]: [[[]]] },
        ...(sent.every((each) => key in each) && { 'left out': rest }),
        ...(sent.every((each) => each[key] !== null) && { null: { ...data, [key]: null } }),
      }
      const allowed = Object.keys(changes).find((change) => schema.safeParse(changes[change]).success)
      return allowed ? `${name}.${key} may be ${allowed}` : []
    })
    return [
      ...new Set(refused.map(({ path, message }) => `${name}.${path.join('.')}: ${message}`)),
      ...listed.filter((key) => !keys.includes(key)).map((key) => `${name}.${key} is never sent`),
      ...loose,
    ]
  })
}

/** The bodies on which the schemas and the real serializers disagree. */
export async function wronglyAccepted(model, real) {
  const zod = await loadZod(model, { view: 'input' })
  return Object.entries(real).flatMap(([name, { tried }]) =>
    tried
      .filter(
        ({ label, body, accepted }) =>
          zod[`${name}Schema`].safeParse(body).success !== accepted || (label === 'all' && !accepted),
      )
      .map(({ label, accepted }) => `${name} ${accepted ? 'accepts' : 'refuses'} ${label}`),
  )
}
