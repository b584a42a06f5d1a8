import { defineConfig, type Plugin } from 'vitest/config'

/** An `import` of one of Node's modules runs all its getters, and so loads much that is never used. */
const builtinsOnDemand: Plugin = {
  name: 'builtins-on-demand',
  renderChunk: (code) =>
    code.replace(
      /^import \{(.*)\} from ("node:[\w/]+");$/gm,
      (_, names: string, id: string) =>
        `const {${names.replaceAll(' as ', ': ')}} = process.getBuiltinModule(${id});`,
    ),
}

/** What nearly every run needs. */
const CORE = /src\/(model\/|emit\/typescript\/(standalone\.ts|surroundings))/

export default defineConfig({
  // Bundled, because the command starts faster from a few files than from a hundred.
  plugins: [builtinsOnDemand],
  build: {
    ssr: true,
    target: 'node20.19',
    rolldownOptions: {
      input: { index: 'src/index.ts', api: 'src/api.ts', cli: 'src/cli/main.ts' },
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        comments: false,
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
