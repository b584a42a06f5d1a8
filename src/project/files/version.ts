import { createRequire } from 'node:module'

/** The version of a package as `from` would import it, or `undefined` when it is not installed. */
function versionOf(name: string, from: string): string | undefined {
  try {
    const manifest: { version?: string } = createRequire(from)(`${name}/package.json`)
    return manifest.version
  } catch {
    return undefined
  }
}

export const ownVersion = (): string => versionOf('vite-plugin-py-interfaces', import.meta.url) ?? 'unknown'

/** The Zod modules are written for Zod 4. */
export const hasZod = (root: string): boolean => Number.parseInt(versionOf('zod', `${root}/`) ?? '') >= 4

/** The SDK is tested with it from 0.14 on. */
export const hasOpenApiFetch = (root: string): boolean =>
  /^(?:0\.(?:1[4-9]|[2-9]\d)|[1-9]\d*)\./.test(versionOf('openapi-fetch', `${root}/`) ?? '')

/** Zod counts code points from 4.5 on. */
export const zodCountsUnits = (root: string): boolean =>
  /^4\.[0-4]\./.test(versionOf('zod', `${root}/`) ?? '')
