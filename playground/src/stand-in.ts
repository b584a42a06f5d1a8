/** Answers in the backend's place when PLAYGROUND_BACKEND is not set. It validates nothing. */

import type { Page, Plant } from 'virtual:py-interfaces'

// A glob, so that the app also builds where the backend's folder is absent.
const seeds = import.meta.glob<Plant[]>('../backend/nursery/seed.json', { import: 'default', eager: true })
const plants = Object.values(seeds).flat()

export async function standIn(request: Request): Promise<Response> {
  if (request.method === 'POST') {
    const plant: Plant = { id: plants.length + 1, latin: null, ...(await request.json()) }
    plants.push(plant)
    return Response.json(plant, { status: 201 })
  }
  const light = new URL(request.url).searchParams.get('light')
  const items = plants.filter((plant) => !light || plant.light === light)
  return Response.json({ items, total: items.length } satisfies Page<Plant>)
}
