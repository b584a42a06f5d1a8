import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { scratch } from './files.js'
import { ROOT } from './root.js'

/** Called by path, because the aliased versions compete for `.bin/tsc`. */
export const COMPILERS = {
  5: join(ROOT, 'node_modules/typescript-5/bin/tsc'),
  6: join(ROOT, 'node_modules/typescript-6/bin/tsc'),
  7: join(ROOT, 'node_modules/typescript/bin/tsc'),
}

/** Import it from './equal' in checked files: `const _: Equal<A, B> = true`. */
const EQUAL = `
type Plain<T, Depth extends 0[] = []> = Depth['length'] extends 6 ? T : T extends Date | Blob ? T
  : T extends object ? { -readonly [K in keyof T]: Plain<T[K], [...Depth, 0]> } : T
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
export type Equal<A, B> = Same<Plain<A>, Plain<B>>
`

/** The errors of strict tsc, with `skipLibCheck` off, over these files. One line each. */
export function tsc(files, { version = 7, packages = [], options = {} } = {}) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    target: 'es2022',
    module: 'preserve',
    types: [],
    ...options,
  }
  const config = JSON.stringify({ compilerOptions, files: Object.keys(files) })
  const cwd = scratch({ ...files, 'equal.ts': EQUAL, 'tsconfig.json': config }, packages)
  const run = spawnSync(process.execPath, [COMPILERS[version], '--pretty', 'false'], {
    cwd,
    encoding: 'utf8',
  })
  const errors = run.stdout.split('\n').filter((line) => /error TS\d+/.test(line))
  if (run.status !== 0 && errors.length === 0) throw new Error(`tsc failed: ${run.stdout}${run.stderr}`)
  return errors
}
