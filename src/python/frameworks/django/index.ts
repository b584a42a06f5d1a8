/** Django's URLconf and views. `path()` and `include()` need no code: their objects keep their arguments. */

import type { Library } from '../../declare/library.js'
import { firstArgument } from '../../interpret/builtins/pure.js'
import { listOf, objectOf } from '../../interpret/heap.js'
import { type Behaviour, all, each } from '../../interpret/natives.js'
import { traceOf } from '../../interpret/tasks.js'
import { termAt } from '../../interpret/terms.js'
import { byDefault, unknown } from '../../interpret/unknown.js'
import type { Call, Instance, Site, Slot } from '../../interpret/values.js'

export const ROUTE_PATTERNS = each('django.urls', 'path conf.path')
export const REGEX_PATTERNS = [...each('django.urls', 're_path conf.re_path'), 'django.conf.urls.url']
export const INCLUDES = [...each('django.urls', 'include conf.include'), 'django.conf.urls.include']

/** What `as_view()` gives, with the attributes `cls`, `actions` and `initkwargs`. */
export const CLASS_VIEW = 'django.views.AsView'

/** What `register_converter` notes in the trace of its statement. */
export interface Registered {
  readonly converter: Call
}

export const patternOf = (kind: 'path' | 're_path', route: Slot, view: Slot, at: Site): Instance =>
  Object.assign(objectOf(`django.urls.${kind}`, at), { args: [termAt(at, route), termAt(at, view)] })

function languagePatterns(site: Call): Slot {
  const patterns = listOf([...site.args, ...(site.open ? [site.open] : [])], site)
  const flag = site.keywords.get('prefix_default_language')
  return flag && byDefault(flag) === false
    ? patterns
    : listOf([patternOf('path', '<language>/', patterns, site)], site)
}

/** A page stays one, even if another of its bases cannot be found. */
const PAGE: Behaviour = {
  classAttribute: (cls, name, at) =>
    name === 'as_view' && ![...cls.externals].some((base) => base.startsWith('rest_framework'))
      ? unknown(at, 'library')
      : undefined,
}

const PAGES = 'View TemplateView RedirectView ListView DetailView FormView CreateView UpdateView DeleteView'

export const djangoUrls: Library = {
  packages: [],
  names: [...ROUTE_PATTERNS, ...REGEX_PATTERNS, ...INCLUDES],
  behaviours: Object.assign(
    { 'django.views.View': PAGE },
    ...['', '.base', '.list', '.detail', '.edit'].map((inner) =>
      all(`django.views.generic${inner}`, PAGES, PAGE),
    ),
  ) as Record<string, Behaviour>,
  functions: {
    'django.conf.urls.i18n.i18n_patterns': languagePatterns,
    'django.conf.urls.static.static': (site) => listOf([], site),
    'django.contrib.staticfiles.urls.staticfiles_urlpatterns': (site) => listOf([], site),
    'rest_framework.urlpatterns.format_suffix_patterns': firstArgument,
    'django.urls.register_converter'(site) {
      traceOf(site).notes.push({ converter: site } satisfies Registered)
      return null
    },
  },
  // They serve pages, files and metrics.
  harmless:
    `debug_toolbar silk django_rq social_django health_check django_prometheus allauth ckeditor ckeditor_uploader tinymce
    django_browser_reload django_select2 graphene_django rosetta hijack impersonate grappelli wagtail
    django_summernote markdownx oauth2_provider two_factor admin_honeypot`.split(/\s+/),
}
