import { defineConfig } from 'vitest/config'

/** What nearly every run needs. */
const CORE = /src\/(model\/|emit\/typescript\/(standalone\.ts|surroundings))/

export default defineConfig({
  // Bundled, because the command starts faster from a few files than from a hundred.
  build: {
    ssr: true,
    target: 'node20.19',
    rolldownOptions: {
      input: { index: 'src/index.ts', api: 'src/api.ts', nuxt: 'src/nuxt.ts', cli: 'src/cli/main.ts' },
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        codeSplitting: { groups: [{ name: 'core', test: CORE }] },
      },
    },
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/setup.ts',
    testTimeout: 120_000,
    hookTimeout: 600_000,
  },
})
