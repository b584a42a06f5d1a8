/** A place in a source file. Lines and columns count from 1. */
export interface Position {
  /** Absolute, with forward slashes. */
  readonly file: string
  readonly line: number
  readonly column: number
}

/** Stable: users filter on these, and docs/diagnostics.md explains each. */
export type DiagnosticCode =
  // Files
  | 'no-input'
  | 'unreadable'
  | 'bad-output'
  | 'bad-snapshot'
  | 'from-snapshot'
  | 'missing-package'
  | 'internal-error'
  | 'unused-option'
  | 'empty-result'
  | 'bad-app'
  | 'no-app'
  | 'unread-library'
  // Any source file
  | 'syntax-error'
  | 'bad-encoding'
  | 'limit-exceeded'
  // Python
  | 'unresolved-name'
  | 'unresolved-base'
  | 'unsupported-type'
  | 'runtime-fields'
  | 'dynamic-value'
  | 'dynamic-alias'
  | 'untyped-serializer'
  | 'mismatched-default'
  | 'cycle'
  | 'dynamic-prefix'
  | 'dynamic-route'
  | 'unresolved-dependency'
  | 'changed-response'
  | 'lenient-enum'
  | 'marked-selection'
  | 'bad-callback'
  // Typelang and TypeScript
  | 'duplicate-name'
  | 'type-arguments'
  | 'bad-attribute'
  | 'not-data'
  | 'missing-peer'
  // Validators
  | 'unsupported-pattern'
  // Names
  | 'name-collision'
  | 'bad-rename'

export interface Diagnostic {
  /** An error stops all output; `strict` makes warnings do so too; `info` is only logged. */
  readonly severity: 'error' | 'warning' | 'info'
  readonly code: DiagnosticCode
  /** What is wrong, then the remedy, in full sentences. */
  readonly message: string
  /** The whole of a list of which the message gives only the start. */
  readonly details?: readonly string[] | undefined
  readonly position?: Position | undefined
  /** Set when only one view is concerned, so that output of the other need not mention it. */
  readonly view?: 'output' | 'input' | undefined
}

export const MAX_FILE_BYTES = 16 * 1024 * 1024
export const MAX_NESTING = 200

/** Of one type as it is written out. */
export const MAX_PARTS = 50_000

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
