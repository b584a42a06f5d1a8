/** The harbour: a REST Framework project that is read from source, and run. */

import { spawn } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { dedent } from '../support/files.js'
import { pythonBin } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'

export const HARBOUR = join(ROOT, 'test/fixtures/harbour')

export const SOURCES = Object.fromEntries(
  readdirSync(HARBOUR, { recursive: true })
    .filter((name) => name.endsWith('.py'))
    .map((name) => [name.replaceAll('\\', '/'), readFileSync(join(HARBOUR, name), 'utf8')]),
)

/** Gives its address, and drf-spectacular's document of it. */
export function startHarbour() {
  const child = spawn(pythonBin(), ['-B', join(ROOT, 'test/django/routes.py')], { cwd: HARBOUR })
  let log = ''
  child.stderr.on('data', (chunk) => (log += chunk))
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', () => reject(new Error(log)))
    createInterface(child.stdout).once('line', (line) => {
      const { port, document } = JSON.parse(line)
      resolve({ url: `http://127.0.0.1:${port}`, document, stop: () => void child.kill() })
    })
  })
}

const PRELUDE = `
from django.urls import include, path, re_path
from rest_framework import generics, mixins, routers, serializers, viewsets
from rest_framework.decorators import action, api_view
from rest_framework.response import Response
from rest_framework.views import APIView
from fleet.models import *
from fleet.serializers import *
`

/** Reads the harbour's models and serializers under another URLconf, and with more settings. */
export function readUrls(urls, { settings = '', files = {}, ...options } = {}) {
  const { 'fleet/urls.py': _, 'fleet/views.py': __, ...kept } = SOURCES
  const sources = {
    ...kept,
    'config/urls.py': PRELUDE + dedent(urls),
    'config/settings/__init__.py': `${SOURCES['config/settings/__init__.py']}${dedent(settings)}\n`,
    ...files,
  }
  const { model, diagnostics } = readPython(sources, { routes: true, ...options })
  const routes = Object.fromEntries(
    model.routes.map((route) => [`${route.method.toUpperCase()} ${route.path}`, outlineRoute(route, model)]),
  )
  return {
    model,
    diagnostics,
    routes,
    paths: Object.keys(routes),
    codes: diagnostics.map(({ code }) => code),
  }
}

function show(type, model) {
  const inner = (part) => show(part, model)
  switch (type.kind) {
    case 'ref':
      return model.names.get(type.id)
    case 'array':
      return `${inner(type.items)}[]`
    case 'union':
      return `(${type.members.map(inner).join(' | ')})`
    case 'literal':
      return JSON.stringify(type.value)
    case 'object':
      return `{${type.fields.map((field) => showField(field, model)).join(', ')}}`
    default:
      return type.kind
  }
}

const showField = ({ key, optional, type }, model) => `${key}${optional ? '?' : ''}: ${show(type, model)}`

function outlineRoute({ parameters, body, responses, open }, model) {
  return {
    parameters: parameters.map((each) => showField(each, model)),
    body: body && show(body.type, model),
    open,
    ...Object.fromEntries(
      responses.map(({ status, content }) => [
        status,
        content.map(({ type }) => show(type, model)).join(' | '),
      ]),
    ),
  }
}
