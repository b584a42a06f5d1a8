/** `create_model`. */

import { docText } from '../../declare/docs.js'
import { entriesOf, listedIn } from '../../declare/values.js'
import type { Attribute } from '../../interpret/classes.js'
import { force, termAt } from '../../interpret/terms.js'
import { present } from '../../interpret/unknown.js'
import { type Native, is, isAbsent, known } from '../../interpret/values.js'
import { basesIn, makeClass } from '../class-calls.js'
import { withMetadata } from './field-objects.js'

/** `create_model("Name", size=(int, 0), label=str)`. */
export const createModel =
  (base: string): Native['call'] =>
  (site) => {
    const { keywords } = site
    const attributes = [...keywords]
      .filter(([name]) => !name.startsWith('__') || name === '__root__')
      .map(([name, term]): Attribute => {
        const spec = isAbsent(term.held) ? termAt(term, present(term.held)) : term
        const [annotation = spec, value] = is(force(spec), 'tuple') ? (listedIn(spec) ?? []) : []
        return {
          name,
          node: term.node,
          scope: term.scope,
          annotation: withMetadata(annotation, value),
          value,
          uncertain: spec !== term,
        }
      })
    const hooks = [...(entriesOf(keywords.get('__validators__'))?.entries ?? [])].map(
      ([name, value]): Attribute => ({
        name,
        node: value.node,
        scope: value.scope,
        annotation: undefined,
        value,
        defined: 'function',
      }),
    )
    const bases = basesIn(keywords.get('__base__'))
    const options = new Map([
      ...(entriesOf(keywords.get('__cls_kwargs__'))?.entries ?? []),
      ...[...keywords].filter(([name]) => name === '__config__'),
    ])
    const cls = makeClass(
      site,
      bases.length > 0 ? bases : [known(base)],
      [...attributes, ...hooks],
      site.open,
      options,
    )
    cls.doc = docText(keywords.get('__doc__'))
    return cls
  }
