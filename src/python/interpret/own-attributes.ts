/** The attributes that an object holds itself, and the ways to change them other than a plain assignment. */

import { findMember } from './classes.js'
import { escape } from './escapes.js'
import { conditionOn, dictOf, willChange } from './heap.js'
import { requestOf } from './requests.js'
import { force, peek, termAt } from './terms.js'
import { perhaps, unknown } from './unknown.js'
import { type Dict, type Func, type Instance, type Site, is } from './values.js'

/** `self.__dict__`. In a request, a change to it is a change to the object. */
export function attributeTable(self: Instance, at: Site): Dict {
  const table = dictOf(at, self.keywords)
  if (!requestOf(at) || self.owner !== table.owner) return table
  const listed = new Map(self.keywords)
  const changed = (): void => {
    for (const name of listed.keys()) if (!table.entries.has(name)) self.keywords.delete(name)
    for (const [name, slot] of table.entries.values()) {
      if (typeof name !== 'string') return escape(self, unknown(at), at)
      if (slot !== listed.get(name)) self.keywords.set(name, termAt(at, slot))
    }
  }
  return Object.assign(table, { born: self.born, changed })
}

/** Whether assigning an attribute runs the setter of a property, which is not followed. */
export function hasSetter({ cls }: Instance, name: string): boolean {
  const member = cls.kind === 'class' ? findMember(cls, name) : undefined
  const fn = member?.defined === 'function' ? force(member.value) : undefined
  return is(fn, 'function') && fn.role === 'property'
}

/** Under an unknown condition the attribute stays. Only in a request does it matter that it may be gone. */
export function deleteAttribute(object: Instance | Func, name: string, at: Site): void {
  const [condition, old] = [conditionOn(at, object), object.keywords?.get(name)]
  if (condition && !(old && requestOf(at))) return
  willChange(object, at)
  if (condition && old) object.keywords?.set(name, termAt(at, perhaps(peek(old), condition.cause)))
  else object.keywords?.delete(name)
}
