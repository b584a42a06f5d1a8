import { defineConfig } from 'vitest/config'

/** The tests that need no Python, browser or build, and take a few seconds at most. */
const QUICK = {
  syntax: 'valid-python,syntax-errors,encodings',
  python: 'annotations,classes,evaluation,imports,selection,repeated-fields,unusual-defaults',
  routes: 'variants,prefixes,entry-point,route-table',
  django: 'settings',
  emit: 'typescript,ambient,ambient-parts,zod,validators',
  project: 'docs,diagnostics,options,paths,linking,changes,finding-files,api,excluding-types',
  typelang: 'reading,errors,validation',
  typescript: 'declarations,types',
}

export default defineConfig({
  test: {
    include: Object.entries(QUICK).flatMap(([folder, names]) =>
      names.split(',').map((name) => `test/${folder}/${name}.test.ts`),
    ),
    testTimeout: 120_000,
  },
})
