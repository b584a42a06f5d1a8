import { expect, test } from 'vitest'
import { faultOf, read, statements } from './outline.js'

const CLEAN = 'class Größe:\n    """Eins.\n\n    Zwei."""\n    a: int = \\\n        1\n'
const bytes = (text) => Buffer.from(text, 'latin1')
const utf16 = () => Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')

test.each([
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['lone CR', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16 LE', utf16()],
  ['UTF-16 BE', utf16().swap16()],
])('%s gives the summary of a clean file', (_, source) => {
  expect(read(source)).toEqual(read(CLEAN))
})

test.each([
  ['tabs', CLEAN.replaceAll('    ', '\t')],
  ['form feeds', `\f\n\f${CLEAN.replace('    a:', '\f    a\f:')}`],
  ['no last line end', CLEAN.trimEnd()],
  ['names that are the same under NFKC', CLEAN.replace('ö', 'o\u0308').replace('int', 'ｉｎｔ')],
  ['a coding line', bytes(`#!/bin/python\r\n# -*- coding: Latin_1 -*-\n${CLEAN}`)],
  ['a mark and a stale coding line', `\uFEFF# coding: latin-1\n${CLEAN}`],
  ['a coding line that comes too late to count', `pass\n# coding: latin-1\n${CLEAN}`],
])('%s: only positions differ from a clean file', (_, source) => {
  const unplaced = (text) => JSON.stringify(statements(text), (key, value) => (key === 'at' ? 0 : value))
  expect(unplaced(source)).toBe(unplaced(CLEAN))
})

test.each([
  ['iso-8859-1', '\x80\xe9', '\x80é'],
  ['cp1252', '\x80\xe9', '€é'],
  ['windows-1251', '\xe4\xe0', 'да'],
  ['iso8859_15', '\xa4', '€'],
  ['koi8-r', '\xc4\xc1', 'да'],
  ['shift_jis', '\x95\x5c', '表'],
  ['euc-kr', '\xc7\xd1', '한'],
  ['gbk', '\xd6\xd0', '中'],
  ['cp437', 'plain', 'plain'],
  ['utf-8-unix', '\xc3\xa9', 'é'],
])('the coding %s is decoded', (coding, encoded, text) => {
  expect(statements(bytes(`# coding=${coding}\nx = "${encoded}"`))[0].value.value).toBe(text)
})

test.each([
  ['a = "\xef\xbf\xbd"\r\nb = "\xc3\xa9\xe9"', '2:7 bad-encoding The bytes here are not valid UTF-8'],
  ['# coding: ascii\n# \xe9', '2:3 bad-encoding The bytes here are not valid ASCII'],
  ['# coding: gbk\n# \xd6\n', '2:3 bad-encoding The bytes here are not valid GBK'],
  ['\n# coding: klingon', '2:11 bad-encoding The coding `klingon` is unknown'],
  ['a\0=\0', '1:2 bad-encoding This file holds a NUL'],
])('%j cannot be decoded', (source, fault) => {
  expect(faultOf(bytes(source))).toContain(fault)
})
