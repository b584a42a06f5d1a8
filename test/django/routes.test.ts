import { describe, expect, test } from 'vitest'
import { templatesOfRegex } from '../../src/python/frameworks/django/patterns.js'
import { readPython } from '../support/read.js'
import { SOURCES, readUrls } from './routes-support.js'

const YARDS = `
class Yards(viewsets.ModelViewSet):
    queryset = Yard.objects.all()
    serializer_class = YardSerializer
`
const PAGE = '{count: number, next: (string | null), previous: (string | null), results: YardSerializer[]}'

/** `body` continues the class, which is registered as `y`. */
const readViewSet = (body, options) =>
  readUrls(
    `${YARDS}${body.replace(/^ {2}/gm, '')}
router = routers.SimpleRouter()
router.register("y", Yards)
urlpatterns = router.urls`,
    options,
  )

describe('a regular expression', () => {
  test.each([
    [String.raw`^a/(?P<n>\d{2,4})\.json$`, ['a/{n}.json']],
    [String.raw`^a/(?P<s>(x|[)(])+)/?$`, ['a/{s}/']],
    [String.raw`^a/(\w+)/(\w+)\Z`, ['a/{arg1}/{arg2}']],
    [String.raw`^a/(?:page-(?P<n>\d+)/)?$`, ['a/', 'a/page-{n}/']],
    ['^(?:a|b)/(?!c)d', ['a/d', 'b/d']],
    ['^a/.*', undefined],
  ])('%s', (regex, texts) => {
    expect(templatesOfRegex(regex)?.map(({ text }) => text)).toEqual(texts)
  })
})

describe('the entry point', () => {
  const count = (sources, options) => readPython(sources, { routes: true, ...options })

  test('is manage.py, a settings module or a WSGI module', () => {
    const { 'manage.py': manage, ...rest } = SOURCES
    const wsgi = `${manage.replace(/ +from django[^]*/, '')}from django.core.wsgi import get_wsgi_application\napplication = get_wsgi_application()`
    const { length } = count(SOURCES).model.routes
    expect(length).toBeGreaterThan(20)
    for (const app of ['config.settings', 'config.wsgi:application']) {
      const { model, diagnostics } = count({ ...rest, 'config/wsgi.py': wsgi }, { app: [app] })
      expect([model.routes.length, diagnostics]).toEqual([length, []])
    }
  })

  test('is refused, with the right one named, if it is another module', () => {
    const [{ code, message }] = count(SOURCES, { app: ['fleet.urls'] }).diagnostics
    expect([code, message]).toEqual(['bad-app', expect.stringMatching(/Django settings.*config\.settings/)])
  })
})

describe('the URLconf', () => {
  const VIEW = `@api_view()\ndef v(request):\n    return Response(1)\n`

  test('gives a path to its first view alone, and lists one that a setting may switch on', () => {
    const { paths } = readUrls(`
import os
${VIEW}
@api_view(["POST"])
def w(request): ...
urlpatterns = [path("a", v), path("a", w)]
if os.getenv("MORE"):
    urlpatterns += [path("b", w)]
`)
    expect(paths).toEqual(['GET /a', 'POST /b'])
  })

  test('has the routes that another module registers', () => {
    const { paths } = readUrls('from shared import router\nimport extra\nurlpatterns = router.urls', {
      files: {
        'shared.py':
          'from rest_framework.routers import SimpleRouter\nrouter = SimpleRouter(trailing_slash=False)',
        'extra.py': `from rest_framework import viewsets\nfrom shared import router\nclass V(viewsets.ViewSet):\n    def list(self, request): ...\nrouter.register("", V, "v")`,
      },
    })
    expect(paths).toEqual(['GET /'])
  })

  test('has an app of the backend that is named like a package of pages', () => {
    const { paths } = readUrls('urlpatterns = [path("", include("health_check.urls"))]', {
      files: {
        'health_check/__init__.py': '',
        'health_check/urls.py': `from django.urls import path\nfrom rest_framework.decorators import api_view\n${VIEW}urlpatterns = [path("up", v)]`,
      },
    })
    expect(paths).toEqual(['GET /up'])
  })

  test('follows the routes of a router of its own', () => {
    const { paths } = readUrls(`${YARDS}
    def purge(self, request): ...
class Router(routers.SimpleRouter):
    routes = [routers.Route(r"^{prefix}/all$", {"get": "list", "delete": "purge", "put": "absent"}, "x", False, {})]
router = Router()
router.register("y", Yards)
urlpatterns = router.urls`)
    expect(paths).toEqual(['GET /y/all', 'DELETE /y/all'])
  })

  test('warns of what it cannot follow, and not of pages', () => {
    const { paths, diagnostics } = readUrls(`
import os
from django.contrib import admin
from django.views.generic import TemplateView
from lost import Mixin, View
${VIEW}
class Page(Mixin, TemplateView): ...
urlpatterns = [
    path("admin/", admin.site.urls),
    path("page", Page.as_view()),
    path("debug/", include("debug_toolbar.urls")),
    path("a/", include("lost.urls")),
    path("b", View.as_view()),
    re_path("^c/.+", v),
    path(os.environ["PREFIX"] + "d", v),
]`)
    expect(paths).toEqual(['GET /d'])
    expect(diagnostics.map(({ message }) => message).sort()).toEqual([
      expect.stringContaining('os.environ[PREFIX]'),
      expect.stringContaining('lost.View.as_view cannot be found'),
      expect.stringContaining('lost.urls cannot be found'),
      expect.stringContaining('This regular expression'),
    ])
  })
})

describe('a viewset', () => {
  test('has each serializer that get_serializer_class may pick for an action', () => {
    const { routes } = readViewSet(`
      def get_serializer_class(self):
          if self.request.method == "POST":
              return OfferSerializer
          if self.action == "retrieve" and self.request.user.is_staff:
              return BoatSerializer
          return super().get_serializer_class()
    `)
    expect(routes['GET /y/'][200]).toBe(PAGE)
    expect(routes['POST /y/']).toMatchObject({ body: 'OfferSerializer', 201: 'OfferSerializer' })
    expect(routes['GET /y/{code}/'][200]).toBe('(BoatSerializer | YardSerializer)')
    expect(routes['PATCH /y/{code}/']).toMatchObject({ body: 'YardSerializerPartial', 200: 'YardSerializer' })
  })

  test('has nothing from a mixin that comes after the class that it would override', () => {
    const { routes } = readUrls(`
class Rows:
    pagination_class = None
    def get_serializer_class(self):
        return BoatRowSerializer
    def list(self, request):
        return Response(1)
class After(generics.ListAPIView, Rows):
    serializer_class = YardSerializer
class Between(mixins.ListModelMixin, Rows, viewsets.GenericViewSet): ...
urlpatterns = [path("a", After.as_view()), path("b", Between.as_view({"get": "list"}))]`)
    expect([routes['GET /a'][200], routes['GET /b'][200]]).toEqual([PAGE, 'BoatRowSerializer[]'])
  })

  test('has the classes that a handler sets, and its own too if that is not certain', () => {
    const { routes } = readViewSet(`
      def list(self, request):
          self.serializer_class = BoatRowSerializer
          self.pagination_class = None
          return super().list(request)
      def retrieve(self, request, pk):
          if request.user.is_staff:
              self.serializer_class = BoatSerializer
          return super().retrieve(request, pk)
    `)
    expect(routes['GET /y/'][200]).toBe('BoatRowSerializer[]')
    expect(routes['GET /y/{code}/'][200]).toBe('(YardSerializer | BoatSerializer)')
  })

  test('takes one serializer and sends another where its handler does', () => {
    const { routes } = readViewSet(`
      def create(self, request):
          offer = OfferSerializer(data=request.data)
          offer.is_valid(raise_exception=True)
          return Response(BoatSerializer(Boat.objects.get()).data, status=202)
    `)
    expect(routes['POST /y/']).toMatchObject({ body: 'OfferSerializer', 202: 'BoatSerializer' })
    expect(routes['POST /y/'][201]).toBeUndefined()
  })

  test('requires no key of a body that its handler adds to', () => {
    const { routes } = readViewSet(`
      def create(self, request):
          serializer = self.get_serializer(data={**request.data, "name": "Fife"})
          serializer.is_valid(raise_exception=True)
          return Response(serializer.data)
    `)
    expect(routes['POST /y/'].body).toBe('YardSerializerPartial')
  })

  test('takes a list whose items its handler validates one by one', () => {
    const { routes } = readViewSet(`
      class Keys(serializers.Serializer):
          code = serializers.UUIDField()
      @action(detail=False, methods=["post"])
      def each(self, request):
          for item in request.data:
              SailSerializer(data=item).is_valid(raise_exception=True)
          return Response(status=204)
      @action(detail=False, methods=["patch"])
      def bulk(self, request):
          self.Keys(data=request.data, many=True).is_valid(raise_exception=True)
          by_code = {item.pop("code"): item for item in request.data}
          for yard in self.get_queryset():
              self.get_serializer(yard, data=by_code.get(yard.code), partial=True).is_valid(raise_exception=True)
          return Response(status=204)
      def create(self, request):
          request.data["name"] = "Fife"
          return super().create(request)
    `)
    expect(routes['POST /y/each/'].body).toBe('SailSerializer[]')
    expect(routes['PATCH /y/bulk/'].body).toBe('{code: string, name?: string}[]')
    expect(routes['POST /y/'].body).toBe('YardSerializerPartial')
  })

  const ACTIONS = `
      @action(detail=False)
      def plain(self, request):
          if request.query_params.get("strict"):
              from rest_framework.exceptions import NotFound
              raise NotFound()
          return Response({"ok": True})
      @action(detail=False)
      def lost(self, request):
          from lost import answer
          return answer(self)
    `

  test('never lends its serializer to an action', () => {
    const { routes } = readViewSet(ACTIONS)
    expect(routes['GET /y/plain/']).toEqual({ parameters: [], open: true, 200: '{ok: boolean}' })
    expect(routes['GET /y/lost/'][200]).toBe('unknown')
  })

  test("has the statuses and parameters of its handlers under infer: 'all'", () => {
    const { routes } = readViewSet(ACTIONS, { infer: 'all' })
    expect(routes['GET /y/plain/']).toEqual({
      parameters: ['strict?: string'],
      200: '{ok: boolean}',
      404: '{detail: string}',
    })
  })

  test('has only what REST Framework itself sends under infer: false', () => {
    const { routes } = readViewSet(ACTIONS, { infer: false })
    expect([routes['GET /y/plain/'][200], routes['GET /y/'][200]]).toEqual(['unknown', PAGE])
  })

  test('answers with what validate returns, and finds a body that has no bearing on the answer', () => {
    const { routes } = readUrls(`
class Login(serializers.Serializer):
    name = serializers.CharField()
    def validate(self, attrs) -> dict[str, str]:
        return {"access": str(attrs["name"])}
@api_view(["POST", "PUT"])
def login(request):
    serializer = Login(data=request.data, many=request.method == "PUT")
    serializer.is_valid(raise_exception=True)
    return Response(serializer.validated_data) if request.method == "POST" else Response(status=204)
urlpatterns = [path("login", login)]`)
    expect(routes['POST /login']).toMatchObject({ body: 'Login', 200: '{access: string}' })
    expect(routes['PUT /login']).toMatchObject({ body: 'Login[]', 204: '' })
  })

  test('takes the files that an action reads', () => {
    const { routes, model } = readViewSet(`
      @action(detail=False, methods=["post"])
      def upload(self, request):
          request.FILES.getlist("more")
          return Response(request.FILES["first"].size)
    `)
    expect(routes['POST /y/upload/']).toMatchObject({ body: '{more?: file[], first: file}', 200: 'number' })
    expect(model.routes.find(({ path }) => path === '/y/upload/').body.mediaType).toBe('multipart/form-data')
  })

  test('sends a bare list without a page size', () => {
    const { routes } = readViewSet('', { settings: 'del REST_FRAMEWORK["PAGE_SIZE"]' })
    expect(routes['GET /y/']).toEqual({ parameters: [], 200: 'YardSerializer[]' })
  })

  test('has errors of no known shape under an exception handler of the backend', () => {
    const { routes } = readViewSet('', {
      settings: 'REST_FRAMEWORK["EXCEPTION_HANDLER"] = "fleet.errors.handle"',
    })
    expect(routes['PUT /y/{code}/']).toMatchObject({ 400: 'unknown', 404: 'unknown' })
  })

  test.each([
    ['serializer_class', 'serializer'],
    ['pagination_class', 'pagination class'],
  ])('warns if its %s cannot be found', (attribute, words) => {
    const { routes, diagnostics } = readViewSet(`\n      from lost import Thing as ${attribute}`)
    expect(routes['GET /y/'][200]).toContain('unknown')
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining(`the ${words} of a view`),
    ])
  })
})

describe('a stated response', () => {
  test('is paged for a list, and wins over the handler', () => {
    const { routes } = readUrls(`
from drf_spectacular.utils import *
from drf_yasg.utils import swagger_auto_schema
@extend_schema_view(list=extend_schema(responses=BoatRowSerializer, parameters=[TideQuerySerializer, OpenApiParameter("page", exclude=True)]))${YARDS}
    @extend_schema(methods=["POST"], request=OfferSerializer, responses={201: SailSerializer, 409: OpenApiResponse(description="Taken")})
    @extend_schema(methods=["GET"], exclude=True)
    @action(detail=False, methods=["get", "post"])
    def both(self, request):
        return Response(1)
    @swagger_auto_schema(request_body=SailSerializer, responses={200: BoatSerializer(many=True)})
    def update(self, request, pk): ...
router = routers.SimpleRouter()
router.register("y", Yards)
urlpatterns = router.urls`)
    expect(routes['GET /y/']).toEqual({
      parameters: ['days: number'],
      200: PAGE.replace('Yard', 'BoatRow'),
      404: '{detail: string}',
    })
    expect(routes['GET /y/both/']).toBeUndefined()
    expect(routes['POST /y/both/']).toMatchObject({
      body: 'OfferSerializer',
      201: 'SailSerializer',
      409: 'unknown',
    })
    expect(routes['PUT /y/{code}/']).toMatchObject({ body: 'SailSerializer', 200: 'BoatSerializer[]' })
  })
})

describe('camel case by default', () => {
  const settings = `
    REST_FRAMEWORK["DEFAULT_RENDERER_CLASSES"] = ["djangorestframework_camel_case.render.CamelCaseJSONRenderer"]
    REST_FRAMEWORK["DEFAULT_PARSER_CLASSES"] = ["djangorestframework_camel_case.parser.CamelCaseJSONParser"]`
  const { model, routes } = readUrls(
    `
from rest_framework import parsers, renderers
class Sails(generics.CreateAPIView):
    serializer_class = SailSerializer
    def get(self, request):
        return Response({"line_2": {"a_1b": 1, "_x_y": 2}})
urlpatterns = [
    path("camel", Sails.as_view()),
    path("plain", Sails.as_view(renderer_classes=[renderers.JSONRenderer], parser_classes=[parsers.JSONParser])),
]`,
    { settings },
  )

  test('renames the keys of serializers in both views, of dicts and of errors', () => {
    const sail = [...model.declarations.values()].find(({ name }) => name === 'SailSerializer')
    for (const { fields } of [sail.output, sail.input])
      expect(fields.map(({ key }) => key)).toEqual(['slug', 'squareMetres'])
    expect(routes['GET /camel'][200]).toBe('{line2: {a1b: number, XY: number}}')
    expect(routes['POST /camel']).toMatchObject({
      body: 'SailSerializer',
      201: 'SailSerializer',
      400: expect.stringContaining('nonFieldErrors'),
    })
  })

  test('does not hold for a view with other classes', () => {
    expect(routes['POST /plain']).toMatchObject({
      body: '{slug: string, square_metres: number}',
      201: 'SailSerializerByName',
    })
  })
})
