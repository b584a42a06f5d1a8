/** Django's choices, which are enums, and its models, whose fields exist only at run time. */

import { docText } from '../declare/docs.js'
import type { ClassKind, Library } from '../declare/library.js'
import { listedIn } from '../declare/values.js'
import { descendsInto } from '../interpret/classes.js'
import { tupleOf } from '../interpret/heap.js'
import { Term, termAt } from '../interpret/terms.js'
import { enumFamilies } from './enum.js'

/** In `DRAFT = "d", _("Draft")` the last item is a label. */
function split(value: Term): { value: Term; doc: string | undefined } {
  const items = listedIn(value) ?? []
  const label = items.length > 1 ? items.at(-1) : undefined
  if (!label || label.node.kind === 'number') return { value, doc: undefined }
  const [first, second] = items.slice(0, -1)
  return {
    value: first && !second ? first : termAt(value, tupleOf(items.slice(0, -1), value)),
    doc: docText(label),
  }
}

const CHOICES = enumFamilies({
  'django.db.models.TextChoices': { type: 'str', auto: (name) => name, split },
  'django.db.models.IntegerChoices': { type: 'int', split },
  'django.db.models.Choices': { split },
})

const MODEL: ClassKind = { role: 'other', opaque: 'Django makes them at run time' }

export const django: Library = {
  packages: ['django'],
  canonical: (name) =>
    name.replace(
      /^django\.db\.models\.(enums|base|fields(\.related|\.files|\.json)?)\./,
      'django.db.models.',
    ),
  ...CHOICES,
  kind: (cls) => (descendsInto(cls, 'django.') ? (CHOICES.kind(cls) ?? MODEL) : undefined),
}
