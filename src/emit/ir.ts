/** The `ir` target: the model as JSON. docs/ir.md describes it; raise the version when its readers would break. */

import { isAbsolute, relative } from 'node:path'
import type { Declaration, Definition, Route } from '../model/declarations.js'
import { installedPath } from '../model/installed.js'
import type { Documented, Extra, Field, Type } from '../model/types.js'
import { mapChildren } from '../model/walk.js'
import { NOTICE } from './header.js'
import type { Writer } from './options.js'

const VERSION = 1

/** Takes out what belongs to one machine: ids and absolute paths. */
interface Publisher {
  name(id: string): string
  path(file: string): string
}

function publishPosition<Item extends Documented>(item: Item, publisher: Publisher): Item {
  const { position } = item
  return position ? { ...item, position: { ...position, file: publisher.path(position.file) } } : item
}

function publishType(type: Type, publisher: Publisher): Type {
  const inner =
    type.kind === 'union'
      ? { ...type, members: type.members.map((member) => publishType(member, publisher)) }
      : mapChildren(type, (child) => publishType(child, publisher))
  switch (inner.kind) {
    case 'ref':
      return { ...inner, id: publisher.name(inner.id) }
    case 'literal':
      return { ...inner, member: inner.member && { ...inner.member, id: publisher.name(inner.member.id) } }
    case 'object':
      return { ...inner, fields: inner.fields.map((field) => publishPosition(field, publisher)) }
    case 'custom':
      return {
        ...inner,
        import: inner.import && { ...inner.import, from: publisher.path(inner.import.from) },
      }
    default:
      return inner
  }
}

const withType = <Item extends { readonly type: Type }>(item: Item, publisher: Publisher): Item => ({
  ...item,
  type: publishType(item.type, publisher),
})

const publishField = (field: Field, publisher: Publisher): Field =>
  publishPosition(withType(field, publisher), publisher)

const publishExtra = (extra: Extra, publisher: Publisher): Extra =>
  typeof extra === 'object' ? publishType(extra, publisher) : extra

function publishDefinition(definition: Definition, publisher: Publisher): object {
  const params = definition.params.map((param) => ({
    name: param.name,
    bound: param.bound && publishType(param.bound, publisher),
    default: param.default && publishType(param.default, publisher),
  }))
  switch (definition.kind) {
    case 'object':
      return {
        kind: 'object',
        params,
        bases: definition.bases.map((base) => publishType(base, publisher)),
        fields: definition.fields.map((field) => publishField(field, publisher)),
        extra: publishExtra(definition.extra, publisher),
      }
    case 'alias':
      return { kind: 'alias', params, type: publishType(definition.type, publisher) }
    case 'enum': {
      const members = definition.members.map((member) => publishPosition(member, publisher))
      return { kind: 'enum', params, members, open: definition.open }
    }
    case 'constant':
      return { kind: 'constant', params, value: definition.value }
  }
}

function publishDeclaration(declaration: Declaration, publisher: Publisher): object {
  const { id, module, path, position, doc, deprecated, attributes } = publishPosition(declaration, publisher)
  const output = publishDefinition(declaration.output, publisher)
  const input = publishDefinition(declaration.input, publisher)
  return { name: publisher.name(id), module, path, position, doc, deprecated, attributes, output, input }
}

function publishRoute(route: Route, publisher: Publisher): object {
  return {
    ...publishPosition(route, publisher),
    parameters: route.parameters.map((parameter) => publishField(parameter, publisher)),
    body: route.body && withType(route.body, publisher),
    responses: route.responses.map((response) => ({
      ...response,
      content: response.content.map((content) => ({
        ...withType(content, publisher),
        item: content.item && publishType(content.item, publisher),
      })),
    })),
    operation: route.operation && {
      ...route.operation,
      looselyDocumented: undefined,
      otherBodies: route.operation.otherBodies.map((content) => withType(content, publisher)),
    },
  }
}

/** JSON would turn these into `null`. */
const keepNonFinite = (_key: string, value: unknown): unknown =>
  typeof value === 'number' && !Number.isFinite(value) ? { $number: String(value) } : value

export const writeIr: Writer = (model, { root }) => {
  const publisher: Publisher = {
    name: (id) => model.names.get(id) ?? '',
    path: (file) =>
      installedPath(file) ?? (isAbsolute(file) ? relative(root, file).replaceAll('\\', '/') : file),
  }
  const document = {
    $comment: NOTICE,
    version: VERSION,
    declarations: [...model.declarations.values()].map((each) => publishDeclaration(each, publisher)),
    routes: model.routes.map((route) => publishRoute(route, publisher)),
  }
  return `${JSON.stringify(document, keepNonFinite, 2)}\n`
}
