/** Finds a project's settings module: the one that `app` names, or else the one that `manage.py` does. Nothing of it is run. */

import type { Module } from '../../interpret/module.js'
import { findModule } from '../../interpret/imports.js'
import { type Program, quietly } from '../../interpret/program.js'
import { Term } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import type { Place } from '../../interpret/values.js'
import { folderOf } from '../../modules/finder.js'
import { memo, memoByText } from '../../query/memo.js'
import { mayMention, parseBody, walk } from '../../syntax/index.js'
import type { Expression } from '../../syntax/summary.js'

export interface Project {
  readonly settings: Module
  /** The entry of `app` that names it as the application to serve. */
  readonly entry: string | undefined
  /** Whether it serves routes, and does not just lend its models to an application of another framework. */
  readonly serves: boolean
  /** The script that names it. */
  readonly script: Module | undefined
}

const SETTINGS_NAMES = ['ROOT_URLCONF', 'INSTALLED_APPS']
const SETTINGS_LOADERS = /^(split_settings\.tools\.include|configurations\.Configuration)$/

function holdsSettings(first: Module): boolean {
  const modules = new Set([first])
  for (const module of modules) {
    if (SETTINGS_NAMES.some((name) => module.definitions.has(name))) return true
    let found = false
    walk(module.summary.body, (node) => {
      if (node.kind !== 'from') return node.kind === 'if' || node.kind === 'try'
      found ||=
        node.level === 0 && node.names.some(({ name }) => SETTINGS_LOADERS.test(`${node.module}.${name}`))
      const source = node.names[0]?.name === '*' ? findModule(module, node.module, node.level) : undefined
      const other = source?.kind === 'module' && source.file ? module.program.load(source.file) : undefined
      if (other) modules.add(other)
      return false
    })
    if (found) return true
  }
  return false
}

/** What a script such as `manage.py` gives to an environment variable, unless that is set already. */
export function environmentSetBy(script: Module, variable: string): string | undefined {
  const { summary } = script
  const word = new RegExp(variable)
  if (!mayMention(summary, word)) return undefined
  const isName = (node: Expression | undefined): boolean => node?.kind === 'string' && node.value === variable
  const locals = new Map<string, Expression>()
  const found: Expression[] = []
  const scan = (part: object | undefined): void =>
    walk(part, (node) => {
      if (node.kind === 'function' && mayMention(summary, word, node)) scan(parseBody(summary, node))
      else if (node.kind === 'call' && isName(node.args[0]) && node.args[1]) found.push(node.args[1])
      else if (node.kind === 'assign' && node.value) {
        const [target] = node.targets
        if (target?.kind === 'name') locals.set(target.id, node.value)
        else if (target?.kind === 'subscript' && isName(target.args[0])) found.push(node.value)
      }
    })
  scan(summary.body)
  // A special case, such as a run of the tests, mostly stands above the usual one.
  return found
    .map((node) => (node.kind === 'name' && locals.get(node.id)) || node)
    .map((node) => quietly(script, () => byDefault(new Term(node, script.scope))))
    .findLast((value) => typeof value === 'string')
}

const settingsNamedBy = memo((script: Module): Module | undefined => {
  const { finder, load } = script.program
  const dotted = environmentSetBy(script, 'DJANGO_SETTINGS_MODULE')
  if (dotted === undefined) return undefined
  const file = (finder.moduleAt(folderOf(script.file), dotted) ?? finder.findModule(script.file, dotted))
    ?.file
  return file === undefined ? undefined : load(file)
})

const SERVER = /\bget_[aw]sgi_application\b/

function projectAt(entry: string, program: Program): Project[] {
  const module = program.entryModule(entry)
  if (!module) return []
  if (!entry.includes(':') && holdsSettings(module))
    return [{ settings: module, entry, serves: true, script: undefined }]
  const settings = settingsNamedBy(module)
  const serves = mayMention(module.summary, SERVER)
  return settings ? [{ settings, entry: serves ? entry : undefined, serves, script: module }] : []
}

function scriptsOf({ finder, options }: Program, files: readonly string[]): string[][] {
  const named = (pattern: RegExp): string[] =>
    files.filter((file) => pattern.test(file)).toSorted((a, b) => a.length - b.length)
  const near = [files[0], files.at(-1)].flatMap((file) => (file ? finder.projectFolders(folderOf(file)) : []))
  const beside = (folders: readonly string[]): string[] =>
    folders
      .map((folder) => `${folder}/manage.py`)
      .filter((file) => finder.kindOf(file) === 'file')
      .slice(0, 1)
  return [named(/\/manage\.py$/), beside(near), named(/\/[aw]sgi\.py$/), beside([options.root])]
}

function findProjects(program: Program): readonly Project[] {
  const { app } = program.options
  const entered = app?.flatMap((entry) => projectAt(entry, program)) ?? []
  if (entered.length > 0) return entered
  for (const scripts of scriptsOf(program, program.chosenFiles())) {
    const found = new Map<Module, Project>()
    for (const script of scripts.flatMap((file) => program.load(file) ?? [])) {
      const settings = settingsNamedBy(script)
      if (settings && !found.has(settings))
        found.set(settings, { settings, entry: undefined, serves: !app, script })
    }
    if (found.size > 0) return [...found.values()]
  }
  const [only, other] = program
    .chosenFiles()
    .flatMap((file) => (/settings[^/]*(\/[^/]*)?\.py$/.test(file) ? (program.load(file) ?? []) : []))
    .filter(holdsSettings)
  return only && !other ? [{ settings: only, entry: undefined, serves: !app, script: undefined }] : []
}

const projectsIn = (program: Program): ((key: string) => readonly Project[]) =>
  memoByText(
    program.queries,
    () => findProjects(program),
    () => [],
  )

export const projectsOf = (program: Program): readonly Project[] => program.state(projectsIn)('')

const sharedLength = (a: string, b: string): number => {
  const others = b.split('/')
  const differs = a.split('/').findIndex((part, index) => part !== others[index])
  return differs < 0 ? Infinity : differs
}

/** Of several projects, the one whose settings lie nearest to the code that asks. */
export function projectNear({ scope: { module } }: Pick<Place, 'scope'>): Project | undefined {
  const nearness = ({ settings }: Project): number => sharedLength(settings.file, module.file)
  return projectsOf(module.program).reduce<Project | undefined>(
    (best, each) => (best && nearness(best) >= nearness(each) ? best : each),
    undefined,
  )
}
