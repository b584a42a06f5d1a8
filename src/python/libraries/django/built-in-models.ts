/** The models that come with Django and REST Framework. */

import type { Slot } from '../../interpret/values.js'

type Column = readonly [kind: string, options?: Readonly<Record<string, Slot>>]

export interface BuiltInModel {
  /** Of its app. An abstract model has none. */
  readonly label?: string
  readonly bases?: readonly string[]
  readonly columns: Readonly<Record<string, Column>>
}

const AUTH = 'django.contrib.auth.models'
/** As the target of a relation, it stands for `AUTH_USER_MODEL`. */
export const ANY_USER = '(user)'

const text = (max_length: bigint, blank = false): Column => ['CharField', { max_length, blank }]
const flag = (preset: boolean): Column => ['BooleanField', { default: preset }]
const many = (to: string, related_name: string | null = null): Column => [
  'ManyToManyField',
  { to, related_name, blank: true },
]

export const BUILT_IN_MODELS: ReadonlyMap<string, BuiltInModel> = new Map(
  Object.entries<BuiltInModel>({
    [`${AUTH}.AbstractBaseUser`]: {
      columns: { password: text(128n), last_login: ['DateTimeField', { null: true, blank: true }] },
    },
    [`${AUTH}.PermissionsMixin`]: {
      columns: {
        is_superuser: flag(false),
        groups: many('auth.Group', 'user_set'),
        user_permissions: many('auth.Permission', 'user_set'),
      },
    },
    [`${AUTH}.AbstractUser`]: {
      bases: [`${AUTH}.AbstractBaseUser`, `${AUTH}.PermissionsMixin`],
      columns: {
        username: ['CharField', { max_length: 150n, regex: String.raw`^[\w.@+-]+\Z` }],
        first_name: text(150n, true),
        last_name: text(150n, true),
        email: ['EmailField', { blank: true }],
        is_staff: flag(false),
        is_active: flag(true),
        date_joined: ['DateTimeField', { default: true }],
      },
    },
    [`${AUTH}.User`]: { label: 'auth', bases: [`${AUTH}.AbstractUser`], columns: {} },
    [`${AUTH}.Group`]: { label: 'auth', columns: { name: text(150n), permissions: many('auth.Permission') } },
    [`${AUTH}.Permission`]: {
      label: 'auth',
      columns: {
        name: text(255n),
        content_type: ['ForeignKey', { to: 'contenttypes.ContentType' }],
        codename: text(100n),
      },
    },
    'django.contrib.contenttypes.models.ContentType': {
      label: 'contenttypes',
      columns: { app_label: text(100n), model: text(100n) },
    },
    'django.contrib.sites.models.Site': { label: 'sites', columns: { domain: text(100n), name: text(50n) } },
    'django.contrib.sessions.models.Session': {
      label: 'sessions',
      columns: {
        session_key: ['CharField', { max_length: 40n, primary_key: true }],
        session_data: ['TextField'],
        expire_date: ['DateTimeField'],
      },
    },
    'django.contrib.flatpages.models.FlatPage': {
      label: 'flatpages',
      columns: {
        url: text(100n),
        title: text(200n),
        content: ['TextField', { blank: true }],
        enable_comments: flag(false),
        template_name: text(70n, true),
        registration_required: flag(false),
        sites: ['ManyToManyField', { to: 'sites.Site' }],
      },
    },
    'django.contrib.admin.models.LogEntry': {
      label: 'admin',
      columns: {
        action_time: ['DateTimeField', { editable: false }],
        user: ['ForeignKey', { to: ANY_USER }],
        content_type: ['ForeignKey', { to: 'contenttypes.ContentType', null: true, blank: true }],
        object_id: ['TextField', { null: true, blank: true }],
        object_repr: text(200n),
        action_flag: ['PositiveSmallIntegerField'],
        change_message: ['TextField', { blank: true }],
      },
    },
    'rest_framework.authtoken.models.Token': {
      label: 'authtoken',
      columns: {
        key: ['CharField', { max_length: 40n, primary_key: true }],
        user: ['OneToOneField', { to: ANY_USER, related_name: 'auth_token' }],
        created: ['DateTimeField', { auto_now_add: true }],
      },
    },
  }),
)

/** A built-in model and those that it derives from. */
export const builtInLine = (name: string): string[] => [
  ...(BUILT_IN_MODELS.get(name)?.bases ?? []).flatMap(builtInLine),
  name,
]
