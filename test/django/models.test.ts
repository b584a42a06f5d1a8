import { expect, test } from 'vitest'
import { readApp } from './serializers-support.js'

const SHOWN = 'class Shown(serializers.ModelSerializer): Meta = whole(Row)'

test('a model is not exported, but its choices are', () => {
  const { types } = readApp(`
    class Row(models.Model):
      class Size(models.TextChoices):
        BIG = "big"
      size = models.CharField(choices=Size)`)
  expect(Object.keys(types)).toEqual(['RowSize'])
})

test('PostgreSQL’s fields', () => {
  const { types, messages } = readApp(`
    from django.contrib.postgres import fields
    class Row(models.Model):
      grid = fields.ArrayField(fields.ArrayField(models.IntegerField(null=True)), null=True)
      sizes = fields.ArrayField(models.CharField(choices=[("s", "Small")]))
      pairs = fields.HStoreField()
      span = fields.DateRangeField()
    ${SHOWN}`)
  expect(messages).toEqual([])
  expect(types.Shown).toBe(
    '{id: int, grid: list<list<int | null>> | null, sizes: list<"s">, pairs: map<string, string | null>, span: string}',
  )
})

test('without settings, a string names a model of a neighbouring app, or the built-in user', () => {
  const { types, messages } = readApp({
    'depot/models.py': 'class Bin(models.Model):\n  code = models.UUIDField(primary_key=True)',
    'shop/models.py': `
      from django.conf import settings
      class Row(models.Model):
        bin = models.ForeignKey("depot.Bin", models.CASCADE)
        owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE)
      ${SHOWN}`,
  })
  expect(messages).toEqual([])
  expect(types.Shown).toBe('{id: int, bin: uuid, owner: int}')
})

test('a field of a plain mixin does not count, None removes one, and add_to_class adds one', () => {
  const { types } = readApp(`
    class Plain:
      ghost = models.IntegerField()
    class Base(models.Model):
      kept = models.IntegerField()
      gone = models.IntegerField()
      class Meta: abstract = True
    class Row(Plain, Base):
      gone = None
    Row.add_to_class("added", models.BooleanField())
    ${SHOWN}`)
  expect(types.Shown).toBe('{id: int, kept: int, added: boolean}')
})

test('a reverse relation has the name that a custom field gives it', () => {
  const { types, messages } = readApp(`
    class Plural(models.ForeignKey):
      def contribute_to_class(self, cls, name):
        super().contribute_to_class(cls, name)
        self.remote_field.related_name = cls._meta.verbose_name_plural
    class Row(models.Model): pass
    class Note(models.Model):
      row = Plural(Row, models.CASCADE)
    class Shown(serializers.ModelSerializer): Meta = whole(Row, fields=["notes"])`)
  expect(messages).toEqual([])
  expect(types.Shown).toBe('{notes: list<int>}')
})

test.each([
  ['a field of a missing package', 'models.Model', 'x = lost.PhoneField()', '{id: int, x: unknown}'],
  ['a target that is not found', 'models.Model', 'x = models.ForeignKey("no.Such")', '{id: int, x: unknown}'],
  [
    'a column of its own kind',
    'models.Model',
    'x = type("F", (models.Field,), {})()',
    '{id: int, x: unknown}',
  ],
  [
    'a base of a missing package',
    'lost.Stamped',
    'x = models.IntegerField()',
    '{id: int, x: int, ...unknown}',
  ],
  ['a write to locals()', 'models.Model', 'locals()["x"] = models.IntegerField()', '{id: int, ...unknown}'],
  [
    'one of two fields',
    'models.Model',
    'x = models.IntegerField() if lost.flag else models.TextField()',
    '{id: int, x: unknown}',
  ],
])('%s is unknown, with one warning', (_, base, body, type) => {
  const { types, codes } = readApp(`import lost\nclass Row(${base}):\n  ${body}\n${SHOWN}`)
  expect(types.Shown).toBe(type)
  expect(codes).toEqual(['runtime-fields'])
})

test('rows and querysets tell what a method sends', () => {
  const methods = {
    '[note.text for note in row.note_set.all()]': 'list<string>',
    'row.note_set.values_list("price", flat=True)': 'list<float | null>',
    'list(row.note_set.values("id", "row__made"))': 'list<{id: int, row__made: date}>',
    'row.note_set.custom().count()': 'int',
    'row.note_set.filter(price=1).exists()': 'boolean',
    'row.made.year': 'int',
    'list(row.note_set.values("text").annotate(n=models.Count("id")))': 'list<{text: string, n: int}>',
    'row.note_set.aggregate(models.Sum("price"), last=models.Max("row__made"))':
      '{price__sum: float | null, last: date | null}',
    'row.note_set.aggregate(a=models.Avg("id"), s=models.Sum("id", default=0))': '{a: float | null, s: int}',
    'row.note_set.aggregate(n=models.Count("id", output_field=models.TextField()))': '{n: unknown}',
    'row.note_set.values("id").annotate(text=models.Count("id")).aggregate(m=models.Max("text"))':
      '{m: unknown}',
  }
  const { types, messages } = readApp(`
class Row(models.Model):
  made = models.DateField()
class Note(models.Model):
  row = models.ForeignKey(Row, models.CASCADE)
  text = models.TextField()
  price = models.DecimalField(null=True)
${Object.keys(methods)
  .map(
    (value, index) => `class S${index}(serializers.ModelSerializer):
  x = serializers.SerializerMethodField()
  Meta = whole(Row, fields=["x"])
  def get_x(self, row): return ${value}`,
  )
  .join('\n')}`)
  expect(messages).toEqual([])
  expect(Object.values(types)).toEqual(Object.values(methods).map((type) => `{x: ${type}}`))
})
