/** The media types that a view accepts and sends, and what its renderer makes of the data. */

import type { Type } from '../../../model/types.js'
import { textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { type Instance, type Site, type Value, is } from '../../interpret/values.js'
import { CAMEL_CASE } from '../../libraries/rest-framework/camel-case.js'
import { classesOf } from './endpoints.js'
import { derivesFrom, libraryNamesOf } from './policies.js'

export const [JSON_MEDIA, MULTIPART, FORM] = [
  'application/json',
  'multipart/form-data',
  'application/x-www-form-urlencoded',
]

/** By the end of a class's name, which also tells those of packages that are not installed. */
const KINDS: readonly (readonly [RegExp, mediaType: string, format: string])[] = [
  [/(BrowsableAPI|Admin)Renderer$/, '', ''],
  [/HTML(Form)?Renderer$/, 'text/html', 'html'],
  [/JSON(Renderer|Parser)$/i, JSON_MEDIA, 'json'],
  [/MultiPart(Renderer|Parser)$/, MULTIPART, 'multipart'],
  [/FormParser$/, FORM, ''],
  [/FileUploadParser$/, '*/*', ''],
  [/CSV\w*(Renderer|Parser)$/, 'text/csv', 'csv'],
  [/XML(Renderer|Parser)$/, 'application/xml', 'xml'],
  [/YAML(Renderer|Parser)$/, 'application/yaml', 'yaml'],
]

export interface Format {
  readonly cls: Value
  readonly mediaType: string
  readonly name: string
  readonly isCamel: boolean
}

function formatOf(cls: Value): Format[] {
  const names = libraryNamesOf(cls)
  const kind = KINDS.find(([pattern]) => names.some((name) => pattern.test(name)))
  const own = (name: string): string | undefined =>
    is(cls, 'class') ? textOf(findMember(cls, name)?.value) : undefined
  // The browsable API is for people, and answers only a request for HTML.
  if (kind?.[1] === '') return []
  const mediaType =
    own('media_type')?.split(';')[0] ?? kind?.[1] ?? (is(cls, 'class') && !cls.lostBase ? '*/*' : JSON_MEDIA)
  return [{ cls, mediaType, name: own('format') ?? kind?.[2] ?? '', isCamel: derivesFrom(cls, CAMEL_CASE) }]
}

export const renderersOf = (view: Instance, at: Site): Format[] =>
  classesOf(view, 'renderer_classes', at).flatMap(formatOf)
export const parsersOf = (view: Instance, at: Site): Format[] =>
  classesOf(view, 'parser_classes', at).flatMap(formatOf)

export const isJson = (mediaType: string): boolean => /[/+]json$/.test(mediaType)

export const FILE: Type = { kind: 'file' }
