/** Writes handlers at random. Most of what they do is on three dicts, two lists and two other variables. */

import fc from 'fast-check'

export const HEADER = `import contextlib, copy
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

import hidden
from fastapi import FastAPI, HTTPException
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

app = FastAPI()
SHARED = {"a": 1}


class Jar(BaseModel):
    label: str = Field("plum", serialization_alias="a")
    price: Decimal = Decimal("1.5")
    note: str | None = None


def put(target, key, value):
    target[key] = value


def put_unless(target, n):
    if n % 2:
        return
    target["p"] = n


def put_or_raise(target, n) -> None:
    target["q"] = 1
    hidden.risky(n)
    target["q"] = "r"


def boxed(value, note=None):
    return {"data": value, "note": note}


def perhaps(n) -> str | None:
    return "s" if n > 2 else None


def each(n):
    for i in range(n):
        yield {"i": i} if i % 2 else i
`

/** The numbers make each choice, so that a seed fixes the whole handler. */
function handlerFrom(numbers) {
  let at = 0
  const pick = (...options) => {
    const option = options[numbers[at++ % numbers.length] % options.length]
    return typeof option === 'function' ? option() : option
  }
  const dict = () => pick('d', 'e', 'f')
  const list = () => pick('xs', 'ys')
  const key = () => pick('"a"', '"b"', '"c"', '"a"', '"b"', '"ab"[n % 2]', 'f"k{n}"', 'str(i)')
  const test = () =>
    pick(
      'n % 2',
      'n > 2',
      'n == 0',
      'i > 1',
      'x is None',
      'x',
      'not y',
      'isinstance(x, str)',
      'isinstance(y, (int, float))',
      'isinstance(x, dict)',
      () => `${key()} in ${dict()}`,
      list,
      () => `len(${list()}) > 1`,
      () => `${dict()}.get("a") == 1`,
      'x is not None and n',
      'y == "s" or n > 3',
      'x == y',
    )
  const scalar = () =>
    pick(
      '1',
      '2.5',
      '"s"',
      'True',
      'None',
      'n',
      'n / 2',
      'i + 1',
      'f"{x}"',
      'n > 1',
      'Decimal(n)',
      'timedelta(n)',
      'date(2020, 1, 1)',
      'x',
      'y',
      'perhaps(n)',
      'Jar().price',
      'Jar().note',
      'n * 2',
      '-n',
      'i // 2',
      'n % 2 == 0',
      'max(n, 0.5)',
      () => `len(${list()})`,
    )
  const value = (depth = 0) => {
    if (depth > 1) return scalar()
    const inner = () => value(depth + 1)
    return pick(
      scalar,
      scalar,
      scalar,
      scalar,
      'hidden.value(n)',
      'Jar()',
      'SHARED.get("a")',
      () => `(${inner()} if ${test()} else ${inner()})`,
      () => `(${inner()} ${pick('or', 'and')} ${inner()})`,
      () => `${dict()}.get(${key()})`,
      () => `${dict()}.get(${key()}, ${inner()})`,
      () => `(${inner()}, ${inner()})`,
      () => `next(iter(${list()}), ${inner()})`,
      () => `(${list()} or [0])[${pick('0', '-1')}]`,
      () => newDict(depth + 1),
      () => newList(depth + 1),
      () => `boxed(${inner()})`,
      () => pick(dict, list),
    )
  }
  const newDict = (depth = 0) =>
    pick(
      '{}',
      () => `{"a": ${value(depth)}}`,
      () => `{"a": ${value(depth)}, ${key()}: ${value(depth)}}`,
      () => `{**${dict()}, "b": ${value(depth)}}`,
      () => `{"c": 1, **${dict()}}`,
      () => `(${dict()} | ${dict()})`,
      () => `dict(${dict()}, c=${value(depth)})`,
      () => `${dict()}.copy()`,
      () => `copy.deepcopy(${dict()})`,
      () => `{k: v for k, v in ${dict()}.items() if v is not None}`,
      () => `{str(j): ${value(depth)} for j in range(n)}`,
      () =>
        `Jar().model_dump(${pick('', 'mode="json"', 'by_alias=True', 'exclude_none=True', 'exclude={"price"}')})`,
      () => `dict(zip("ab", ${list()}))`,
    )
  const newList = (depth = 0) =>
    pick(
      '[]',
      () => `[${value(depth)}]`,
      () => `[${value(depth)}, ${value(depth)}]`,
      () => `[${value(depth)} for j in range(n) if ${test()}]`,
      () => `[*${list()}, ${value(depth)}]`,
      () => `(${list()} + ${list()})`,
      () => `${list()}[${pick('1:', ':1', ':n', '::-1')}]`,
      () => `list(${dict()}.${pick('values', 'keys', 'items')}())`,
      'list(each(n))',
      () => `sorted(${list()}, key=str)`,
      () => `[v for v in ${list()} if v]`,
    )
  const simple = () =>
    pick(
      () => `${dict()}[${key()}] = ${value()}`,
      () => `${dict()}[${key()}] = ${value()}`,
      () => `${pick('x', 'y')} = ${value()}`,
      () => `${pick('x', 'y')} = ${value()}`,
      () => `${dict()} = ${newDict()}`,
      () => `${list()} = ${newList()}`,
      () => `${dict()} = ${dict()}`,
      () => `${list()} = ${list()}`,
      () => `${list()}.append(${value()})`,
      () => `${list()}.${pick('extend(ys[:])', 'insert(0, x)', 'clear()', 'reverse()')}`,
      () => `${list()} += ${newList()}`,
      () => `${dict()}.pop(${key()}, None)`,
      () => `${dict()}.update(${newDict()})`,
      () => `${dict()}.clear()`,
      () => `${dict()}.setdefault(${key()}, ${value()})`,
      () => `${dict()}.setdefault("l", []).append(${scalar()})`,
      () => `${dict()} |= ${newDict()}`,
      () => `put(${dict()}, ${key()}, ${value()})`,
      () => `put_unless(${dict()}, n)`,
      () => `hidden.meddle(${pick(dict, list, 'x')})`,
      'x, y = y, x',
      'i += 1',
      () => `SHARED["a"] = ${scalar()}`,
      () => `${dict()}["n"] = ${dict()}.get("n", 0) + 1`,
    )
  const indent = (lines) => lines.map((line) => `    ${line}`)
  const result = () =>
    pick(dict, dict, list, 'x', '{"d": d, "xs": xs, "x": x, "y": y}', '[e, f, ys]', () => value())
  const block = (depth, inLoop) =>
    Array.from({ length: pick(1, 2, 2, 3) }, () => statement(depth, inLoop)).flat()
  function statement(depth, inLoop) {
    if (depth > 1) return [simple()]
    const body = (loops = inLoop) => indent(block(depth + 1, loops))
    const risk = () =>
      indent([pick('hidden.risky(n)', () => `put_or_raise(${dict()}, n)`, 'x = 1 // (n % 2)')])
    return pick(
      () => [simple()],
      () => [simple()],
      () => [simple()],
      () => [simple()],
      () => [simple()],
      () => [`if ${test()}:`, ...body()],
      () => [`if ${test()}:`, ...body(), 'else:', ...body()],
      () => [
        `if ${test()}:`,
        `    ${pick(() => `return ${result()}`, 'raise HTTPException(404)', inLoop ? 'break' : 'pass', inLoop ? 'continue' : 'pass')}`,
      ],
      () => [
        `for ${pick('i in range(n)', 'x in list(xs)', 'y in ("s", 1)', 'i, y in enumerate(ys[:])', 'y in list(d.values())')}:`,
        ...body(true),
        ...pick([], [], () => ['else:', ...body()]),
      ],
      () => ['w = 0', 'while w < n:', '    w += 1', ...indent([simple(), simple()])],
      () => ['if isinstance(x, dict):', `    x[${key()}] = ${scalar()}`],
      () => [
        `for item in ${list()}:`,
        '    if isinstance(item, dict):',
        `        item[${key()}] = ${scalar()}`,
      ],
      () => [
        'try:',
        ...body(),
        ...risk(),
        ...body(),
        'except Exception:',
        ...pick(body, body, () => [`    return ${result()}`], ['    raise']),
        ...pick(
          [],
          [],
          () => ['finally:', `    ${simple()}`],
          () => ['else:', ...body()],
        ),
      ],
      () => ['with contextlib.suppress(Exception):', ...body(), ...risk(), ...body()],
    )
  }
  const start = ['d, e, f = {"a": 1}, {}, {"b": "s"}', 'xs, ys = [], [n]', 'x, y, i = None, "s", 0']
  return indent([...start, ...block(0, false), simple(), `return ${result()}`]).join('\n')
}

export const handlers = fc
  .array(fc.noBias(fc.nat(10_000)), { minLength: 200, maxLength: 200 })
  .map(handlerFrom)
