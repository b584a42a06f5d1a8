import createClient from 'openapi-fetch'
import type { paths } from 'virtual:py-interfaces/routes'
import { standIn } from './stand-in'

export const api = createClient<paths>({
  async fetch(request) {
    const response = await fetch(request.clone())
    return response.status === 503 ? standIn(request) : response
  },
})
