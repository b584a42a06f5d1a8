/** Django: its choices, which are enums, and its models, which other libraries make payloads of. */

import type { ClassKind, Library } from '../../declare/library.js'
import { textOf } from '../../declare/values.js'
import { inRole } from '../../interpret/builtins/objects.js'
import { firstArgument } from '../../interpret/builtins/pure.js'
import { descendsInto } from '../../interpret/classes.js'
import { all, each } from '../../interpret/natives.js'
import { force } from '../../interpret/terms.js'
import { byDefault, unknown } from '../../interpret/unknown.js'
import { type Call, type Site, type Slot, is, known, native } from '../../interpret/values.js'
import { invoke } from '../../interpret/calls.js'
import { objectOf } from '../../interpret/heap.js'
import { AGGREGATES } from './aggregates.js'
import { modelNamed } from './apps.js'
import { ANY_USER, BUILT_IN_MODELS, builtInLine } from './built-in-models.js'
import { CHOICES } from './choices.js'
import { FIELDS, FIELD_BEHAVIOUR, MODELS } from './fields.js'
import { MODEL_BEHAVIOURS, ROW_REQUESTS, ofModel } from './model-objects.js'
import { querySetJson } from './querysets.js'

const MODEL: ClassKind = {
  role: 'other',
  opaque: 'it is a Django class, and only a serializer or a schema says which fields are sent',
}

function getModel(site: Call): Slot {
  const parts = [...site.args.slice(0, 2), site.keywords.get('app_label'), site.keywords.get('model_name')]
  const texts = parts.flatMap((term) => (term ? [textOf(byDefault(term))] : []))
  return (
    (texts.includes(undefined) ? undefined : modelNamed(texts.join('.'), site)) ?? unknown(site, 'library')
  )
}

function classProperty(site: Call): Slot {
  const fn = force(site.args[0])
  return is(fn, 'function') ? objectOf(CLASS_PROPERTY, site, { fget: fn }) : unknown(site, 'library')
}
const CLASS_PROPERTY = 'django.utils.functional.classproperty'

export const django: Library = {
  packages: ['django'],
  builtOn: true,
  canonical: (name) =>
    name
      .replace(
        /^django\.(db\.models\.(aggregates|enums|base|query|manager|options|fields(\.[a-z_]+)?)|contrib\.(postgres\.(fields(\.[a-z]+)?|search)|contenttypes\.fields))\.(?=[A-Z])/,
        `${MODELS}.`,
      )
      .replace('django.contrib.auth.base_user.', 'django.contrib.auth.models.'),
  names: [
    ...AGGREGATES,
    ...each(
      'django.core.validators',
      'MinValueValidator MaxValueValidator MinLengthValidator MaxLengthValidator RegexValidator validate_slug',
    ),
    ...each(
      MODELS,
      'NOT_PROVIDED CASCADE PROTECT RESTRICT SET_NULL SET_DEFAULT DO_NOTHING UniqueConstraint Q F',
    ),
  ],
  values: Object.fromEntries(
    [...BUILT_IN_MODELS.keys()].flatMap((model) =>
      ['objects', '_default_manager', '_meta'].map((name) => [
        `${model}.${name}`,
        (at: Site) => force(ofModel(known(model), name, at) ?? null),
      ]),
    ),
  ),
  ancestors: {
    ...FIELDS.ancestors,
    ...Object.fromEntries(
      [...BUILT_IN_MODELS.keys()].map((name) => [name, [...builtInLine(name), `${MODELS}.Model`]]),
    ),
  },
  behaviours: {
    ...CHOICES.behaviours,
    ...MODEL_BEHAVIOURS,
    ...Object.fromEntries(FIELDS.names.map((name) => [name, FIELD_BEHAVIOUR])),
    [CLASS_PROPERTY]: {
      attribute: ({ keywords }, name) =>
        name === '__get__'
          ? native((site) => invoke(keywords.get('fget') ?? null, site.args.slice(1), site))
          : undefined,
    },
  },
  functions: {
    ...CHOICES.functions,
    ...all(
      'django.utils.translation',
      'gettext gettext_lazy gettext_noop ugettext ugettext_lazy',
      firstArgument,
    ),
    'django.utils.functional.cached_property': inRole('property'),
    [CLASS_PROPERTY]: classProperty,
    'django.apps.apps.get_model': getModel,
    'django.contrib.auth.get_user_model': (site) => modelNamed(ANY_USER, site) ?? unknown(site, 'library'),
    [`${MODELS}.Manager.from_queryset`]: () => known(`${MODELS}.Manager`),
  },
  requests: {
    attribute: ROW_REQUESTS,
    json: querySetJson,
    results: {
      ...all('django.utils.timezone', 'now localtime make_aware', '() datetime.datetime'),
      'django.utils.timezone.localdate': '() datetime.date',
      ...all(
        'django',
        `urls.reverse urls.reverse_lazy shortcuts.reverse template.loader.render_to_string templatetags.static.static
        utils.text.slugify utils.text.capfirst utils.html.strip_tags utils.html.escape utils.html.format_html utils.encoding.force_str
        utils.timesince.timesince utils.crypto.get_random_string middleware.csrf.get_token`,
        '() str',
      ),
    },
  },
  kind: (cls) => (descendsInto(cls, 'django.') ? (CHOICES.kind(cls) ?? MODEL) : undefined),
}
