import { type ProxyOptions, defineConfig } from 'vite'
import pyInterfaces from 'vite-plugin-py-interfaces'

const backend = process.env.PLAYGROUND_BACKEND ?? 'http://127.0.0.1:8000'

const isRunning = (): Promise<boolean> =>
  fetch(`${backend}/api/health`).then(
    ({ status }) => status === 204,
    () => false,
  )

/** Without the backend the page has a stand-in, so that is no error for the terminal. */
const bypass: ProxyOptions['bypass'] = async (request, response) => {
  if (await isRunning()) return undefined
  response?.writeHead(503).end()
  return request.url
}

export default defineConfig({
  plugins: [pyInterfaces({ include: 'backend' })],
  server: { proxy: { '/api': { target: backend, bypass } } },
})
