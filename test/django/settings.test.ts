import { describe, expect, it } from 'vitest'
import { outlinePython, readPython } from '../support/read.js'
import { readUrls } from './routes-support.js'

const MANAGE =
  'import os\ndef main():\n    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "site_.settings")\n'

/** A model that has a field for each name in the setting `KEYS`. */
const MODELS = `
  from django.conf import settings
  from pydantic import create_model
  Shown = create_model("Shown", **{key: (int, ...) for key in settings.KEYS})
`

function keysWith(files, options = {}) {
  const { model } = readPython(
    { 'manage.py': MANAGE, 'site_/__init__.py': '', 'models.py': MODELS, ...files },
    options,
  )
  const shown = [...model.declarations.values()].find(({ name }) => name === 'Shown')
  return shown.output.fields.map(({ key }) => key)
}

describe('the settings module', () => {
  it('is the one that manage.py names', () => {
    expect(keysWith({ 'site_/settings.py': 'KEYS = ["a"]' })).toEqual(['a'])
  })

  it('is found by a manage.py that is not included', () => {
    expect(keysWith({ 'site_/settings.py': 'KEYS = ["a"]' }, { include: ['models.py'] })).toEqual(['a'])
  })

  it('is the one that app names', () => {
    const files = { 'site_/settings.py': 'KEYS = ["a"]', 'other.py': 'INSTALLED_APPS = []\nKEYS = ["b"]' }
    expect(keysWith(files, { app: ['other'], select: 'all' })).toEqual(['b'])
  })

  it('may be split with star imports, of which one that is switched off does not count', () => {
    const keys = keysWith({
      'site_/settings/__init__.py': `
        import os
        from .base import *
        if os.environ.get("STAGE", "dev") == "live":
            from .live import *
        KEYS += ["c"]
        try:
            from .local import *
        except ImportError:
            pass
      `,
      'site_/settings/base.py': 'KEYS = ["a"]\nKEYS.append("b")',
      'site_/settings/live.py': 'KEYS = ["live"]',
    })
    expect(keys).toEqual(['a', 'b', 'c'])
  })

  it('may be split with django-split-settings', () => {
    const keys = keysWith({
      'site_/settings/__init__.py': `
        from split_settings.tools import include, optional
        FIRST = "a"
        include("parts/base.py", "parts/more.py", optional("local.py"))
      `,
      'site_/settings/parts/base.py': 'KEYS = [FIRST]',
      'site_/settings/parts/more.py': 'KEYS += ["b"]',
    })
    expect(keys).toEqual(['a', 'b'])
  })

  it('may be a class of django-configurations', () => {
    const keys = keysWith({
      'manage.py': `${MANAGE}    os.environ.setdefault("DJANGO_CONFIGURATION", "Dev")\n`,
      'site_/settings.py': `
        from configurations import Configuration
        class Base(Configuration):
            KEYS = ["a"]
        class Dev(Base):
            KEYS = Base.KEYS + ["b"]
      `,
    })
    expect(keys).toEqual(['a', 'b'])
  })
})

it.each([
  ['import os', 'os.environ.get("PREFIX", "a/")'],
  ['import environ\nenv = environ.Env()', 'env.str("PREFIX", "a/")'],
  ['import environ\nenv = environ.Env(PREFIX=(str, "a/"))', 'env("PREFIX")'],
  ['from environs import Env\nenv = Env()', 'env("PREFIX", "a/")'],
  [
    'from decouple import config',
    '"b/" if config("OLD", default="False", cast=bool) else config("PREFIX", "a/")',
  ],
])('takes the default of a variable of the environment: %s, %s', (setUp, value) => {
  const { paths, diagnostics } = readUrls(
    `
from django.conf import settings
@api_view()
def v(request): ...
urlpatterns = [path(settings.PREFIX, v)]`,
    { settings: `${setUp}\nPREFIX = ${value}` },
  )
  expect([paths, diagnostics]).toEqual([['GET /a/'], []])
})

it('keeps the text of a setting out of the types', () => {
  const text = outlinePython({
    'manage.py': MANAGE,
    'site_/settings.py': 'SECRET_KEY = "hush"',
    'models.py': `
      from typing import Literal
      from django.conf import settings
      from pydantic import BaseModel, Field
      class Shown(BaseModel):
          key: Literal[settings.SECRET_KEY]
          other: str = Field(description=settings.SECRET_KEY, pattern=settings.SECRET_KEY)
    `,
  })
  expect(JSON.stringify(text)).toContain('Shown')
  expect(JSON.stringify(text)).not.toContain('hush')
})
