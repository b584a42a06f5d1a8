/** What `import.meta.hot.on('py-interfaces:update', …)` receives. */
export interface Update {
  /** Tells several backends apart. */
  readonly moduleId: string
  /** The exported names that were added, removed or altered. */
  readonly names: readonly string[]
  /** The line that the terminal shows, such as `User: +email -nick`. */
  readonly summary: string
}
