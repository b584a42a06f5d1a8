import { defineConfig } from 'vite'
import pyInterfaces from 'vite-plugin-py-interfaces'

const backend = process.env.PLAYGROUND_BACKEND

export default defineConfig({
  plugins: [
    pyInterfaces({ include: 'backend', app: 'nursery.main:app', snapshot: 'py-interfaces.snapshot' }),
  ],
  define: { 'import.meta.env.HAS_BACKEND': Boolean(backend) },
  server: { proxy: backend ? { '/api': backend } : {} },
})
