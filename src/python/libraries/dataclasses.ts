/** Dataclasses, the standard library's and Pydantic's. */

import { kindOf } from '../declare/kinds.js'
import { type ClassKind, type Library, each } from '../declare/library.js'
import { flagOf } from '../evaluate/evaluate.js'
import { type Call, argument } from '../resolve/calls.js'
import type { Class } from '../resolve/classes.js'
import { basesIn, fieldBody, rowsOf } from './class-calls.js'
import { hasNoConfig } from './pydantic/config.js'
import { modelSerializerShape } from './pydantic/hooks.js'
import { configurableMembers, pydanticRules } from './pydantic/records.js'
import { pydanticVersion } from './pydantic/version.js'
import { warnOfRenaming } from './renamers.js'
import { transparent } from './typing.js'

const DECORATORS = new Set([
  ...each('dataclasses', 'dataclass make_dataclass'),
  'pydantic.dataclass',
  'pydantic.v1.dataclass',
])

const decoratorOf = (cls: Class): Call | undefined =>
  cls.decorators.find(({ name }) => DECORATORS.has(name ?? ''))

function dialect(cls: Class): 1 | 2 | undefined {
  const name = decoratorOf(cls)?.name
  return name === 'pydantic.v1.dataclass'
    ? 1
    : name === 'pydantic.dataclass'
      ? pydanticVersion(cls)
      : undefined
}

const record = pydanticRules({
  dialect,
  // What a class without the decorator annotates is no field, in it or in its subclasses.
  members: (owner) => (decoratorOf(owner) ? configurableMembers(owner) : []),
  inheritsDefault: (shadowed) => shadowed.value?.node.kind !== 'call',
  adjust(field, member, { qualifiers, settings }, { view }) {
    if (qualifiers.has('KW_ONLY')) return undefined
    if (
      view === 'output'
        ? qualifiers.has('InitVar') || flagOf(settings.get('init_var'))
        : flagOf(settings.get('init')) === false
    ) {
      return undefined
    }
    warnOfRenaming(member, settings.get('metadata'))
    return flagOf(decoratorOf(member.owner)?.keywords.get('frozen')) ? { ...field, readonly: true } : field
  },
})

const DATACLASS: ClassKind = {
  role: 'data',
  record,
  shape: modelSerializerShape,
  adopts: (cls) => dialect(cls) === undefined && hasNoConfig(cls),
}

export const dataclasses: Library = {
  packages: ['dataclasses'],
  names: each('dataclasses', 'dataclass field MISSING'),
  forms: { 'dataclasses.InitVar': transparent, 'dataclasses.KW_ONLY': transparent },
  classCalls: {
    'dataclasses.make_dataclass': (call) => ({
      ...fieldBody(call, basesIn(call.keywords.get('bases')), rowsOf(argument(call, 1, 'fields'))),
      decorators: [call],
    }),
  },
  kind: (cls) =>
    decoratorOf(cls) || cls.parents.some((parent) => kindOf(parent) === DATACLASS) ? DATACLASS : undefined,
}
