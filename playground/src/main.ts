import { configure } from 'virtual:py-interfaces/sdk'
import { showCode } from './code'
import { el, fill } from './dom'
import { showForm } from './form'
import { showPlants } from './plants'
import { standIn } from './stand-in'

if (!import.meta.env.HAS_BACKEND) configure({ fetch: standIn })

showCode()
showForm()
void showPlants()

import.meta.hot?.accept()
import.meta.hot?.on('py-interfaces:update', ({ summary }: { summary: string }) =>
  fill('news', el('mark', {}, summary)),
)
