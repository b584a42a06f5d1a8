/** The views and routers of Django REST Framework, and the packages that extend them. Serializers are a library of their own. */

import type { Library } from '../../declare/library.js'
import { flagOf } from '../../declare/values.js'
import { callWith } from '../../interpret/calls.js'
import { objectOf, tupleOf } from '../../interpret/heap.js'
import { type Behaviour, all, each } from '../../interpret/natives.js'
import { unknown } from '../../interpret/unknown.js'
import { type Call, type Slot, argument, native } from '../../interpret/values.js'
import { modelBehind, rowOf } from '../../libraries/django/querysets.js'
import { STATUSES } from '../../libraries/stdlib/http.js'
import { DECORATORS } from './decorators.js'
import { EXCHANGE_BEHAVIOURS, note } from './exchange.js'
import { FILTER_ANCESTORS, FILTER_BEHAVIOURS } from './filter-sets.js'
import { PAGINATION_BEHAVIOURS } from './pagination.js'
import { API_SETTINGS } from './policies.js'
import { VIEW_REQUESTS } from './requests.js'
import { ROUTER_BEHAVIOURS, usualRoutes } from './routers.js'
import { VIEW_ANCESTORS } from './view-classes.js'
import { VIEW_BEHAVIOURS, VIEW_FUNCTIONS, VIEW_VALUES, plainView } from './views.js'

const JSON_RENDERER: Behaviour = {
  attribute: (_, name, at) =>
    name === 'render'
      ? native(
          (site) => (
            note({ did: 'render', data: argument(site, 0, 'data') ?? null }, site),
            unknown(site, 'library')
          ),
        )
      : name.startsWith('__')
        ? undefined
        : unknown(at, 'library'),
}

function lookUp(site: Call): Slot {
  note({ did: 'look-up' }, site)
  const model = modelBehind(site.args[0])
  return model ? rowOf(model, site) : unknown(site, 'library')
}

const redirect = (site: Call): Slot =>
  objectOf(
    `django.http.HttpResponse${flagOf(site.keywords.get('permanent')) ? 'Permanent' : ''}Redirect`,
    site,
  )

const TOKEN_VIEWS = 'rest_framework.authtoken.views'

export const restViews: Library = {
  packages: ['rest_framework_nested', 'django_filters', 'djangorestframework_camel_case', 'drf_yasg'],
  canonical: (name) =>
    name
      .replace(
        /^django_filters\.(rest_framework\.)?((filters|filterset|backends)\.)?(?=[A-Z])/,
        'django_filters.',
      )
      .replace(/^rest_framework_nested(?=\.routers\.(Simple|Default)Router)/, 'rest_framework'),
  names: [
    ...Object.keys(FILTER_ANCESTORS),
    ...each('drf_spectacular.utils', 'OpenApiParameter OpenApiRequest OpenApiResponse OpenApiExample'),
    ...each(
      DECORATORS,
      'renderer_classes parser_classes authentication_classes permission_classes throttle_classes schema',
    ),
    ...each('rest_framework.parsers', 'JSONParser FormParser MultiPartParser FileUploadParser'),
    ...each('rest_framework.filters', 'SearchFilter OrderingFilter'),
    'django_filters.DjangoFilterBackend',
  ],
  ancestors: { ...VIEW_ANCESTORS, ...FILTER_ANCESTORS },
  requests: VIEW_REQUESTS,
  decorators: [
    ...each(DECORATORS, 'api_view action'),
    ...each('drf_spectacular.utils', 'extend_schema extend_schema_view'),
    'drf_yasg.utils.swagger_auto_schema',
  ],
  behaviours: {
    ...VIEW_BEHAVIOURS,
    ...ROUTER_BEHAVIOURS,
    ...PAGINATION_BEHAVIOURS,
    ...EXCHANGE_BEHAVIOURS,
    ...FILTER_BEHAVIOURS,
    'rest_framework.renderers.JSONRenderer': JSON_RENDERER,
    'djangorestframework_camel_case.render.CamelCaseJSONRenderer': JSON_RENDERER,
    'rest_framework.settings.APISettings': API_SETTINGS,
  },
  functions: {
    ...VIEW_FUNCTIONS,
    ...all('django.shortcuts', 'get_object_or_404 aget_object_or_404', lookUp),
    'rest_framework.generics.get_object_or_404': lookUp,
    'django.shortcuts.redirect': redirect,
  },
  values: {
    ...VIEW_VALUES,
    ...Object.fromEntries(
      STATUSES.map((status) => [`rest_framework.status.HTTP_${status}`, () => BigInt(status.slice(0, 3))]),
    ),
    ...Object.fromEntries(
      ['query', 'path', 'header', 'cookie'].flatMap((location) =>
        ['drf_spectacular.utils.OpenApiParameter.', 'drf_yasg.openapi.IN_'].map((start) => [
          start + location.toUpperCase(),
          () => location,
        ]),
      ),
    ),
    ...all('rest_framework.routers', 'SimpleRouter.routes DefaultRouter.routes', usualRoutes),
    'rest_framework.permissions.SAFE_METHODS': (at) => tupleOf(['GET', 'HEAD', 'OPTIONS'], at),
    'rest_framework.settings.api_settings': (at) => objectOf('rest_framework.settings.APISettings', at),
    [`${TOKEN_VIEWS}.obtain_auth_token`]: (at) =>
      plainView(`${TOKEN_VIEWS}.ObtainAuthToken`, callWith(at, [])),
  },
}
