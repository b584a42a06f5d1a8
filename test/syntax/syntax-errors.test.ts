import { expect, test } from 'vitest'
import { faultOf } from './outline.js'

test.each([
  ['class A:\n  x: int =\n  y: int', '2:11', 'missing after `=`'],
  ['class A:\n  x:\n  y: int', '2:5', 'missing after `:`'],
  ['class A(B)\n  x: int', '1:11', '`:` is missing'],
  ['class A:\n  name str', '2:8', '`str` is not valid here'],
  ['class A:\n  x: int y: str', '2:10', '`y` is not valid here'],
  ['class A:\n  x: int,\n  y: str', '2:9', '`,` is not valid here'],
  ['class A:\n  from: str', '2:7', '`:` is not valid here'],
  ['class A:\nclass B: pass', '2:1', 'indented block'],
  ['class A:\n  # nothing\n', '1:9', 'indented block'],
  ['class A:\n  x: int\n    y: int', '3:5', 'no block starts here'],
  ['class A:\n    x: int\n  y: int', '3:3', 'matches no enclosing block'],
  ['class A:\n\tx: int\n        y: int', '3:9', 'Tabs and spaces'],
  ['class A:\n<<<<<<< HEAD\n  x: int', '2:1', 'merge conflict'],
  ['def f(:\n  pass', '1:6', '`(` is never closed'],
  ['def f(a=1, b): pass', '1:12', 'without a default'],
  ['@d\nx = 1', '1:1', 'No class or function'],
  ['print "x"', '1:1', 'Python 2'],
  ['x = [1,\n2)', '2:2', 'does not match the `[` on line 1'],
  ['x = 1)', '1:6', 'closes nothing'],
  ['x = r"a\ny = "b"', '1:5', 'string is never closed'],
  ['x = f(a=1 b=2)', '1:11', '`b` is not valid here'],
  ['x = f(a=1, b)', '1:12', 'positional argument'],
  ['x = {1: 2, 3}', '1:12', 'key has no value'],
  ['x: list[]', '1:8', 'brackets are empty'],
  ['x = “a”', '1:5', 'U+201C'],
  ['x =\u00a01', '1:4', 'U+00A0'],
  ['x = "C:\\Users"', '1:5', 'escape `\\U`'],
  ['x = 010', '1:5', 'octal'],
  ['x = f"{}"', '1:7', 'no expression'],
  ['x = 1 \\ \n+ 2', '1:7', 'last character'],
  ['f() = 1', '1:1', 'cannot be assigned to'],
  ['from a import b,', '1:17', 'missing after `,`'],
  ['try: pass\nx = 1', '1:1', 'no `except`'],
  ['else: pass', '1:1', 'continues no statement'],
  // Inside a function, where an unnoticed fault could swallow the class below.
  ['def f():\n  g([1], (2\nclass A: pass', '2:10', '`(` is never closed'],
  ['def f():\n  x = """a\nclass A: pass', '2:7', 'string is never closed'],
  ['def f():\n  if a\n    b', '2:7', '`:` is missing'],
  ['def f():\n  if a:  # why\nclass A: pass', '3:1', 'indented block'],
  ['def f():\n    a\n  b', '3:3', 'matches no enclosing block'],
  ['def f():\n  a =\n', '2:6', 'missing after `=`'],
  ['def f():\n  a = $b', '2:7', 'U+0024'],
  ['def f():\n  a\n=======\n  b', '3:1', 'merge conflict'],
])('%j is refused at %s', (source, position, cause) => {
  const fault = faultOf(source)
  expect(fault).toMatch(new RegExp(`^${position} syntax-error `))
  expect(fault).toContain(cause)
})
