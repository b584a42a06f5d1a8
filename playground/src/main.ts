import { showCode } from './code'
import { el, fill } from './dom'
import { showForm } from './form'
import { showPlants } from './plants'

showCode()
showForm()
void showPlants()

import.meta.hot?.accept()
import.meta.hot?.on('py-interfaces:update', ({ summary }: { summary: string }) =>
  fill('news', el('mark', {}, summary)),
)
