/** Every output of the command and the API. A writer is loaded only when it is asked for. */

import type { Writer } from './options.js'

export interface Target {
  readonly name: string
  readonly aliases: readonly string[]
  /** With its dot. */
  readonly extension: string
  load(): Promise<Writer>
}

export const TARGETS = [
  {
    name: 'ts',
    aliases: ['typescript'],
    extension: '.ts',
    load: async () => (await import('./typescript/standalone.js')).writeTypeScript,
  },
  {
    name: 'routes',
    aliases: [],
    extension: '.ts',
    load: async () => (await import('./typescript/standalone-routes.js')).writeRoutes,
  },
  {
    name: 'sdk',
    aliases: [],
    extension: '.ts',
    load: async () => (await import('./sdk/module.js')).writeSdk,
  },
  {
    name: 'zod',
    aliases: [],
    extension: '.ts',
    load: async () => (await import('./zod/module.js')).writeZod,
  },
  {
    name: 'jsonschema',
    aliases: ['json-schema'],
    extension: '.json',
    load: async () => (await import('./json-schema/document.js')).writeJsonSchema,
  },
  {
    name: 'openapi',
    aliases: [],
    extension: '.json',
    load: async () => (await import('./openapi/document.js')).writeOpenApi,
  },
  {
    name: 'ir',
    aliases: [],
    extension: '.json',
    load: async () => (await import('./ir.js')).writeIr,
  },
  {
    name: 'py-typeddict',
    aliases: ['python-typeddict'],
    extension: '.py',
    load: async () => (await import('./python/writer.js')).writeTypedDicts,
  },
  {
    name: 'py-dataclass',
    aliases: ['python-dataclass'],
    extension: '.py',
    load: async () => (await import('./python/writer.js')).writeDataclasses,
  },
  {
    name: 'py-pydantic',
    aliases: ['python-pydantic'],
    extension: '.py',
    load: async () => (await import('./python/writer.js')).writePydantic,
  },
] as const satisfies readonly Target[]

export type TargetName = (typeof TARGETS)[number]['name']

export function findTarget(name: string): (Target & { readonly name: TargetName }) | undefined {
  return TARGETS.find((target: Target) => target.name === name || target.aliases.includes(name))
}
