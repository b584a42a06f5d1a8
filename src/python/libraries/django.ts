/** Django's choices, which are enums, and its models, whose fields exist only at run time. */

import { docText } from '../declare/docs.js'
import { type ClassKind, type Library, all } from '../declare/library.js'
import { descendsInto } from '../resolve/classes.js'
import type { Term } from '../resolve/symbols.js'
import { enumCall, enumKind } from './enum.js'

/** In `DRAFT = "d", _("Draft")` the last item is a label. */
function split(value: Term): { value: Term; doc: string | undefined } {
  const { node, scope } = value
  const label = node.kind === 'tuple' && node.items.length > 1 ? node.items.at(-1) : undefined
  if (node.kind !== 'tuple' || !label || label.kind === 'number') return { value, doc: undefined }
  const [first, ...rest] = node.items.slice(0, -1)
  const kept = first && rest.length === 0 ? first : { ...node, items: node.items.slice(0, -1) }
  return { value: { node: kept, scope }, doc: docText({ node: label, scope }) }
}

const CHOICES = Object.entries({
  'django.db.models.TextChoices': enumKind({ type: 'str', auto: (name) => name, split }),
  'django.db.models.IntegerChoices': enumKind({ type: 'int', split }),
  'django.db.models.Choices': enumKind({ split }),
})

const MODEL: ClassKind = { role: 'other', opaque: 'Django makes them at run time' }

export const django: Library = {
  packages: ['django'],
  canonical: (name) =>
    name.replace(
      /^django\.db\.models\.(enums|base|fields(\.related|\.files|\.json)?)\./,
      'django.db.models.',
    ),
  classCalls: all('django.db.models', 'TextChoices IntegerChoices', enumCall),
  kind(cls) {
    if (!descendsInto(cls, 'django.')) return undefined
    return CHOICES.find(([name]) => cls.externals.has(name))?.[1](cls) ?? MODEL
  },
}
