import { vi } from 'vitest'

/** A Python module with one dataclass. Each field is a line such as `name: str`. */
export const dataclass = (name, fields = ['id: int'], imports = '') =>
  `from dataclasses import dataclass\n${imports}\n\n@dataclass\nclass ${name}:\n${fields.map((field) => `    ${field}\n`).join('')}`

export const enumeration = (name, members) =>
  `from enum import Enum\n\nclass ${name}(Enum):\n${members.map((member) => `    ${member.toUpperCase()} = "${member}"\n`).join('')}`

/** Its bracket opens on line 3. */
export const BROKEN = 'class Broken:\n    fine: int\n    items: list[int\n'

/** Waits until an assertion holds. The limit is generous, because it only ends a test that has failed. */
export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 20_000, interval: 15 })

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
