import { defineConfig } from 'vitest/config'

/** The tests that need no Python, browser or build, and take a few seconds at most. */
const QUICK = {
  syntax: 'valid-python,syntax-errors,encodings',
  python: 'annotations,imports,selection,unusual-defaults',
  routes: 'prefixes,entry-point,route-table',
  django: 'settings',
  emit: 'typescript,ambient,ambient-parts,validators',
  project: 'docs,diagnostics,options,paths,linking,changes,finding-files,api,excluding-types',
  typelang: 'reading,errors,validation',
  typescript: 'declarations,types',
}

export default defineConfig({
  test: {
    include: Object.entries(QUICK).flatMap(([folder, names]) =>
      names.split(',').map((name) => `test/${folder}/${name}.test.ts`),
    ),
    // Loading the source once for each worker, and not for each file, saves much of the time.
    isolate: false,
    testTimeout: 120_000,
  },
})
