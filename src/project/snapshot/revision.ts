/** A snapshot in the place of the sources. */

import { type Diagnostic, messageOf, type Position } from '../../model/diagnostics.js'
import { link, type Linked } from '../../model/link.js'
import { createLocator } from '../../model/text.js'
import type { Inputs } from '../files/inputs.js'
import { recordedPackages } from '../output/compare.js'
import type { Revision } from '../project.js'
import { readSnapshot } from './format.js'

/** Where a merge conflict starts, or else where the JSON parser gave up. */
function faultIn(text: string, file: string, problem: string): Position {
  const conflict = text.search(/^<{7} /m)
  return createLocator(
    file,
    text,
  )(conflict >= 0 ? conflict : Number(/at position (\d+)/.exec(problem)?.[1] ?? 0))
}

function load(content: Buffer, file: string): Linked {
  const text = content.toString().replaceAll('\r\n', '\n')
  try {
    return { model: readSnapshot(text, file), diagnostics: [], missingPackages: recordedPackages(content) }
  } catch (error) {
    const problem = error instanceof SyntaxError ? 'it is not valid JSON' : messageOf(error)
    const fault: Diagnostic = {
      severity: 'error',
      code: 'bad-snapshot',
      message: `The snapshot cannot be read: ${problem}. Generate it again where the backend is.`,
      position: faultIn(text, file, messageOf(error)),
    }
    return { ...link([]), diagnostics: [fault] }
  }
}

export function snapshotRevision(content: Buffer, file: string, inputs: Inputs): Revision {
  const linked = load(content, file)
  return {
    inputs,
    isSnapshot: true,
    linked: () => Promise.resolve(linked),
    remember: async (_key, make) => Buffer.from(await make()),
  }
}
