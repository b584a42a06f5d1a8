/** Dataclasses, the standard library's and Pydantic's. */

import { kindOf } from '../declare/kinds.js'
import type { ClassKind, Library } from '../declare/library.js'
import { flagOf } from '../declare/values.js'
import { Class, findMember, mro } from '../interpret/classes.js'
import { dictOf, objectOf, tupleOf } from '../interpret/heap.js'
import { type Behaviour, each } from '../interpret/natives.js'
import { Term, force } from '../interpret/terms.js'
import { derived, doubtOf, unknown } from '../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Native,
  type Site,
  type Slot,
  argument,
  is,
  known,
} from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { basesIn, classOfRows, decoratedBy, rowsOf } from './class-calls.js'
import { dataclassRequests } from './dataclass-requests.js'
import { DATACLASSES_JSON } from './dataclasses-json.js'
import { type Dumper, withDumpers } from './dumpers.js'
import {
  type InitField,
  alongDescent,
  copyOf,
  initialiser,
  isClassVariable,
  parametersFrom,
  specIn,
} from './initialisers.js'
import { MASHUMARO } from './mashumaro.js'
import { hasNoConfig } from './pydantic/config.js'
import { hookedShape } from './pydantic/custom-types.js'
import { fieldInfo } from './pydantic/field-info.js'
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

const decoratorOf = (cls: Class): Instance | undefined =>
  cls.decorators.find(({ name }) => DECORATORS.has(name ?? ''))

function dialect(cls: Class): 1 | 2 | undefined {
  const name = decoratorOf(cls)?.name
  return name === 'pydantic.v1.dataclass'
    ? 1
    : name === 'pydantic.dataclass'
      ? pydanticVersion(cls)
      : undefined
}

const dumperOf = (cls: Class): Dumper | undefined =>
  cls.bases.length > 0 || cls.decorators.length > 1
    ? [DATACLASSES_JSON, MASHUMARO].find((each) => each.dumps(cls))
    : undefined

const usual = pydanticRules({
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
    if (!dumperOf(member.owner)) warnOfRenaming(member, settings.get('metadata'))
    return flagOf(decoratorOf(member.owner)?.keywords.get('frozen')) ? { ...field, readonly: true } : field
  },
})

const record = withDumpers(usual, dumperOf)

const DATACLASS: ClassKind = {
  role: 'data',
  record,
  shape: (cls, context) => modelSerializerShape(cls, context) ?? hookedShape(cls, context),
  adopts: (cls) => dialect(cls) === undefined && hasNoConfig(cls) && !dumperOf(cls),
}

const isFieldSpec = (value: Term | undefined): boolean =>
  /^(dataclasses\.field|pydantic\.Field)$/.test(specIn(value)?.name ?? '')

const fieldsOfDataclass = memo((cls: Class): InitField[] =>
  alongDescent(cls, record.members)
    .filter((member) => !member.method && !isClassVariable(member))
    .map((member) => {
      const value = member.value ?? findMember(cls, member.name)?.value
      if (!isFieldSpec(value))
        return { member, key: member.name, default: value, factory: undefined, init: true }
      const { given, settings } = fieldInfo(undefined, value)
      // A default that is a framework's marker, as in `field(default=Query(1))`, stays one.
      const written =
        specIn(value)?.name === 'dataclasses.field' ? specIn(value)?.keywords.get('default') : undefined
      return {
        member,
        key: member.name,
        default: written ?? given,
        factory: settings.get('default_factory'),
        init: flagOf(settings.get('init')) !== false,
      }
    }),
)

const fieldObjects = (cls: Class, at: Site): Instance[] =>
  fieldsOfDataclass(cls).map(({ member, default: given, factory, init }) =>
    objectOf('dataclasses.field', at, {
      name: member.name,
      type: member.annotation,
      default: given ?? MISSING,
      default_factory: factory ?? MISSING,
      init,
      metadata: specIn(member.value)?.keywords.get('metadata') ?? dictOf(at),
    }),
  )

const MISSING = known('dataclasses.MISSING')
const writesInit = (cls: Class): boolean =>
  !findMember(cls, '__init__') ||
  (!cls.members.has('__init__') &&
    !!decoratorOf(cls) &&
    flagOf(decoratorOf(cls)?.keywords.get('init')) !== false)

const BEHAVIOUR: Behaviour = {
  hides: (cls, name) => isFieldSpec(cls.members.get(name)?.value),
  attribute: (self, name) =>
    name === '__init__' && self.cls.kind === 'class'
      ? initialiser(self, fieldsOfDataclass(self.cls), '__post_init__')
      : undefined,
  classAttribute: (cls, name, at) =>
    name === '__dataclass_fields__'
      ? dictOf(
          at,
          fieldObjects(cls, at).map((field) => [force(field.keywords.get('name') ?? null), field]),
        )
      : undefined,
  signature: (cls) => (writesInit(cls) ? parametersFrom(fieldsOfDataclass(cls)) : undefined),
}

function dataclassOf(slot: Slot | undefined): Class | undefined {
  const value = force(slot)
  const cls = is(value, 'instance') ? value.cls : value
  return is(cls, 'class') && mro(cls).some(decoratorOf) ? cls : undefined
}

/** Runs `use` on an object of a dataclass. Of anything else the result is unknown. */
const onObject =
  (use: (self: Instance, site: Call) => Slot): Native['call'] =>
  (site) => {
    const self = force(site.args[0])
    return is(self, 'instance') ? use(self, site) : derived(doubtOf(self, site) ?? unknown(site))
  }

export const dataclasses: Library = {
  packages: ['dataclasses'],
  names: each('dataclasses', 'field MISSING _HAS_DEFAULT_FACTORY'),
  forms: { 'dataclasses.InitVar': transparent, 'dataclasses.KW_ONLY': transparent },
  decorators: [...DECORATORS].filter((name) => name.endsWith('.dataclass')),
  behaviours: Object.fromEntries([...DECORATORS].map((name) => [name, BEHAVIOUR])),
  functions: {
    'dataclasses.make_dataclass': (call) =>
      decoratedBy(
        'dataclasses.make_dataclass',
        call,
        classOfRows(call, basesIn(call.keywords.get('bases')), rowsOf(argument(call, 1, 'fields'))),
      ),
    'dataclasses.is_dataclass': (site) =>
      is(force(site.args[0]), 'unknown') ? unknown(site) : dataclassOf(site.args[0]) !== undefined,
    'dataclasses.fields'(site) {
      const cls = dataclassOf(site.args[0])
      return cls ? tupleOf(fieldObjects(cls, site), site) : unknown(site)
    },
    'dataclasses.replace': onObject((self, site) => copyOf(self, site.keywords)),
    'dataclasses.asdict': onObject((self, site) => dictOf(site, self.keywords)),
  },
  requests: dataclassRequests(dataclassOf, fieldsOfDataclass),
  kind: (cls) =>
    decoratorOf(cls) || cls.parents.some((parent) => kindOf(parent) === DATACLASS) ? DATACLASS : undefined,
}
