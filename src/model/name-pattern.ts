/** Names with `*` and `?`, as options give them. */

/** A pattern with a dot is matched against the end of `module.path`, and any other against `path`. */
export function namePattern(pattern: string): (module: string, path: string) => boolean {
  const source = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
  const expression = new RegExp(`(^|\\.)${source}$`)
  return (module, path) => expression.test(pattern.includes('.') ? `${module}.${path}` : path)
}
