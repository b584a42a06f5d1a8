/** FastAPI's security schemes, and the login form that goes with one. */

import type { RouteSecurity } from '../../../model/declarations.js'
import type { Json } from '../../../model/types.js'
import { textOf, toJson } from '../../declare/values.js'
import type { Parameter } from '../../interpret/functions.js'
import { objectOf } from '../../interpret/heap.js'
import { type Behaviour, within } from '../../interpret/natives.js'
import { Term, termAt } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import { type Instance, type Slot, type Value, argument, is, known, native } from '../../interpret/values.js'
import { isA } from '../../routing/objects.js'

type Scheme = RouteSecurity['scheme']

/** A URL is a path of the backend, and so may come from a setting. */
function urlIn(self: Instance, index: number, name: string): string {
  const term = argument(self, index, name)
  return (term && textOf(byDefault(term))) ?? ''
}

const scopesIn = (self: Instance): Json => toJson(self.keywords.get('scopes')) ?? {}
const apiKey =
  (place: string) =>
  (self: Instance): Scheme => ({ type: 'apiKey', in: place, name: textOf(self.keywords.get('name')) ?? '' })
const http = (scheme: string) => (): Scheme => ({ type: 'http', scheme })

const SCHEMES: Readonly<Record<string, (self: Instance) => Scheme>> = within('fastapi', {
  APIKeyHeader: apiKey('header'),
  APIKeyQuery: apiKey('query'),
  APIKeyCookie: apiKey('cookie'),
  HTTPBasic: http('basic'),
  HTTPBearer: http('bearer'),
  HTTPDigest: http('digest'),
  OAuth2: (): Scheme => ({ type: 'oauth2', flows: {} }),
  OAuth2PasswordBearer: (self): Scheme => ({
    type: 'oauth2',
    flows: { password: { scopes: scopesIn(self), tokenUrl: urlIn(self, 0, 'tokenUrl') } },
  }),
  OAuth2AuthorizationCodeBearer: (self): Scheme => ({
    type: 'oauth2',
    flows: {
      authorizationCode: {
        scopes: scopesIn(self),
        authorizationUrl: urlIn(self, 0, 'authorizationUrl'),
        tokenUrl: urlIn(self, 1, 'tokenUrl'),
      },
    },
  }),
  OpenIdConnect: (self): Scheme => ({
    type: 'openIdConnect',
    openIdConnectUrl: urlIn(self, 0, 'openIdConnectUrl'),
  }),
})

export function schemeOf(callable: Value, scopes: readonly string[]): RouteSecurity | undefined {
  const name = is(callable, 'instance') ? Object.keys(SCHEMES).find((each) => isA(callable, each)) : undefined
  const scheme = name && is(callable, 'instance') && SCHEMES[name]?.(callable)
  if (!scheme) return undefined
  const title = callable.cls.kind === 'class' ? callable.cls.title : name.slice('fastapi.'.length)
  return { name: textOf(callable.keywords.get('scheme_name')) ?? title, scheme, scopes: [...new Set(scopes)] }
}

/** For a class whose objects, also those of subclasses, only keep what they are made with. */
export const KEEPS_ARGUMENTS: Behaviour = {
  attribute: (self, name) =>
    name === '__init__'
      ? native(
          ({ args, keywords, open }) => (
            Object.assign(self, { args, open, keywords: new Map([...self.keywords, ...keywords]) }),
            null
          ),
        )
      : undefined,
}

/** The form of `OAuth2PasswordRequestForm`, which is known without reading it. */
const passwordForm = (strict: boolean): Behaviour => ({
  parameters(at) {
    const form = (name: string, ...args: Slot[]): Term =>
      termAt(at, {
        kind: 'subscripted',
        origin: termAt(at, known(name)),
        args: args.map((each) => termAt(at, each)),
      })
    const [text, password] = [known('builtins.str'), form('typing.Literal', 'password')]
    const field = (name: string, type: Slot, given?: Slot): Parameter => ({
      ...at,
      name,
      kind: 'keyword',
      annotation: termAt(at, type),
      default: termAt(at, objectOf('fastapi.Form', at, { default: given })),
    })
    return [
      strict ? field('grant_type', password) : field('grant_type', form('typing.Optional', password), null),
      field('username', text),
      field('password', text),
      field('scope', text, ''),
      field('client_id', form('typing.Optional', text), null),
      field('client_secret', form('typing.Optional', text), null),
    ]
  },
})

export const SECURITY_BEHAVIOURS: Record<string, Behaviour> = {
  ...Object.fromEntries(Object.keys(SCHEMES).map((name) => [name, KEEPS_ARGUMENTS])),
  'fastapi.OAuth2PasswordRequestForm': passwordForm(false),
  'fastapi.OAuth2PasswordRequestFormStrict': passwordForm(true),
}
