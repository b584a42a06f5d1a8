/** Answers in the backend's place while that is not running. It validates nothing. */

import type { Page, Plant } from 'virtual:py-interfaces'
import seed from '../backend/nursery/seed.json?raw'

const plants: Plant[] = JSON.parse(seed)
const headers = { 'x-stand-in': 'true' }

export const isStandIn = (response: Response): boolean => response.headers.has('x-stand-in')

export async function standIn(request: Request): Promise<Response> {
  if (request.method === 'POST') {
    const plant: Plant = { id: plants.length + 1, latin: null, ...(await request.json()) }
    plants.push(plant)
    return Response.json(plant, { status: 201, headers })
  }
  const light = new URL(request.url).searchParams.get('light')
  const items = plants.filter((plant) => !light || plant.light === light)
  return Response.json({ items, total: items.length } satisfies Page<Plant>, { headers })
}
