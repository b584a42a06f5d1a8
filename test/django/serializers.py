"""Prints what the serializers of a project really send, accept and refuse. Usage: serializers.py FOLDER MODULE..."""

import datetime
import decimal
import importlib
import itertools
import json
import os
import sys
import types
import uuid

# This file's own name would hide a project's module.
sys.path[0] = sys.argv[1]
os.environ["DJANGO_SETTINGS_MODULE"] = "settings"

import django

django.setup()

from django.apps import apps
from django.conf import settings
from django.db import connection, models
from django.urls import path
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.test import APIRequestFactory

NOW = datetime.datetime(2020, 1, 2, 3, 4, 5, 6, tzinfo=datetime.timezone.utc)
COUNTER = itertools.count(100)
COLUMNS = [
    (models.BooleanField, lambda n: True),
    (models.EmailField, lambda n: f"a{n}@example.com"),
    (models.URLField, lambda n: f"https://example.com/{n}"),
    (models.FileField, lambda n: "a.txt"),
    (models.GenericIPAddressField, lambda n: "192.0.2.1"),
    ((models.CharField, models.TextField), lambda n: f"a{n}"),
    (models.DateTimeField, lambda n: NOW),
    (models.DateField, lambda n: NOW.date()),
    (models.TimeField, lambda n: NOW.time()),
    (models.DurationField, lambda n: datetime.timedelta(1, 5)),
    (models.DecimalField, lambda n: decimal.Decimal("1.5")),
    (models.FloatField, lambda n: 1.5),
    (models.IntegerField, lambda n: n % 400),
    (models.UUIDField, lambda n: uuid.UUID(int=n, version=4)),
    (models.JSONField, lambda n: [1]),
    (models.BinaryField, lambda n: b"a"),
]


def first_match(table, field):
    return next(make for kind, make in table if isinstance(field, kind))


def new_row(model, depth):
    """At depth 0 a row has only what it must have. Otherwise it has everything, and leads to rows one level less deep."""
    values = {}
    for field in model._meta.concrete_fields:
        may_be_empty = field.null or field.has_default() or isinstance(field, models.FileField)
        may_be_empty = may_be_empty or (field.blank and field.empty_strings_allowed and not field.unique)
        if field.null and depth == 0:
            values[field.name] = None
        if field.auto_created or field.generated or (may_be_empty and depth == 0):
            continue
        if field.is_relation:
            values[field.name] = new_row(field.related_model, max(depth - 1, 0))
        elif field.choices:
            values[field.name] = field.flatchoices[0][0]
        else:
            values[field.name] = first_match(COLUMNS, field)(next(COUNTER))
    row = model._default_manager.create(**values)
    for field in model._meta.many_to_many if depth else []:
        if field.remote_field.through._meta.auto_created:
            getattr(row, field.name).add(new_row(field.related_model, depth - 1))
    return row


def with_dependants(row):
    for relation in row._meta.related_objects:
        if not relation.many_to_many and not relation.parent_link:
            other = new_row(relation.related_model, 0)
            setattr(other, relation.field.name, row)
            other.save()
    return row


def related_value(field):
    row = new_row(field.get_queryset().model, 0)
    return json.loads(JSONRenderer().render([field.to_representation(row)]))[0]


def body_for(serializer):
    return {
        name: value_for(field)
        for name, field in serializer.fields.items()
        if not field.read_only and not isinstance(field, (serializers.HiddenField, serializers.FileField))
    }


INPUTS = [
    (serializers.ListSerializer, lambda f: [value_for(f.child)]),
    (serializers.Serializer, body_for),
    (serializers.ManyRelatedField, lambda f: [related_value(f.child_relation)]),
    (serializers.RelatedField, related_value),
    (serializers.ListField, lambda f: [value_for(f.child)]),
    (serializers.DictField, lambda f: {"a": value_for(f.child)}),
    (serializers.MultipleChoiceField, lambda f: list(f.choices)[:1]),
    (serializers.ChoiceField, lambda f: list(f.choices)[0]),
    (serializers.BooleanField, lambda f: True),
    (serializers.EmailField, lambda f: f"b{next(COUNTER)}@example.com"),
    (serializers.URLField, lambda f: "https://example.com/"),
    (serializers.IPAddressField, lambda f: "192.0.2.1"),
    (serializers.CharField, lambda f: f"b{next(COUNTER)}"),
    (serializers.DateTimeField, lambda f: "2020-01-02T03:04:05Z"),
    (serializers.DateField, lambda f: "2020-01-02"),
    (serializers.TimeField, lambda f: "03:04:05"),
    (serializers.DurationField, lambda f: "1 00:00:05"),
    (serializers.DecimalField, lambda f: "1.50"),
    (serializers.UUIDField, lambda f: str(uuid.UUID(int=next(COUNTER), version=4))),
    (serializers.Field, lambda f: 7),
]


def value_for(field):
    return first_match(INPUTS, field)(field)


def probes_for(field):
    """Values that REST Framework does not coerce. What it makes of `5` for a string is no part of the types."""
    if isinstance(field, serializers.JSONField):
        return [[[]], "a"]
    probes = [None, [[[]]]]
    if isinstance(field, (serializers.CharField, serializers.ChoiceField)):
        probes += ["", "ab", "Not a word!", "a" * 300]
    if isinstance(field, (serializers.IntegerField, serializers.FloatField)):
        probes += [-1, 0, 1, 1000, 2.5]
    if isinstance(field, serializers.DecimalField):
        probes += [1.5, "1.234", "123456789"]
    if isinstance(field, (serializers.ListField, serializers.ListSerializer, serializers.ManyRelatedField)):
        probes += [[], [value_for(field)[0] for _ in range(3)]]
    return probes


def context_for(method, is_staff):
    request = Request(getattr(APIRequestFactory(), method)("/"))
    request.user = types.SimpleNamespace(is_staff=is_staff)
    return {"request": request}


def sent_by(cls):
    model = getattr(getattr(cls, "Meta", None), "model", None)
    if model and model not in ROWS:
        rows = [new_row(model, 0), new_row(model, 1), new_row(model, 2), with_dependants(new_row(model, 3))]
        ROWS[model] = [model._default_manager.get(pk=row.pk) for row in rows]
        ROWS[model][-1].annotated = 1
    objects = ROWS[model] if model else getattr(cls, "samples", [])
    dumps = [cls(each, context=context_for("get", staff)).data for each in objects for staff in (True, False)]
    return json.loads(JSONRenderer().render(dumps))


def tried_on(cls):
    context = context_for("post", True)
    serializer = cls(context=context)
    body = body_for(serializer)
    bodies = [("all", body)]
    for name in body:
        bodies.append((f"no {name}", {key: value for key, value in body.items() if key != name}))
        bodies += [(f"{name} = {json.dumps(probe)[:20]}", {**body, name: probe}) for probe in probes_for(serializer.fields[name])]
    return [
        {"label": label, "body": each, "accepted": cls(data=each, context=context).is_valid()} for label, each in bodies
    ]


with connection.schema_editor() as editor:
    for each in apps.get_models():
        if not each._meta.proxy:
            editor.create_model(each)

urlpatterns = [path(f"{m._meta.model_name}/<pk>/", print, name=f"{m._meta.model_name}-detail") for m in apps.get_models()]
settings.ROOT_URLCONF = "__main__"
settings.ALLOWED_HOSTS = ["testserver"]
ROWS = {}
found = {}
for module in map(importlib.import_module, sys.argv[2:]):
    for name, cls in vars(module).items():
        if isinstance(cls, serializers.SerializerMetaclass) and cls.__module__ == module.__name__:
            if hasattr(cls, "Meta") or not issubclass(cls, serializers.ModelSerializer):
                found[name] = {"sent": sent_by(cls), "tried": tried_on(cls)}
print(json.dumps(found))
