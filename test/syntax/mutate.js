import fc from 'fast-check'

const PARTS = /\w+|\n *|[^]/g
const INSERTS = [
  ...'()[]{}:,;=*.@\'"#\\\n\t -|<!$',
  ...'** := -> += ... """ f" 0 1. a \n\t'.split(' '),
  ...'if else for in not is and or lambda as class def async await yield from import return del pass None type match'
    .split(' ')
    .map((word) => ` ${word} `),
]

const EDITS = [
  (parts, at) => parts.slice(0, at),
  (parts, at) => parts.toSpliced(at, 1),
  (parts, at) => parts.toSpliced(at, 2),
  (parts, at, insert) => parts.toSpliced(at, 0, insert),
  (parts, at, insert) => parts.toSpliced(at, 1, insert),
  (parts, at) => parts.toSpliced(at, 2, ...parts.slice(at, at + 2).reverse()),
]

/** Sources made by truncating the samples, or by removing, adding, replacing and swapping their tokens. */
export function mutants(samples, { seed, numRuns }) {
  const edit = fc.tuple(fc.constantFrom(...EDITS), fc.nat(), fc.constantFrom(...INSERTS))
  const plan = fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 2 }))
  return fc.sample(plan, { seed, numRuns, unbiased: true }).map(([sample, edits]) => {
    let parts = sample.match(PARTS)
    for (const [apply, at, insert] of edits) parts = apply(parts, at % (parts.length + 1), insert)
    return parts.join('')
  })
}

const OPERATORS =
  'or,and,and not,or not,<,is not,not in,|,^,&,<<,+,-,+ -,*,//,**,** ~,if a else,or await'.split(',')
const OPERANDS = ['a', 'b.c', 'd[1]', 'e(f)', '(g | h)', '(not i)', '"j"', '2']

/** Assignments of operator chains. Each draws on a few operators, so that long runs of one occur. */
export function operatorChains({ seed, numRuns }) {
  const chain = fc.subarray(OPERATORS, { minLength: 1, maxLength: 4 }).chain((operators) => {
    const link = fc.tuple(fc.constantFrom(...operators), fc.constantFrom(...OPERANDS))
    return fc.array(link, { maxLength: 30, size: 'max' })
  })
  const start = fc.constantFrom('a', 'not a', '-a', 'lambda: a', 'a, not b')
  return fc
    .sample(fc.tuple(start, chain), { seed, numRuns, unbiased: true })
    .map(([first, links]) => `x = ${first} ${links.flat().join(' ')}`)
}
