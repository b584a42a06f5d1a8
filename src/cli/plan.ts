/** Works out from the arguments what the command is to do. */

import type { Options } from '../project/options/options.js'
import { relative } from '../project/files/paths.js'
import { hasSources, presetOf, toList } from '../project/options/settings.js'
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

const endsInOutput = ({ inputs, command, options }: Arguments): boolean =>
  !!presetOf(options).outputArgument && command.output === undefined && inputs.length > 1

function optionsOfInputs(args: Arguments): Options {
  const { inputs, options } = args
  return {
    ...options,
    include: [...(endsInOutput(args) ? inputs.slice(0, -1) : inputs), ...toList(options.include)],
  }
}

function fromInputs(args: Arguments, root: string): Task[] {
  const { inputs, command, options: flags } = args
  const preset = presetOf(flags)
  const options = optionsOfInputs(args)
  const output = endsInOutput(args) ? `${inputs.at(-1)}/` : command.output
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

function fromConfig(command: Command, instances: readonly Options[], root: string, folder: string): Task[] {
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

export interface Verification {
  readonly task: Task
  /** The file or URL of the document. */
  readonly source: string
}

/** Its task reads what the virtual modules would hold, and writes nothing. */
function verificationOf(source: string, instances: readonly Options[], root: string): Verification {
  const [options = {}, other] = instances.filter(hasSources)
  const [task] = tasksFor({ ...options, outputs: [] }, root, [{ kind: 'ambient', path: undefined }])
  if (!task || other)
    throw new UsageError('The Vite config has several backends. Name the inputs of the one to verify.')
  return { task, source }
}

export interface Work {
  readonly tasks: readonly Task[]
  readonly verified: Verification | undefined
  /** The files that the options were read from. */
  readonly configFiles: readonly string[]
}

function checkCombination(command: Command, hasInputs: boolean): void {
  const { check, verify, watch, config } = command
  if (watch && (check || verify))
    throw new UsageError(`--${check ? 'check' : 'verify'} and --watch do not go together.`)
  if (config && hasInputs) throw new UsageError('Give either --config or inputs, not both.')
  const writing = (['output', 'target', 'view', 'append'] as const).find((name) => command[name])
  if (verify && writing && !check)
    throw new UsageError(`--verify writes nothing, so --${writing} has no use. Leave it out, or add --check.`)
}

/** `undefined` when the flags alone say what to read. `--app` does so only where there is no config to add it to. */
async function configFor(
  { inputs, command, options }: Arguments,
  folder: string,
): Promise<Configured | undefined> {
  const hasInputs = inputs.length > 0 || options.include !== undefined
  checkCombination(command, hasInputs)
  if (hasInputs) return undefined
  const { hasConfig, readViteConfig } = await import('./vite-config.js')
  return options.app && !command.config && !hasConfig(folder)
    ? undefined
    : readViteConfig(folder, command.config)
}

export async function planWork(args: Arguments): Promise<Work> {
  const { verify, check } = args.command
  const folder = realPath('.')
  const config = await configFor(args, folder)
  const root = config?.root ?? folder
  const instances = config
    ? config.instances.map((options) => ({ ...options, ...rebase(args.options, folder, root) }))
    : [optionsOfInputs(args)]
  const tasks = (): Task[] =>
    config ? fromConfig(args.command, instances, root, folder) : fromInputs(args, root)
  return {
    tasks: verify && !check ? [] : tasks(),
    verified: verify ? verificationOf(verify, instances, root) : undefined,
    configFiles: config?.files ?? [],
  }
}
