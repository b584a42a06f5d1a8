/** Paths of installed Python packages. Where their environment lies must not show in any output. */

const PACKAGES_FOLDER = /^.*\/(?:(?:site|dist)-packages|__pypackages__\/[^/]+\/lib)\//

/** The path of a file from its site-packages folder, or `undefined` when it lies in none. */
export function installedPath(file: string): string | undefined {
  const folder = file.includes('packages') ? PACKAGES_FOLDER.exec(file)?.[0] : undefined
  return folder && file.slice(folder.length)
}
