import { describe, expect, test } from 'vitest'
import { readApp } from './serializers-support.js'

const ROW = `class Row(models.Model):
  title = models.TextField(help_text="On the cover.")
  price = models.DecimalField(null=True)
  other = models.ForeignKey("self", models.CASCADE)
class Short(serializers.ModelSerializer): Meta = whole(Row, fields=["title"])
`

/** The type of a serializer of `Row` with this body. */
function shown(body, options) {
  const text = body.replace(/^\n/, '').replace(/^ {6}/gm, '  ')
  const found = readApp(
    `${ROW}class Shown(serializers.ModelSerializer):\n  Meta = whole(Row)\n${text}`,
    options,
  )
  return { ...found, type: found.types.Shown }
}

function quiet(body, options) {
  const { type, messages } = shown(body, options)
  expect(messages).toEqual([])
  return type
}

test('a field lies where it is declared or where its column is, and has the help text', () => {
  const { fields } = shown('  price = serializers.FloatField(help_text="Net.")').declarations.Shown.output
  expect(
    fields.slice(1, 3).map(({ key, doc, position }) => [key, doc, position.line, position.column]),
  ).toEqual([
    ['price', 'Net.', 9, 3],
    ['title', 'On the cover.', 3, 3],
  ])
})

test('settings change decimals, large integers and dates', () => {
  const settings = `DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REST_FRAMEWORK = {"COERCE_DECIMAL_TO_STRING": False, "COERCE_BIGINT_TO_STRING": True, "DATE_FORMAT": "%d"}`
  expect(quiet('  title = serializers.DateField()', { settings })).toBe(
    '{id: string, title: string, price: float | null, other: int}',
  )
})

test('typeMap gives a type to one field, or to a class of fields', () => {
  const source = `${ROW}class Odd(serializers.Field): pass
class Shown(serializers.Serializer):
  a = Odd()
  b = serializers.ReadOnlyField()`
  const { types, messages } = readApp(source, { typeMap: { Odd: 'boolean', 'Shown.b': 'string' } })
  expect([types.Shown, messages]).toEqual(['{a: boolean, b: string}', []])
})

describe('what depends on the request', () => {
  const init = (lines) => `
      def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        request = self.context["request"]
        ${lines}`

  test('is optional', () => {
    const body = init('if "more" in request.query_params: self.fields["more"] = Short()')
    expect(quiet(body)).toBe('{id: int, title: string, price: decimal | null, other: int, more?: Short}')
  })

  test('is as without a query where the client can pick any field', () => {
    const body = init(`only = request.query_params.get("fields")
        for name in set(self.fields) - set(only.split(",")) if only else []: self.fields.pop(name)`)
    expect(quiet(body)).toBe('{id: int, title: string, price: decimal | null, other: int}')
  })

  test('leaves what is only for GET out of a body', () => {
    const body = init('if request.method == "GET": self.fields["other"] = Short()')
    expect(quiet(body)).toContain('other: int | Short')
    expect(quiet(body, { view: 'input' })).toMatch(/other: int\}$/)
  })
})

describe('to_representation', () => {
  const override = (...lines) => `  def to_representation(self, row):\n    ${lines.join('\n    ')}`
  const DATA = 'data = super().to_representation(row)'

  test.each([
    [['self.fields["other"] = Short()', 'return super().to_representation(row)'], /other: Short\}$/],
    [['return Short(row.other).data'], /^Short$/],
    [[DATA, 'return {key: value for key, value in data.items() if value is not None}'], /price\?: decimal,/],
    [[DATA, 'return {"kind": "row", **Short(row).data}'], /^\{kind: string, title: string\}$/],
    [
      [DATA, 'try: data["n"] = len(row.title)', 'except TypeError: data["n"] = None', 'return data'],
      /n\?: int \| null/,
    ],
    [[DATA, 'for name in Short.Meta.fields: del data[name]', 'return data'], /^\{id: int, price/],
  ])('is followed: %j', (lines, type) => {
    expect(quiet(override(...lines))).toMatch(type)
  })

  test('that cannot be followed keeps the fields, allows others and warns', () => {
    const { type, codes } = shown(
      override('import lost', 'return lost.dress(super().to_representation(row))'),
    )
    expect(type).toBe('{id: int, title: string, price: decimal | null, other: int, ...unknown}')
    expect(codes).toEqual(['runtime-fields'])
  })

  test('may stand for the serializer around it', () => {
    const { types, messages } = readApp(`
      class Again(serializers.Serializer):
        def to_representation(self, value): return self.parent.parent.__class__(value).data
      class Node(serializers.Serializer):
        kids = Again(many=True)`)
    expect([types, messages]).toEqual([{ Node: '{kids: list<Node>}' }, []])
  })
})

test('to_internal_value may supply a key, and read another', () => {
  const body = `
      def to_internal_value(self, data):
        data["other"] = data.pop("parent")
        return super().to_internal_value(data)`
  const { type, codes } = shown(body, { view: 'input' })
  expect(type).toMatch(/other\?: int, parent\?: unknown\}$/)
  expect(codes).toEqual(['untyped-serializer'])
})

test('a method that cannot be followed is unknown, with a warning at its place', () => {
  const { type, problems } = shown(`
      title = serializers.SerializerMethodField()
      def get_title(self, row): return row.annotated`)
  expect(type).toContain('title: unknown')
  expect(problems).toEqual(['/project/shop/models.py:10:7 untyped-serializer'])
})

test('a dict of choices is its keys, whatever they lead to', () => {
  const body = '  title = serializers.ChoiceField({"a": {"name": 1}, "b": {"name": 2}})'
  expect(quiet(body)).toContain('title: "a" | "b"')
})

test('an extension says what a custom field accepts, and its own code what it sends', () => {
  const source = `
    from drf_spectacular.extensions import OpenApiSerializerFieldExtension
    class Level(serializers.Field):
      def to_representation(self, value): return {"level": str(value)}
      def to_internal_value(self, data): return data
    class Fix(OpenApiSerializerFieldExtension):
      target_class = "shop.models.Level"
      def map_serializer_field(self, auto_schema, direction): return {"enum": ["low", "high"]}
    class Shown(serializers.Serializer):
      x = Level()`
  expect(readApp(source).types.Shown).toBe('{x: {level: string}}')
  expect(readApp(source, { view: 'input' }).types.Shown).toBe('{x: "low" | "high"}')
})

test('a field that decodes a file accepts text too', () => {
  const source = `
    class Encoded(serializers.ImageField):
      def to_internal_value(self, data):
        if isinstance(data, str): data = decode(data)
        return super().to_internal_value(data)
    class Shown(serializers.Serializer):
      x = Encoded()`
  expect(readApp(source, { view: 'input' }).types.Shown).toBe('{x: file | string}')
})

test('a list class may wrap its items, and a field may be added to the class afterwards', () => {
  const { types } = readApp(`
    class Wrapped(serializers.ListSerializer):
      def to_representation(self, rows): return {"items": super().to_representation(rows)}
    class Node(serializers.Serializer):
      class Meta: list_serializer_class = Wrapped
    Node._declared_fields["kids"] = Node(many=True)`)
  expect(types.Node).toBe('{kids: {items: list<Node>}}')
})

test('fields that fetch their own value, or that an override holds back', () => {
  const { types } = readApp(`
    class Shy(serializers.IntegerField):
      def get_attribute(self, row):
        if row.hidden: raise serializers.SkipField()
        return row.count if row.known else None
    class Shown(serializers.Serializer):
      a = Shy()
      b = serializers.IntegerField()
      @property
      def _readable_fields(self): return [each for each in self.fields.values() if each.field_name != "b"]`)
  expect(types.Shown).toBe('{a?: int | null}')
})

test.each([
  ['[Short, Shown]', 'Short | Shown', []],
  ['lost.serializers()', 'map<string, unknown>', ['dynamic-value']],
])('a PolymorphicProxySerializer of %s', (list, type, codes) => {
  const found = shown(`
      title = serializers.SerializerMethodField()
      @extend_schema_field(PolymorphicProxySerializer("Any", lambda: ${list}, None))
      def get_title(self, row): return row.annotated`)
  expect(found.type).toContain(`title: ${type},`)
  expect(found.codes).toEqual(codes)
})
