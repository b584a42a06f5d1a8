import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { scratch } from '../support/files.js'
import { readProject, runProject, wronglyAccepted, wronglySent } from './serializers-oracle.js'

const maybe = (text) => fc.constantFrom('', text)
const listed = (...parts) => parts.filter(Boolean).join(', ')

/** A column's class, the arguments that it needs, those that it may have, and the serializer's field for it. */
const COLUMNS = [
  [
    'CharField',
    'max_length=30',
    ['default="a"', 'choices=[("a", "A"), ("b", "B")]', 'validators=[MinLengthValidator(3)]'],
    'CharField',
  ],
  ['TextField', '', ['default="a"', 'max_length=40'], 'CharField'],
  ['SlugField', '', ['allow_unicode=False'], 'SlugField'],
  ['EmailField', '', [], 'EmailField'],
  ['IntegerField', '', ['default=1', 'choices=Rank', 'validators=[MaxValueValidator(900)]'], 'IntegerField'],
  ['PositiveSmallIntegerField', '', ['default=1'], 'IntegerField'],
  ['FloatField', '', ['validators=[MinValueValidator(1)]'], 'FloatField'],
  ['BooleanField', '', ['default=False'], 'BooleanField'],
  ['DecimalField', 'max_digits=5, decimal_places=2', ['default=1'], 'ReadOnlyField'],
  ['DateTimeField', '', ['auto_now=True'], 'DateTimeField'],
  ['DateField', '', ['auto_now_add=True'], 'DateField'],
  ['DurationField', '', [], 'DurationField'],
  ['UUIDField', '', ['default=uuid.uuid4'], 'UUIDField'],
]
const KEYS = [
  '',
  'models.UUIDField(primary_key=True, default=uuid.uuid4)',
  'models.SlugField(primary_key=True)',
]

const flags = fc.tuple(maybe('null=True'), maybe('blank=True'), fc.constantFrom('', '', '', 'editable=False'))
const column = fc.constantFrom(...COLUMNS).chain(([kind, needed, more, field]) =>
  fc.tuple(fc.constantFrom('', ...more), flags).map(([extra, set]) => ({
    text: `models.${kind}(${listed(needed, extra, ...set.filter((flag) => !(extra.includes('auto_') && flag.includes('null'))))})`,
    field,
  })),
)

const recipes = fc.record({
  key: fc.constantFrom(...KEYS),
  inner: fc.array(column, { minLength: 1, maxLength: 3 }),
  columns: fc.array(column, { minLength: 2, maxLength: 4 }),
  base: fc.constantFrom('abstract', 'table', 'none'),
  relation: fc.constantFrom('ForeignKey', 'OneToOneField', 'ManyToManyField'),
  byName: fc.boolean(),
  flags,
  fields: fc.constantFrom('all', 'listed', 'excluded'),
  option: fc.constantFrom(
    '',
    'depth = 1',
    'read_only_fields = ["c0", "link"]',
    'extra_kwargs = {"c0": {"required": False}, "c1": {"read_only": True}}',
  ),
  declared: fc.constantFrom('', 'nested', 'through', 'renamed', 'method'),
  override: fc.constantFrom(
    '',
    'def get_fields(self):\n        return {name: field for name, field in super().get_fields().items() if name != "c1"}',
    'def __init__(self, *args, **kwargs):\n        super().__init__(*args, **kwargs)\n        self.fields["c0"].read_only = True',
    'def to_representation(self, row):\n        data = super().to_representation(row)\n        data["moved"] = data.pop("c0")\n        return data',
  ),
})

function compose(recipe, n) {
  const { key, inner, columns, base, relation, declared } = recipe
  const body = (prefix, list) => list.map(({ text }, index) => `    ${prefix}${index} = ${text}\n`).join('')
  const isMany = relation === 'ManyToManyField'
  const link = listed(
    recipe.byName ? `"Target${n}"` : `Target${n}`,
    !isMany && 'models.CASCADE',
    ...recipe.flags.slice(isMany ? 1 : 0),
  )
  const parent = `class Base${n}(models.Model):\n${body('b', inner)}    class Meta:\n        abstract = ${base === 'abstract' ? 'True' : 'False'}\n`
  const models = `class Target${n}(models.Model):\n${key && `    key = ${key}\n`}${body('t', inner)}${base === 'none' ? '' : parent}
class Row${n}(${base === 'none' ? 'models.Model' : `Base${n}`}):\n${body('c', columns)}    link = models.${relation}(${link})\n`
  const extra = {
    nested: `Inner${n}(source="link", read_only=True, many=${isMany ? 'True' : 'False'})`,
    through: isMany ? '' : `serializers.${inner[0].field}(source="link.t0", read_only=True)`,
    renamed: `serializers.${columns[0].field}(source="c0", read_only=True)`,
    method: 'serializers.SerializerMethodField()\n    def get_extra(self, row):\n        return row.c1',
  }[declared]
  const fields = {
    all: 'fields = "__all__"',
    listed: `fields = [${listed('"c0", "c1", "link"', extra && '"extra"')}]`,
    excluded: 'exclude = ["link"]',
  }[recipe.fields]
  const meta = (model, ...lines) => ['class Meta:', `model = ${model}${n}`, ...lines].join('\n        ')
  const serializers = `class Inner${n}(serializers.ModelSerializer):\n    ${meta('Target', 'fields = "__all__"')}
class Outer${n}(serializers.ModelSerializer):\n    ${extra ? `extra = ${extra}` : ''}\n    ${meta('Row', fields, recipe.option)}\n    ${recipe.override}\n`
  return { models, serializers }
}

const PARTS = fc.sample(recipes, { seed: Number(process.env.SEED ?? 5), numRuns: 60 }).map(compose)
const joined = (name) => PARTS.map((part) => part[name]).join('\n')
const folder = scratch({
  'settings.py': `SECRET_KEY = "unused"\nINSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "made"]
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}`,
  'made/__init__.py': '',
  'made/models.py': `import uuid\nfrom django.core.validators import *\nfrom django.db import models
Rank = models.IntegerChoices("Rank", "LOW HIGH")\n${joined('models')}`,
  'made/serializers.py': `from rest_framework import serializers\nfrom .models import *\n${joined('serializers')}`,
})

const { model, diagnostics } = readProject(folder)
let real
beforeAll(() => {
  real = runProject(folder, ['made.serializers'])
})

const withSource = (faults) =>
  faults.map((fault) => [fault, ...Object.values(PARTS[/\d+/.exec(fault)[0]])].join('\n'))

test('all are read, without a warning', () => {
  expect(Object.keys(real)).toHaveLength(2 * PARTS.length)
  expect(diagnostics).toEqual([])
})

test('the schemas allow just what is sent', async () => {
  expect(withSource(await wronglySent(model, real))).toEqual([])
})

test('the schemas accept and refuse what the serializers do', async () => {
  expect(withSource(await wronglyAccepted(model, real))).toEqual([])
})
