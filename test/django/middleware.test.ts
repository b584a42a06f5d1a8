import { beforeAll, expect, test } from 'vitest'
import { scratch } from '../support/files.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'

const calling = (body) => `def own(get_response):
  def run(request):
    response = get_response(request)
    ${body}
    return response
  return run`

const beforeRendering = (body) => `class own(MiddlewareMixin):
  def process_template_response(self, request, response):
    ${body}
    return response`

const CASES = [
  calling('response.content = json.dumps({"data": json.loads(response.content)})'),
  calling('response = JsonResponse({"data": response.data})'),
  calling('logging.info({"in": request.body, "out": json.loads(response.content)})'),
  calling('response.content = response.content.replace(b"</body>", b"<hr></body>")'),
  calling('response = JsonResponse({"refused": json.loads(request.body)}) if request.body else response'),
  beforeRendering('response.data = {"data": response.data}'),
  beforeRendering('response.data["at"] = 1'),
  beforeRendering('response["X-Title"] = response.data["title"]'),
]

const project = (name) => ({
  'settings.py': `SECRET_KEY = "unused"
ALLOWED_HOSTS = ["*"]
ROOT_URLCONF = "urls"
INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes"]
MIDDLEWARE = ["django.middleware.common.CommonMiddleware", "${name}.own"]`,
  'urls.py': `from django.urls import path
from rest_framework.decorators import api_view
from rest_framework.response import Response
@api_view(["GET"])
def book(request): return Response({"title": "Emma"})
urlpatterns = [path("book", book)]`,
  ...Object.fromEntries(
    CASES.map((code, index) => [
      `case${index}.py`,
      `import json, logging\nfrom django.http import JsonResponse\nfrom django.utils.deprecation import MiddlewareMixin\n${code}`,
    ]),
  ),
})

let sent
beforeAll(() => {
  const script = `import django, json, os
os.environ["DJANGO_SETTINGS_MODULE"] = "settings"
django.setup()
from django.test import Client, override_settings
def answer(index):
  with override_settings(MIDDLEWARE=[f"case{index}.own"]): return Client().get("/book").json()
print(json.dumps([answer(index) for index in range(${CASES.length})]))`
  sent = JSON.parse(runPython(['-c', script], { cwd: scratch(project('case0')) }))
})

test.each(CASES.map((code, index) => [code, index]))('warns if Django sends other JSON: %j', (_, index) => {
  const { diagnostics } = readPython(project(`case${index}`), { routes: true, app: ['settings'] })
  const isChanged = JSON.stringify(sent[index]) !== '{"title":"Emma"}'
  expect(diagnostics.map(({ code }) => code)).toEqual(isChanged ? ['changed-response'] : [])
})
