import createClient from 'openapi-fetch'
import type { paths } from 'virtual:py-interfaces/routes'
import { standIn } from './stand-in'

export const api = createClient<paths>(import.meta.env.HAS_BACKEND ? {} : { fetch: standIn })
