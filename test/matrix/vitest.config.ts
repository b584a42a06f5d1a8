import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/matrix/*.matrix.ts'],
    globalSetup: 'test/matrix/setup.ts',
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
})
