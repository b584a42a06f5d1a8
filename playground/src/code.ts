/** The two panes of code, with the lines that the last edit changed lit up. */

import { el, fill, toggle } from './dom'
import { SOURCES } from './sources'
import { state } from './state'

const TOKEN =
  /(?<comment>#.*|\/\*\*.*|""".*)|(?<text>"[^"]*"|'[^']*'|\b\d+\b)|(?<keyword>@[\w.]+|\b(?:from|import|class|def|return|raise|if|for|in|None|export|interface|extends|type|const|readonly|null|undefined)\b)|(?<type>\b(?:[A-Z]\w*[a-z]\w*|T|str|int|float|bool|list|string|number|boolean)\b)|\w+|./g

const colour = (line: string): (Node | string)[] =>
  [...line.matchAll(TOKEN)].map(({ 0: text, groups = {} }) => {
    const className = Object.keys(groups).find((name) => groups[name])
    return className ? el('span', { className }, text) : text
  })

/** Notes a pane's text, and tells whether it is news. */
function remember(pane: string, now: string): boolean {
  const known = state.texts.get(pane)
  if (known?.now !== now) state.texts.set(pane, { now, before: known?.now ?? now })
  return known !== undefined && known.now !== now
}

function listing(pane: string): HTMLElement {
  const { now = '', before = '' } = state.texts.get(pane) ?? {}
  const unmatched = before.split('\n')
  const lines = now
    .trimEnd()
    .split('\n')
    .map((line) => {
      const index = unmatched.indexOf(line)
      if (index >= 0) unmatched.splice(index, 1)
      return el('div', { className: index < 0 && line ? 'changed' : '' }, ...colour(line))
    })
  return el('pre', { tabIndex: 0 }, ...lines)
}

function open(file: string): void {
  state.file = file
  showCode()
}

export function showCode(): void {
  for (const { file, python, typescript } of SOURCES) {
    if (remember(file, python)) state.file = file
    remember(`${file}.d.ts`, typescript)
  }
  const tabs = SOURCES.map(({ file }) => toggle(file, file === state.file, () => open(file)))
  const caption = [el('b', {}, 'py-interfaces.d.ts'), el('span', {}, 'generated on save')]
  fill(
    'code',
    el('div', { id: 'python' }, el('nav', {}, ...tabs), listing(state.file)),
    el('div', { id: 'typescript' }, el('nav', {}, ...caption), listing(`${state.file}.d.ts`)),
  )
  for (const pre of document.querySelectorAll('pre')) {
    const first = pre.querySelector<HTMLElement>('.changed')
    if (first) pre.scrollTop = first.offsetTop - pre.clientHeight / 2
  }
}
