/** A line on the terminal for work that takes over a second. Reading blocks timers, so the work must call it. */

export interface Progress {
  show(text: string): void
  clear(): void
}

const PATIENCE_MS = 1000
const REDRAW_MS = 100
const ERASE_LINE = '\r\u001B[K'

export function startProgress(
  terminal: Pick<NodeJS.WriteStream, 'isTTY' | 'write'>,
  now = (): number => process.uptime() * 1000,
): Progress {
  let due = now() + PATIENCE_MS
  let shown = false
  return {
    show(text) {
      if (now() < due || !terminal.isTTY) return
      due = now() + REDRAW_MS
      shown = true
      terminal.write(ERASE_LINE + text)
    },
    clear() {
      if (shown) terminal.write(ERASE_LINE)
    },
  }
}
