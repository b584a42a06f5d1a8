/**
 * What the subclasses of a class define, since an object that is annotated with a class may be of any of them. It goes
 * by the names in `class` statements, so that nothing is run and an edit elsewhere redoes no inference.
 */

import { addTo } from '../../model/groups.js'
import type { Class } from '../interpret/classes.js'
import type { Module } from '../interpret/module.js'
import { type Program, programOf } from '../interpret/program.js'
import { lastName } from '../interpret/scopes.js'
import { type Batch, memo, memoByText } from '../query/memo.js'
import type { ClassStatement, Expression } from '../syntax/summary.js'

type Index = Map<string, ClassStatement[]>

function indexOf(modules: readonly Module[]): Index {
  const index: Index = new Map()
  for (const { summary } of modules) {
    for (const node of summary.body) {
      if (node.kind !== 'class') continue
      for (const base of node.bases.map(lastName)) if (base !== undefined) addTo(index, base, node)
    }
  }
  return index
}

const ofBatch = memo(({ items }: Batch<Module>) => indexOf(items))
const ofModule = memo((module: Module) => indexOf([module]))

/** Each member's name, with `:` after that of a field. */
function membersBelow(name: string, indexes: readonly Index[]): string {
  const [names, members] = [new Set([name]), new Set<string>()]
  for (const each of names) {
    for (const index of indexes) {
      for (const heir of index.get(each) ?? []) {
        names.add(heir.name)
        for (const node of heir.body) {
          const [target] = node.kind === 'assign' ? node.targets : []
          if (node.kind === 'function')
            members.add(
              node.decorators.some((one) => /field|serializ/.test(spelling(one)))
                ? `${node.name}:`
                : node.name,
            )
          else if (node.kind === 'field') members.add(`${node.name}:`)
          else if (target?.kind === 'name') members.add(`${target.id}:`)
        }
      }
    }
  }
  return [...members].sort().join(' ')
}

const spelling = (node: Expression): string => lastName(node.kind === 'call' ? node.callee : node) ?? ''

function createHeirs(program: Program) {
  const { queries } = program
  const answers = new Map<string, string>()
  function search(name: string): string {
    let found = ''
    queries.continueIn(queries.root, () => {
      found = membersBelow(name, program.batches.map(ofBatch))
    })
    return found
  }
  const below = memoByText(queries, (name) => {
    answers.set(name, search(name))
    return answers.get(name) ?? ''
  })
  return { below, search, answers }
}

/** Must follow each choice of files. Drops what was inferred from subclasses that have changed since. */
export function checkHeirs(program: Program): void {
  const { below, search, answers } = program.state(createHeirs)
  for (const [name, answer] of answers) {
    if (search(name) === answer) continue
    answers.delete(name)
    below.invalidate(name)
  }
}

const heirMembers = memo((cls: Class): readonly string[] => {
  const included = programOf(cls).state(createHeirs).below(cls.name)
  return `${included} ${membersBelow(cls.name, [ofModule(cls.scope.module)])}`.split(' ')
})

export const mayOverride = (cls: Class, name: string): boolean =>
  heirMembers(cls).some((each) => each === name || each === `${name}:`)

export const mayAddFields = (cls: Class): boolean => heirMembers(cls).some((each) => each.endsWith(':'))
