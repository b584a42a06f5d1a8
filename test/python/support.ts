import { expect } from 'vitest'
import { dedent } from '../support/files.js'
import { outlinePython } from '../support/read.js'

const IMPORTS = `from dataclasses import dataclass, field; from enum import *; from typing import *; from pydantic import *\n`

/** Reads one module, or several, with the usual names imported on the first line of each. */
export function read(sources, options) {
  const named = typeof sources === 'string' ? { 'models.py': sources } : sources
  const entries = Object.entries(named).map(([name, text]) => [
    name,
    name.endsWith('.py') && text ? IMPORTS + dedent(text) : text,
  ])
  return outlinePython(Object.fromEntries(entries), options)
}

/** The types of source that must be read without a warning. */
export function typesOf(sources, options) {
  const { types, messages } = read(sources, options)
  expect(messages).toEqual([])
  return types
}

export const codesOf = ({ problems }) => problems.map((problem) => problem.split(' ')[1])
