"""Describes the fields of an application's real serializers. Usage: serializers.py OUTPUT PACKAGE [--schema]

QUERIES in the environment lists the queries that change which fields are sent.
With --schema it only has drf-spectacular make its document, to be timed.
"""

import json
import os
import socket
import sys
from unittest import mock


def refuse(*_):
    raise OSError("The benchmark makes no connections.")


# An application may report its start or look for updates.
socket.socket.connect = socket.getaddrinfo = refuse
# This file's own name would hide an application's module.
del sys.path[0]

import django

django.setup()

from django.contrib.auth.models import AnonymousUser
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import FieldDoesNotExist
from django.db import connection
from django.urls import get_resolver
from drf_spectacular.drainage import get_override
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.test import APIRequestFactory
from rest_framework.views import APIView

# Some serializers look at the content types while they are made.
if ContentType._meta.db_table not in connection.introspection.table_names():
    with connection.schema_editor() as editor:
        editor.create_model(ContentType)

output, package = sys.argv[1:3]
if "--schema" in sys.argv:
    json.dump(SchemaGenerator().get_schema(public=True), open(output, "w"), default=str)
    sys.exit()

SCALARS = [
    (s.BooleanField, "boolean"),
    ((s.IntegerField, s.FloatField), "number"),
    ((s.CharField, s.UUIDField, s.DateTimeField, s.DateField, s.TimeField), "string"),
    ((s.HyperlinkedRelatedField, s.StringRelatedField), "string"),
    ((s.DictField, s.Serializer), "object"),
    (s.JSONField, "any"),
]
HINTS = {"integer": "number"}


def kind_of_value(value):
    return "boolean" if isinstance(value, bool) else "number" if isinstance(value, (int, float)) else "string"


def column_of(field):
    """The model's field at a source of one step."""
    owner = field if field.field_name else field.parent
    model = getattr(getattr(owner.parent, "Meta", None), "model", None)
    try:
        return model._meta.get_field(owner.source) if model else None
    except FieldDoesNotExist:
        return None


def kinds_in(schema):
    parts = schema.get("oneOf") or schema.get("anyOf") or schema.get("allOf")
    if parts:
        return set().union(*map(kinds_in, parts))
    if schema.get("type") == "array":
        return {f"[{kind}]" for kind in kinds_in(schema.get("items", {}))}
    if "enum" in schema:
        return {kind_of_value(value) for value in schema["enum"] if value is not None}
    if "$ref" in schema:
        return {"object"}
    kinds = schema.get("type", "any")
    return {HINTS.get(kind, kind) for kind in ([kinds] if isinstance(kinds, str) else kinds)} - {"null"}


def stated(field, view):
    """What the application says of a field whose own code decides. None if it says nothing."""
    method = None
    if isinstance(field, s.SerializerMethodField):
        method = getattr(field.parent, field.method_name)
    elif isinstance(field, s.ReadOnlyField):
        method = getattr(getattr(getattr(field.parent, "Meta", None), "model", None), field.source, None)
        method = getattr(method, "fget", method)
    is_stated = get_override(field, "field") or OpenApiSerializerFieldExtension.get_match(field)
    if not (is_stated or get_override(method, "field") or "return" in getattr(method, "__annotations__", {})):
        return None
    schema = AutoSchema()
    schema.registry, schema.view, schema.method, schema.path = ComponentRegistry(), APIView(), "GET", "/"
    schema.view.request = None
    return kinds_in(schema._map_serializer_field(field, "response" if view == "output" else "request") or {})


def kinds_of(field, view):
    """The kinds of JSON value, but for null. None if only running the application's code on its data would tell."""
    hook = getattr(type(field), "to_representation" if view == "output" else "to_internal_value")
    is_custom = not hook.__module__.startswith("rest_framework.") or get_override(field, "field")
    if isinstance(field, s.Serializer):
        return {"object"}
    if isinstance(field, (s.ListSerializer, s.ListField, s.ManyRelatedField)) and not is_custom:
        inner = kinds_of(getattr(field, "child", None) or field.child_relation, view)
        return inner and {f"[{kind}]" for kind in inner}
    if is_custom or isinstance(field, (s.SerializerMethodField, s.ReadOnlyField)):
        return stated(field, view)
    if isinstance(field, (s.PrimaryKeyRelatedField, s.SlugRelatedField)):
        model = getattr(field.queryset, "model", None) or getattr(column_of(field), "related_model", None)
        key = model and (model._meta.get_field(field.slug_field) if hasattr(field, "slug_field") else model._meta.pk)
        key = key and getattr(key, "target_field", key)
        return key and {"number" if "Integer" in key.get_internal_type() or "Auto" in key.get_internal_type() else "string"}
    if isinstance(field, s.ChoiceField):
        kinds = {kind_of_value(value) for value in field.choices if value is not None}
        return ({f"[{kind}]" for kind in kinds} if isinstance(field, s.MultipleChoiceField) else kinds) or None
    if isinstance(field, (s.DecimalField, s.DurationField)):
        return {"string"} if view == "output" else {"string", "number"}
    if isinstance(field, s.FileField):
        return {"string" if view == "output" else "file"}
    if type(field).__name__ == "_UnvalidatedField":
        return {"any"}
    return next(({kind} for classes, kind in SCALARS if isinstance(field, classes)), None)


def describe(field, view):
    kinds = kinds_of(field, view)
    found = {"kinds": kinds and sorted(kinds)}
    if view == "input":
        return {**found, "null": field.allow_null, "optional": not field.required}
    column = column_of(field)
    model = getattr(getattr(field.parent, "Meta", None), "model", None)
    may_lack = not hasattr(model, field.source_attrs[0]) if model and field.source_attrs else not field.read_only
    found["optional"] = may_lack and not field.required and not field.allow_null and field.default is s.empty
    is_plain = type(field).to_representation.__module__.startswith("rest_framework.") and not isinstance(field, s.FileField)
    if column and column.concrete and not column.many_to_many and (is_plain or column.null):
        found["null"] = column.null
    return found


def fields_for(cls, view, query):
    request = Request(getattr(APIRequestFactory(), "get" if view == "output" else "post")(f"/?{query}"))
    request.user = AnonymousUser()
    serializer = cls(context={"request": request})
    shown = lambda f: not (f.write_only if view == "output" else f.read_only or isinstance(f, s.HiddenField))
    described = lambda: {name: describe(field, view) for name, field in serializer.fields.items() if shown(field)}
    if view == "input" or cls.to_representation is s.Serializer.to_representation:
        return described()
    # The override is run on an unsaved row, with the descriptions in place of what the fields would send.
    made = {}
    base = lambda self, _: made.update(described()) or dict(made) if self is serializer else {}
    try:
        with mock.patch.object(s.Serializer, "to_representation", base):
            sent = serializer.to_representation(cls.Meta.model())
        return {name: value if value is made.get(name, 0) else {"kinds": None} for name, value in sent.items()}
    except Exception:
        return {name: {**value, "unsure": True} for name, value in described().items()}


def fields_of(cls, view):
    """A key that some query leaves out is optional."""
    answers = [fields_for(cls, view, query) for query in ["", *os.environ.get("QUERIES", "").split()]]
    found = {name: field for answer in answers for name, field in answer.items()}
    return {name: field if all(name in each for each in answers) else {**field, "optional": True} for name, field in found.items()}


def descendants(cls):
    return {each for child in cls.__subclasses__() for each in {child, *descendants(child)}}


get_resolver().url_patterns
found = {}
for cls in descendants(s.Serializer):
    module = sys.modules[cls.__module__]
    if f"/{package}/" not in module.__file__.replace("\\", "/") or getattr(module, cls.__name__, None) is not cls:
        continue
    try:
        views = {view: fields_of(cls, view) for view in ("output", "input")}
    except Exception as error:
        # A base class has no model, and some serializers need a database or a view.
        views = {"error": repr(error)[:100]}
    found[f"{cls.__module__.removeprefix(package + '.')}.{cls.__name__}"] = views
json.dump(found, open(output, "w"))
