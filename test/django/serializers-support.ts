import { dedent } from '../support/files.js'
import { outlinePython } from '../support/read.js'

const IMPORTS = `from django.db import models; from rest_framework import serializers; from drf_spectacular.utils import *; whole = lambda model, **more: type("Meta", (), {"model": model, "fields": "__all__", **more})\n`
const MANAGE = 'import os\nos.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")'

/** Reads `shop/models.py`, or several modules, each with the usual names on its first line. */
export function readApp(sources, { settings, ...options } = {}) {
  const named = typeof sources === 'string' ? { 'shop/models.py': sources } : sources
  const files = Object.entries(named).flatMap(([name, text]) => [
    [name.replace(/[^/]*$/, '__init__.py'), ''],
    [name, IMPORTS + dedent(text)],
  ])
  const project = settings ? { 'manage.py': MANAGE, 'settings.py': settings } : {}
  const found = outlinePython({ ...Object.fromEntries(files), ...project }, options)
  return { ...found, codes: found.problems.map((problem) => problem.split(' ')[1]) }
}
