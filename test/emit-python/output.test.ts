import { expect, test } from 'vitest'
import { STRING, ref } from '../../src/model/build.js'
import { dedent } from '../support/files.js'
import { readPython } from '../support/read.js'
import { read } from '../typelang/support.js'
import { field, modelOf } from './models.js'
import { TARGETS, python, write, writeAll } from './support.js'

const classesOf = (text) => [...text.matchAll(/^class (\w+)/gm)].map(([, name]) => name)

test('a TypedDict reads as if written by hand', async () => {
  const { model } = read(`
    /** One purchase. */ @table("orders")
    type Order<T> = { /** Who pays. */ contact: { email?: string }, state: State, lines: T[], parent: Order<T>? }
    type State = "open" | "paid"`)
  const text = await write('py-typeddict', model)
  expect(text.slice(text.indexOf('from typing'))).toBe(
    dedent(`
      from typing import Generic, Literal, TypeAlias, TypeVar

      from typing_extensions import NotRequired, TypedDict


      class OrderContact(TypedDict):
          email: NotRequired[str]


      State: TypeAlias = Literal["open", "paid"]

      T = TypeVar("T")


      class Order(TypedDict, Generic[T]):
          """One purchase.

          @table("orders")
          """

          contact: OrderContact
          """Who pays."""
          state: State
          lines: list[T]
          parent: "Order[T] | None"
    `),
  )
})

test('an inline object is named from its place, and never takes a declared name', async () => {
  const { model } = read(`
    type Shape = { kind: "circle" } | { kind: "square" } | { sides: int }
    type Cart = { items: { sku: string }[], by_shop: Dict<string, {}>, owner: {}? }
    type CartOwner = {}`)
  expect(classesOf(await write('py-pydantic', model))).toEqual([
    'ShapeCircle',
    'ShapeSquare',
    'ShapeWithSides',
    'CartItemsItem',
    'CartByShopValue',
    'CartOwner2',
    'Cart',
    'CartOwner',
  ])
})

test('a backend is written in the view that is asked for, with its bases and bounds', async () => {
  const { model } = readPython(`
    from pydantic import BaseModel, Field
    class Base[T: str](BaseModel):
        id: T
    class User(Base[str]):
        nick: str = Field("", validation_alias="in", serialization_alias="out")`)
  const output = await write('py-pydantic', model)
  expect(output).toContain('T = TypeVar("T", bound=str)')
  expect(output).toContain('class User(Base[str]):')
  expect(output).toContain('nick: Annotated[str, Field(alias="out")]\n')
  expect(await write('py-typeddict', model, { view: 'input' })).toContain('"in": NotRequired[str],')
})

test('dataclasses with optional and renamed keys need only the standard library', async () => {
  const text = await write('py-dataclass', read('type Mail = { from: string, cc?: Mail[] }').model)
  const script = `
sys.modules["pydantic"] = sys.modules["typing_extensions"] = None
from mail import Mail
print(json.dumps(vars(Mail(from_="a"))))`
  expect(python({ 'mail.py': text }, script)).toEqual({ from_: 'a', cc: null })
})

test.each(TARGETS)('%s writes a chain of 20,000 references and one of 20,000 bases', async (target) => {
  const definitions = {}
  for (let index = 0; index < 20_000; index++) {
    definitions[`Link${index}`] = {
      kind: 'object',
      bases: [],
      fields: [field('next', ref(`Link${(index + 1) % 20_000}`))],
    }
    definitions[`Heir${index}`] = {
      kind: 'object',
      bases: index < 19_999 ? [ref(`Heir${index + 1}`)] : [],
      fields: [field(`f${index}`, STRING)],
    }
  }
  expect(classesOf(await write(target, modelOf(definitions)))).toHaveLength(40_000)
})

test('60 aliases that each double the last, and a union of 1,000 classes, import', async () => {
  const doubling = Array.from(
    { length: 60 },
    (_, index) => `type A${index + 1} = Tuple<A${index}, A${index}>?`,
  )
  const members = Array.from({ length: 1000 }, (_, index) => `{ k: ${index} }`)
  const files = await writeAll(
    'big',
    read(`type A0 = int\n${doubling.join('\n')}\ntype U = ${members.join('|')}`).model,
  )
  const script = 'print(json.dumps([len(importlib.import_module(name[:-3]).U.__args__) for name in given]))'
  expect(python(files, script, Object.keys(files))).toEqual([1000, 1000, 1000])
})
