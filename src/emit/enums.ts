import type { EnumShape } from '../model/declarations.js'
import type { WriterOptions } from './options.js'

function fitsRealEnum({ members, open }: EnumShape): boolean {
  return (
    !open &&
    members.length > 0 &&
    members.every(
      ({ name, value }) =>
        (typeof value === 'string' || Number.isFinite(value)) &&
        // TypeScript refuses a numeric name, and compiles `__proto__` to an assignment that is lost.
        String(Number(name)) !== name &&
        name !== '__proto__',
    )
  )
}

/** How an enum is written: as the options ask, but as a const object where a real `enum` cannot hold it. */
export const enumStyle = (shape: EnumShape, options: WriterOptions): WriterOptions['enums'] =>
  options.enums === 'enum' && !fitsRealEnum(shape) ? 'const' : options.enums
