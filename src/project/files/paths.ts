/** Paths as every layer holds them: absolute, with forward slashes. `platform` lets tests try Windows anywhere. */

import native, { type PlatformPath } from 'node:path'

/** Only on Windows does a backslash separate, and there tools disagree on the case of the drive letter. */
export function toSlashes(path: string, platform: PlatformPath = native): string {
  if (platform.sep === '/') return path
  return path.replaceAll('\\', '/').replace(/^[a-z]:/, (drive) => drive.toUpperCase())
}

export const absolute = (from: string, path: string, platform: PlatformPath = native): string =>
  toSlashes(platform.resolve(from, path), platform)

export const relative = (from: string, path: string, platform: PlatformPath = native): string =>
  toSlashes(platform.relative(from, path), platform) || '.'

/** `undefined` at the top of a drive. */
export function parentOf(path: string, platform: PlatformPath = native): string | undefined {
  const slash = path.lastIndexOf('/')
  // Only near the top do drives and shares need the platform's rules.
  if (platform.sep === '/' && slash > 1 && slash < path.length - 1) return path.slice(0, slash)
  const parent = platform.dirname(path)
  return parent === path ? undefined : parent
}

export const childOf = (folder: string, name: string): string =>
  folder.endsWith('/') ? folder + name : `${folder}/${name}`

/** The path of `path` from `folder`, if it is that folder (`''`) or lies below it. */
export function below(folder: string, path: string): string | undefined {
  if (path === folder) return ''
  const prefix = childOf(folder, '')
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined
}

/** The path itself, then each folder above it. */
export function lineage(path: string, platform: PlatformPath = native): string[] {
  const parent = parentOf(path, platform)
  return parent === undefined ? [path] : [path, ...lineage(parent, platform)]
}

export interface Pattern {
  /** A file or folder, which need not exist. */
  readonly base: string
  /** To be matched against paths from `base`. Empty when the pattern is a plain path. */
  readonly glob: string
}

/** Splits off the part that is a plain path. A name that exists, such as `app [v2]`, is never a glob. */
export function splitPattern(
  root: string,
  pattern: string,
  exists: (path: string) => boolean,
  platform: PlatformPath = native,
): Pattern {
  const top = platform.parse(pattern).root
  const segments = toSlashes(pattern.slice(top.length), platform).split('/').filter(Boolean)
  let base = absolute(root, top, platform)
  for (const [index, segment] of segments.entries()) {
    const next = absolute(base, segment, platform)
    if (/[*?[{]|[!+@]\(/.test(segment) && !exists(next)) {
      return { base, glob: segments.slice(index).join('/') }
    }
    base = next
  }
  return { base, glob: '' }
}
