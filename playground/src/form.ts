/** A form whose inputs and rules all come from `NewPlant`. */

import { NewPlantSchema } from 'virtual:py-interfaces/input/zod'
import { addPlant, isApiError } from 'virtual:py-interfaces/sdk'
import { z } from 'zod'
import { el, fill } from './dom'
import { showPlants } from './plants'
import { state } from './state'

const FIELDS = Object.entries(z.toJSONSchema(NewPlantSchema, { io: 'input' }).properties ?? {}).map(
  ([key, schema]) => {
    const { type, enum: choices } = typeof schema === 'object' ? (schema.anyOf?.[0] ?? schema) : {}
    return { key, type, choices: type === 'boolean' ? [false, true] : choices }
  },
)

type Field = (typeof FIELDS)[number]

function valueOf({ key, type, choices }: Field): unknown {
  const text = state.draft[key]
  if (choices) return choices.find((choice) => String(choice) === text) ?? choices[0]
  if (!text) return undefined
  return type === 'integer' || type === 'number' ? Number(text) : text
}

const parse = () =>
  NewPlantSchema.safeParse(Object.fromEntries(FIELDS.map((field) => [field.key, valueOf(field)])), {
    error: ({ input }) => (input === undefined ? 'Required' : undefined),
  })

/** A field is judged once it has been touched. */
function showErrors(): void {
  const issues = parse().error?.issues ?? []
  for (const { key } of FIELDS) {
    const issue = key in state.draft ? issues.find(({ path }) => path[0] === key) : undefined
    document.getElementById(`field-${key}`)?.setAttribute('aria-invalid', String(!!issue))
    fill(`error-${key}`, issue?.message ?? '')
  }
}

function input(field: Field): HTMLElement {
  const { key, choices } = field
  const control = choices
    ? el('select', {}, ...choices.map((choice) => el('option', {}, String(choice))))
    : el('input', { autocomplete: 'off' })
  control.id = `field-${key}`
  control.value = choices ? String(valueOf(field)) : (state.draft[key] ?? '')
  control.oninput = () => {
    state.draft[key] = control.value
    showErrors()
  }
  return el('label', {}, key, control, el('small', { id: `error-${key}` }))
}

async function submit(event: Event): Promise<void> {
  event.preventDefault()
  for (const { key } of FIELDS) state.draft[key] ??= ''
  showErrors()
  const body = parse().data
  if (!body) return
  try {
    const plant = await addPlant({ body })
    state.draft = {}
    showForm()
    fill('outcome', `Added ${plant.name}.`)
  } catch (error) {
    const isTaken = isApiError(error, 'addPlant') && error.status === 409
    fill('outcome', isTaken ? error.body.detail : 'The call failed.')
  }
  await showPlants()
}

export function showForm(): void {
  const actions = el('footer', {}, el('button', {}, 'Add plant'), el('output', { id: 'outcome' }))
  fill(
    'form',
    el('div', { className: 'title' }, el('h2', {}, 'A validated form'), el('code', {}, 'NewPlantSchema')),
    el('form', { onsubmit: submit }, ...FIELDS.map(input), actions),
  )
  showErrors()
}
