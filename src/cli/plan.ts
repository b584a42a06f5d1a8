/** Works out from the arguments what the command is to do. */

import type { Options } from '../project/options/options.js'
import { relative } from '../project/files/paths.js'
import { presetOf, toList } from '../project/options/settings.js'
import { findEntry, realPath } from '../project/files/storage.js'
import {
  type Destination,
  destinationOf,
  pluginTasks,
  type Task,
  tasksFor,
} from '../project/options/tasks.js'
import { UsageError } from '../project/options/usage.js'
import type { Arguments } from './arguments.js'
import type { Configured } from './vite-config.js'

type Command = Arguments['command']

function standalone(command: Command, output: string | undefined, folder: string): Destination {
  const { target, view = 'output' } = command
  if (output !== undefined && output !== '-') {
    return destinationOf({ output, target, view }, folder, command.append ? 'append' : 'replace')
  }
  const flag = (['check', 'watch', 'append'] as const).find((name) => command[name])
  if (flag) throw new UsageError(`--${flag} needs a file to work on. Name one with -o.`)
  return { kind: 'text', target, view }
}

function fromInputs({ inputs, command, options: flags }: Arguments, root: string): Task[] {
  const preset = presetOf(flags)
  const lastIsOutput = preset.outputArgument && command.output === undefined && inputs.length > 1
  const include = [...(lastIsOutput ? inputs.slice(0, -1) : inputs), ...toList(flags.include)]
  const options = { ...flags, include }
  const output = lastIsOutput ? `${inputs.at(-1)}/` : command.output
  const ambient =
    flags.dts || flags.snapshot
      ? pluginTasks({ dts: false, ...options, outputs: [] }, root, []).flatMap((task) => task.destinations)
      : []
  // Other files were asked for, so nothing goes to standard output unasked.
  const onlyOthers =
    (ambient.length > 0 || flags.outputs) && output === undefined && command.target === undefined
  const own = onlyOthers ? [] : [standalone(command, output ?? preset.output, root)]
  return tasksFor(options, root, [...ambient, ...own])
}

/** Paths in flags count from the working directory, and those in the config from its root. */
function rebase(flags: Options, folder: string, root: string): Options {
  const move = (path: string): string => (path.startsWith('**') ? path : relative(root, `${folder}/${path}`))
  const full = (path: string): string => (findEntry(path) ? realPath(path) : move(path))
  return {
    ...flags,
    ...(flags.exclude && { exclude: toList(flags.exclude).map(String).map(full) }),
    ...(flags.pythonPath && { pythonPath: toList(flags.pythonPath).map((path) => realPath(path)) }),
    ...(typeof flags.dts === 'string' && { dts: realPath(flags.dts) }),
    ...(flags.snapshot && { snapshot: realPath(flags.snapshot) }),
    ...(flags.outputs && {
      outputs: flags.outputs.map((each) => ({ ...each, output: realPath(each.output) })),
    }),
  }
}

function fromConfig(
  { command, options: flags }: Arguments,
  { root, instances: configured }: Configured,
  folder: string,
): Task[] {
  const instances = configured.map((options) => ({ ...options, ...rebase(flags, folder, root) }))
  if ((command.output ?? command.target ?? command.view ?? command.append) === undefined) {
    return instances.flatMap((options) => pluginTasks(options, root, instances))
  }
  const [options, ...others] = instances
  if (!options || others.length > 0) {
    throw new UsageError(
      'The Vite config has several instances of the plugin. Name the inputs for this output.',
    )
  }
  return tasksFor({ ...options, outputs: [] }, root, [standalone(command, command.output, folder)])
}

export interface Work {
  readonly tasks: readonly Task[]
  /** The files that the options were read from. */
  readonly configFiles: readonly string[]
}

export async function planWork(args: Arguments): Promise<Work> {
  const { inputs, command, options } = args
  const hasInputs = inputs.length > 0 || options.include !== undefined
  if (command.check && command.watch) throw new UsageError('--check and --watch do not go together.')
  if (command.config && hasInputs)
    throw new UsageError('--config stands in for inputs, so give only one of them.')
  const folder = realPath('.')
  if (hasInputs) return { tasks: fromInputs(args, folder), configFiles: [] }
  const { readViteConfig } = await import('./vite-config.js')
  const configured = await readViteConfig(folder, command.config)
  return { tasks: fromConfig(args, configured, folder), configFiles: configured.files }
}
