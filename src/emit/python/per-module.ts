/** One Python module for each source file, with the imports between them. */

import { posix } from 'node:path'
import type { Declaration, Model } from '../../model/declarations.js'
import { dependencyGroups } from '../../model/graph.js'
import type { WriterOptions } from '../options.js'
import type { Flavour } from './helpers.js'
import { freeName, identifier } from './names.js'
import { type Plan, planPython, writeModule } from './writer.js'

/** A name that Python can import for each file. Namesakes take that of their folder too. */
function moduleNames(declarations: Iterable<Declaration>): Map<string, string> {
  const wanted = new Map([...declarations].map(({ position, module }) => [position.file, identifier(module)]))
  const uses = new Map<string, number>()
  for (const name of wanted.values()) uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1)
  const taken = new Set<string>()
  return new Map(
    [...wanted].map(([file, own]) => {
      const full =
        uses.get(own.toLowerCase()) === 1 ? own : identifier(`${posix.basename(posix.dirname(file))}_${own}`)
      const name = freeName(full, (each) => taken.has(each.toLowerCase()))
      taken.add(name.toLowerCase())
      return [file, name]
    }),
  )
}

/**
 * For each file, the one whose module defines its types. Python cannot import from a module that is
 * still waiting for an import, so files that need one another are defined in the first of them.
 */
function definingFiles({ lowered, references }: Plan): Map<string, string> {
  const needs = new Map<string, Set<string>>()
  for (const { id, position } of lowered.values()) {
    const files = needs.get(position.file) ?? new Set()
    for (const other of references.get(id) ?? [])
      files.add(lowered.get(other)?.position.file ?? position.file)
    needs.set(position.file, files)
  }
  const order = new Map([...needs.keys()].map((file, index) => [file, index]))
  return new Map(
    dependencyGroups(needs.keys(), (file) => [...(needs.get(file) ?? [])]).flatMap((group) => {
      const [first = ''] = group.toSorted((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0))
      return group.map((file) => [file, first])
    }),
  )
}

/** File names and their text. */
export function writePythonModules(
  flavour: Flavour,
  model: Model,
  options: WriterOptions,
): Map<string, string> {
  const plan = planPython(flavour, model, options)
  const names = moduleNames(plan.lowered.values())
  const defining = definingFiles(plan)
  const fileOf = (id: string): string => plan.lowered.get(id)?.position.file ?? ''
  const home = (id: string): string => `.${names.get(defining.get(fileOf(id)) ?? '')}`
  const ids = [...plan.lowered.keys()]
  // A module is written after those that it imports, whose classes it may extend.
  return new Map(
    [...defining.keys()].map((file) => {
      const name = `.${names.get(file)}`
      const offered = ids
        .filter((id) => fileOf(id) === file)
        .flatMap((id) => model.declarations.get(id) ?? [])
      const text = writeModule(plan, { homeOf: (id) => (home(id) === name ? undefined : home(id)), offered })
      return [`${name.slice(1)}.py`, text]
    }),
  )
}
