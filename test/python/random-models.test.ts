import fc from 'fast-check'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadAjv } from '../emit/load.js'
import { write } from '../emit/models.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { propertyShapes } from './schema-shape.js'

const PRELUDE = `
import dataclasses, datetime, decimal, enum, typing as t, uuid
from pydantic import AliasGenerator, BaseModel, ConfigDict, Field, PlainSerializer, RootModel, computed_field, field_serializer
from typing_extensions import TypedDict
from pydantic.alias_generators import to_camel, to_pascal, to_snake

T = t.TypeVar("T")
class Hue(str, enum.Enum):
    RED = "r"
    BLUE = "b"
class Leaf(BaseModel):
    leaf_size: int
class Ints(RootModel[list[int]]): ...
class Bud(BaseModel):
    kind: t.Literal["bud"]
class Thorn(BaseModel):
    kind: t.Literal["thorn"]
    sharp: bool = True
class Box(BaseModel, t.Generic[T]):
    held: T
class TimedBox(BaseModel, t.Generic[T], ser_json_temporal="seconds"):
    held: T
Growth = t.Annotated[t.Union[Bud, Thorn], Field(discriminator="kind")]
Maybe = t.Optional[T]
Stamp = t.Annotated[datetime.date, PlainSerializer(lambda day: day.year, return_type=int)]
`

/** Made anew for each field, since Pydantic gives such a class one schema in a model, under whichever config it meets first. */
const ADOPTED = `
@dataclasses.dataclass
class Twig:
    age: datetime.timedelta = datetime.timedelta(0)
class Bark(TypedDict, total=False):
    peeled_at: datetime.datetime`
const numbered = (text, suffix) => text.replace(/Twig|Bark/g, `$&_${suffix}`)

/** Each is an annotation and a value that it accepts. */
const LEAVES = [
  ['int', 1],
  ['float', 1.5],
  ['str', 'a'],
  ['bool', true],
  ['bytes', 'b'],
  ['complex', '1+2j'],
  ['decimal.Decimal', '1.5'],
  ['uuid.UUID', '12345678-1234-5678-1234-567812345678'],
  ['datetime.datetime', '2031-02-03T04:05:06'],
  ['datetime.timedelta', 'PT1S'],
  ['t.Literal["x", 2, None]', 2],
  ['t.Literal[Hue.RED]', 'r'],
  ['t.Any', { a: 1 }],
  ['Hue', 'b'],
  ['Leaf', { leaf_size: 1 }],
  ['Ints', [1]],
  ['Twig', {}],
  ['Bark', {}],
  ['Growth', { kind: 'thorn' }],
  ['t.Annotated[int, Field(gt=0)]', 1],
  ['Stamp', '2031-02-03'],
]

const WRAPPERS = [
  ([type, value]) => [`list[${type}]`, [value]],
  ([type, value]) => [`t.Sequence[${type}]`, [value]],
  ([type, value]) => [`tuple[${type}, ...]`, [value]],
  ([type, value]) => [`t.Tuple[int, ${type}]`, [1, value]],
  ([type, value]) => [`dict[str, ${type}]`, { k: value }],
  ([type, value]) => [`t.Mapping[int, ${type}]`, { 1: value }],
  ([type, value]) => [`t.Optional[${type}]`, value],
  ([type, value]) => [`Box[${type}]`, { held: value }],
  ([type, value]) => [`TimedBox[${type}]`, { held: value }],
  ([type]) => [`Maybe[${type}]`, null],
  ([type]) => [`t.Union[${type}, Leaf]`, { leaf_size: 2 }],
  ([type, value]) => [`t.Annotated[${type}, "note"]`, value],
]

const annotation = fc
  .tuple(fc.constantFrom(...LEAVES), fc.array(fc.constantFrom(...WRAPPERS), { maxLength: 3 }))
  .map(([leaf, wrappers]) => wrappers.reduce((inner, wrap) => wrap(inner), leaf))

const SETTINGS = [
  'alias="A_$"',
  'validation_alias="in_$"',
  'serialization_alias="out_$"',
  'alias_priority=1',
  'default_factory=list',
  'exclude=True',
  'frozen=True',
]
const settings = fc.subarray(SETTINGS, { maxLength: 2 })
const NAMES = ['one', 'two_words', 'third_2nd_x', 'camelCase', 'from_', 'a1b_c']
const field = fc.record({
  name: fc.constantFrom(...NAMES),
  annotation,
  inside: settings,
  assigned: settings,
  quoted: fc.boolean(),
})

const CONFIGS = [
  'alias_generator=to_camel',
  'alias_generator=to_pascal',
  'alias_generator=to_snake',
  'alias_generator=None',
  'alias_generator=AliasGenerator(serialization_alias=str.upper)',
  'alias_generator=lambda name: name[:1].upper() + name[1:] + "X"',
  'ser_json_temporal="seconds"',
  'ser_json_timedelta="float"',
  'extra="allow"',
  'populate_by_name=True',
]

const MIXINS = [
  '(BaseModel, alias_generator=str.upper):\n    from_model: int = 0',
  ':\n    from_class: datetime.timedelta = datetime.timedelta(0)',
]

const description = fc.record({
  fields: fc.uniqueArray(field, { minLength: 1, maxLength: 4, selector: ({ name }) => name }),
  config: fc.option(fc.constantFrom(...CONFIGS)),
  spelling: fc.nat(3),
  inherits: fc.boolean(),
  mixin: fc.constantFrom('', '', ...MIXINS),
  serializes: fc.boolean(),
  computed: fc.option(fc.constantFrom(...LEAVES.slice(0, 4))),
})

function fieldLine({ name, annotation: [type], inside, assigned, quoted }) {
  const call = (list) => `Field(${list.join(', ').replaceAll('$', name)})`
  const full = inside.length > 0 ? `t.Annotated[${type}, ${call(inside)}]` : type
  return `    ${name}: ${quoted ? `'${full}'` : full}${assigned.length > 0 ? ` = ${call(assigned)}` : ''}`
}

function classText({ fields, config, spelling, inherits, mixin, serializes, computed }, index) {
  const parent = inherits && index > 0 ? `M${index - 1}` : 'BaseModel'
  // A mixin of its own each time, so that Python can always order the bases.
  const base = mixin ? `_Mixin${index}, ${parent}` : parent
  const [key, value] = config?.split(/=(.*)/) ?? []
  const spellings = [
    `model_config = ConfigDict(${config})`,
    `model_config = {"${key}": ${value}}`,
    `class Config:\n        ${config}`,
  ]
  return [
    ...fields.map(({ name, annotation: [type] }) =>
      /Twig|Bark/.test(type) ? numbered(ADOPTED, name + index) : '',
    ),
    mixin && `class _Mixin${index}${mixin}`,
    `class M${index}(${base}${config && spelling === 3 ? `, ${config}` : ''}):`,
    config && spelling < 3 ? `    ${spellings[spelling]}` : '',
    ...fields.map((each) => numbered(fieldLine(each), each.name + index)),
    serializes && !inherits
      ? `    @field_serializer("${fields[0].name}")\n    def _shown(self, value) -> list[bool]: return []`
      : '',
    computed
      ? `    @computed_field\n    def worked_out(self) -> ${computed[0]}: return ${computed[0]}()`
      : '',
  ].join('\n')
}

test('models composed at random agree with Pydantic in both views', async () => {
  const described = fc.sample(description, { numRuns: 200, seed: Number(process.env.SEED ?? 20) })
  const classes = described.map(classText)
  const source = `${PRELUDE}\n${classes.join('\n\n')}\n`
  const examples = {}
  for (const [index, { fields, inherits }] of described.entries()) {
    const own = Object.fromEntries(fields.map(({ name, annotation: [, value] }) => [name, value]))
    examples[`M${index}`] = { ...(inherits && examples[`M${index - 1}`]), ...own }
  }
  const real = JSON.parse(
    runPython([join(ROOT, 'test/python/random-models.py')], { input: JSON.stringify({ source, examples }) }),
  )
  const { model, diagnostics } = readPython(source)
  expect(diagnostics).toEqual([])

  for (const view of ['output', 'input']) {
    const { $defs } = JSON.parse(await write('jsonschema', model, { view }))
    const passes = await loadAjv(model, { view })
    for (const [index, text] of classes.entries()) {
      const name = `M${index}`
      const [ours, theirs] = [$defs[name], real[name][view]]
      const context = `${view} of\n${described[index].inherits ? classes[index - 1] : ''}\n${text}`
      expect(propertyShapes(ours, $defs), context).toEqual(propertyShapes(theirs, theirs.$defs))
      const required = view === 'input' ? (theirs.required ?? []) : Object.keys(real[name].sent)
      expect(new Set(ours.required), context).toEqual(new Set(required))
      expect(passes(name, real[name][view === 'input' ? 'given' : 'sent']), context).toBe(true)
    }
  }
})
