/** A typed call: the URL, the query and the answer are all checked against the Python. */

import { Light, type Plant } from 'virtual:py-interfaces'
import { api } from './api'
import { el, fill, toggle } from './dom'
import { isStandIn } from './stand-in'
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
  const { data, response } = await api.GET('/api/plants', { params: { query: { light } } })
  if (light !== state.light) return
  const source = isStandIn(response)
    ? el('span', { className: 'badge' }, 'Stand-in data: PLAYGROUND_BACKEND is not set')
    : el('span', { className: 'badge live' }, 'Live from FastAPI')
  fill(
    'plants',
    el('div', { className: 'title' }, el('h2', {}, 'A typed call'), source),
    el(
      'nav',
      {},
      ...[undefined, ...Object.values(Light)].map((each) =>
        toggle(each ?? 'all', each === light, () => choose(each)),
      ),
      el('code', {}, `GET /api/plants${light ? `?light=${light}` : ''} → ${response.status}`),
    ),
    data?.total
      ? el('ul', {}, ...data.items.map(tile))
      : el('p', {}, data ? 'Nothing grows here yet.' : 'The call failed.'),
  )
}
