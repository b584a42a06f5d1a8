/** What a `Response` object that a handler has made sends. */

import { textOf } from '../../declare/values.js'
import { pairsOf } from '../../interpret/iteration.js'
import { force } from '../../interpret/terms.js'
import { optionsOf, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site } from '../../interpret/values.js'
import { type Pending, statusesOf } from '../../routing/answers.js'
import { JSON_RESPONSE, responseClassOf } from './response-classes.js'

/** `undefined` if that is not known. */
function hasHeader(self: Instance, name: RegExp, at: Site): boolean | undefined {
  const headers = force(self.keywords.get('headers')) ?? null
  const keys = headers === null ? [] : pairsOf(headers, at).map(([key]) => key)
  if (keys.some((key) => typeof key === 'string' && name.test(key))) return true
  return keys.every((key) => typeof key === 'string') ? false : undefined
}

/** A response's media type is in its arguments, its headers or its class. `false` if it may be JSON all the same. */
function mediaTypesOf(self: Instance, usual: string | undefined, at: Site): (string | undefined | false)[] {
  if (!usual && !self.keywords.has('media_type') && hasHeader(self, /^content-type$/i, at) !== false)
    return [false]
  return optionsOf(self.keywords.get('media_type') ?? null).map((each) =>
    each === null ? usual : (textOf(each) ?? false),
  )
}

export function answersOfResponse(self: Instance, at: Site): Pending[] {
  const kind = responseClassOf(self.cls) ?? {}
  const statuses = statusesOf(self.keywords.get('status_code')).map((each) => each ?? kind.status ?? 200)
  // One that was not seen being made may be of any subclass, and hold anything.
  const isMade = !self.any && !self.open && self.keywords.size > 0
  const isFile =
    kind.file || kind.status !== undefined || hasHeader(self, /^content-disposition$/i, at) === true
  const sendsContent = isMade && kind.json && !kind.renders && !self.keywords.has('body')
  const body = sendsContent ? (self.keywords.get('content') ?? null) : unknown(at)
  const mediaTypes =
    isMade || kind.mediaType || isFile ? mediaTypesOf(self, kind.mediaType, at) : [false as const]
  return (isMade || kind.status ? statuses : [undefined]).flatMap((status) =>
    mediaTypes.map((each): Pending => {
      const mediaType = each === false ? (isFile ? undefined : JSON_RESPONSE.mediaType) : each
      return { status, mediaType, body: each === false ? unknown(at) : body }
    }),
  )
}
