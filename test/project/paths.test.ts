import { posix, win32 } from 'node:path'
import { describe, expect, test } from 'vitest'
import { absolute, below, lineage, relative, splitPattern } from '../../src/project/files/paths.js'

const nothing = () => false

describe('on Windows', () => {
  test('paths get forward slashes and a capital drive letter', () => {
    expect(absolute('c:\\app\\web', '..\\backend', win32)).toBe('C:/app/backend')
    expect(relative('C:/app/web', 'c:\\app\\backend\\a.py', win32)).toBe('../backend/a.py')
    expect(relative('C:/app', 'D:/backend/a.py', win32)).toBe('D:/backend/a.py')
  })

  test('the folders above a path end at its drive or share', () => {
    expect(lineage('C:/app/a.py', win32)).toEqual(['C:/app/a.py', 'C:/app', 'C:/'])
    expect(lineage('//host/share/app', win32)).toEqual(['//host/share/app', '//host/share/'])
    expect(below('C:/', 'C:/app')).toBe('app')
  })

  test.each([
    ['..\\backend\\**\\*.py', { base: 'C:/app/backend', glob: '**/*.py' }],
    ['d:\\api\\*.py', { base: 'D:/api', glob: '*.py' }],
    ['\\\\host\\share\\api\\**', { base: '//host/share/api', glob: '**' }],
    ['models.py', { base: 'C:/app/web/models.py', glob: '' }],
  ])('%s splits into a path and a glob', (pattern, parts) => {
    expect(splitPattern('C:/app/web', pattern, nothing, win32)).toEqual(parts)
  })
})

test('elsewhere a backslash is part of a name', () => {
  expect(absolute('/app', 'a\\b.py', posix)).toBe('/app/a\\b.py')
})

test('brackets are a glob only when no such folder exists', () => {
  const exists = (path) => path === '/app/[v2]'
  expect(splitPattern('/app', '[v2]/*.py', exists, posix)).toEqual({ base: '/app/[v2]', glob: '*.py' })
  expect(splitPattern('/app', '[v3]/*.py', exists, posix)).toEqual({ base: '/app', glob: '[v3]/*.py' })
})

test('a sibling whose name starts alike is not below a folder', () => {
  expect(below('/app/api', '/app/api2/a.py')).toBeUndefined()
})
