/** Proves that TypeScript will find one written type assignable to another. In doubt the answer is no. */

import { fingerprint, sameType } from '../../model/build.js'
import type { TypeParameter } from '../../model/declarations.js'
import type { Field, LiteralType, ObjectType, TupleType, Type } from '../../model/types.js'
import { presentField, stringAs } from '../presentation.js'
import { alternatives, asObject, splitBoolean } from '../resolver.js'
import { hasFixedKeys, indexType, nominalMember } from './members.js'
import type { Lens } from './scope.js'

const MAX_DEPTH = 24
const MAX_STEPS = 20_000

interface Proof {
  readonly lens: Lens
  /** The parameters in scope whose bounds are written. */
  readonly params: readonly TypeParameter[]
  /** Pairs of declarations under comparison, taken to fit when they are met again inside. */
  readonly assumed: Set<string>
  depth: number
  steps: number
}

export interface Assignability {
  type(source: Type, target: Type): boolean
  field(source: Field, target: Field): boolean
}

export function assignability(lens: Lens, params: readonly TypeParameter[]): Assignability {
  const begin = (): Proof => ({ lens, params, assumed: new Set(), depth: 0, steps: 0 })
  return {
    type: (source, target) => fits(source, target, begin()),
    field: (source, target) => fieldFits(source, target, begin()),
  }
}

function fits(source: Type, target: Type, proof: Proof): boolean {
  if (target.kind === 'unknown' || sameType(source, target)) return true
  if (proof.depth >= MAX_DEPTH || proof.steps++ >= MAX_STEPS) return false
  const targets = alternatives(target, proof.lens).flatMap(splitBoolean)
  const exact = new Set(targets.map(fingerprint))
  proof.depth++
  const result = alternatives(source, proof.lens)
    .flatMap(splitBoolean)
    .every((member) => {
      if (exact.has(fingerprint(member)) || targets.some((each) => memberFits(member, each, proof)))
        return true
      const bound = member.kind === 'param' && proof.params.find(({ name }) => name === member.name)?.bound
      return bound ? fits(bound, target, proof) : false
    })
  proof.depth--
  return result
}

function primitive(type: Type, lens: Lens): string | undefined {
  if (type.kind === 'string') return stringAs(type, lens.options)
  if (type.kind === 'literal') return typeof type.value
  return type.kind === 'number' ? 'number' : undefined
}

/** Neither type is a union, an alias or an enum. */
function memberFits(source: Type, target: Type, proof: Proof): boolean {
  const { lens } = proof
  if (target.kind === 'intersection') return target.members.every((member) => fits(source, member, proof))
  if (source.kind === 'intersection') return source.members.some((member) => fits(member, target, proof))
  switch (target.kind) {
    case 'unknown':
      return true
    case 'string':
    case 'number':
      return primitive(source, lens) === primitive(target, lens)
    case 'literal':
      return source.kind === 'literal' && literalFits(source, target, lens)
    case 'array':
      if (source.kind !== 'tuple') return source.kind === 'array' && fits(source.items, target.items, proof)
      return source.elements.every(({ type, optional }) => !optional && fits(type, target.items, proof))
    case 'tuple':
      return source.kind === 'tuple' && tupleFits(source, target, proof)
    case 'map':
      if (source.kind !== 'map' || !fits(source.values, target.values, proof)) return false
      return (
        sameType(source.keys, target.keys) || ![source, target].some(({ keys }) => hasFixedKeys(keys, lens))
      )
    case 'object':
    case 'ref':
      return declaredFits(source, target, proof)
    default:
      return false
  }
}

function literalFits(source: LiteralType, target: LiteralType, lens: Lens): boolean {
  if (source.value !== target.value) return false
  const wanted = nominalMember(target, lens)
  return !wanted || wanted.id === source.member?.id
}

function tupleFits(source: TupleType, target: TupleType, proof: Proof): boolean {
  return (
    source.elements.length === target.elements.length &&
    source.elements.every((element, index) => {
      const other = target.elements[index]
      if (!other || !element.rest !== !other.rest || (element.optional && !other.optional)) return false
      return fits(element.type, other.type, proof)
    })
  )
}

/** By structure, as TypeScript does it: a descendant that widens a field does not fit its base. */
function declaredFits(source: Type, target: Type, proof: Proof): boolean {
  const [from, to] = [asObject(source, proof.lens), asObject(target, proof.lens)]
  if (!from || !to) return false
  const pair = `${fingerprint(source)}\n${fingerprint(target)}`
  if (proof.assumed.has(pair)) return true
  proof.assumed.add(pair)
  const result = argumentsFit(source, target, proof) && objectFits(from, to, proof)
  proof.assumed.delete(pair)
  return result
}

/** For two uses of one generic, TypeScript may go by the arguments alone. */
function argumentsFit(source: Type, target: Type, proof: Proof): boolean {
  if (source.kind !== 'ref' || target.kind !== 'ref' || source.id !== target.id) return true
  return target.args.every((arg, index) => {
    const given = source.args[index]
    return given !== undefined && fits(given, arg, proof)
  })
}

function objectFits(source: ObjectType, target: ObjectType, proof: Proof): boolean {
  const fields = new Map(source.fields.map((field) => [field.key, field]))
  const fieldsFit = target.fields.every((wanted) => {
    const field = fields.get(wanted.key)
    return field !== undefined && fieldFits(field, wanted, proof)
  })
  const [from, to] = [source, target].map((each) => indexType(each.extra, () => each.fields, proof.lens))
  return fieldsFit && (!to || (from !== undefined && fits(from, to, proof)))
}

function fieldFits(source: Field, target: Field, proof: Proof): boolean {
  const from = presentField(source, proof.lens.options, proof.lens)
  const to = presentField(target, proof.lens.options, proof.lens)
  return (to.optional || !from.optional) && fits(from.type, to.type, proof)
}
