/** A typed call: the function, the query and the answer are all checked against the Python. */

import { Light, type Plant } from 'virtual:py-interfaces'
import { listPlants } from 'virtual:py-interfaces/sdk'
import { el, fill, toggle } from './dom'
import { state } from './state'

const tile = (plant: Plant): HTMLElement =>
  el(
    'li',
    {},
    el('span', { className: `light ${plant.light}`, title: plant.light }),
    el('div', {}, el('strong', {}, plant.name), el('i', {}, plant.latin ?? '')),
    el('small', {}, `${plant.height_cm} cm`),
  )

function choose(light: Light | undefined): void {
  state.light = light
  void showPlants()
}

export async function showPlants(): Promise<void> {
  const { light } = state
  const page = await listPlants({ query: { light } }).catch(() => undefined)
  if (light !== state.light) return
  const source = import.meta.env.HAS_BACKEND
    ? el('span', { className: 'badge live' }, 'Live from FastAPI')
    : el('span', { className: 'badge' }, 'Stand-in data: PLAYGROUND_BACKEND is not set')
  fill(
    'plants',
    el('div', { className: 'title' }, el('h2', {}, 'A typed call'), source),
    el(
      'nav',
      {},
      ...[undefined, ...Object.values(Light)].map((each) =>
        toggle(each ?? 'all', each === light, () => choose(each)),
      ),
      el('code', {}, light ? `listPlants({ query: { light: '${light}' } })` : 'listPlants()'),
    ),
    page?.total
      ? el('ul', {}, ...page.items.map(tile))
      : el('p', {}, page ? 'Nothing grows here yet.' : 'The call failed.'),
  )
}
