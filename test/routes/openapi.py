"""Prints the OpenAPI document of each app named as `module:name` or `module:factory()`.

A mounted app has a document of its own, whose operations are added under the mount's path.
"""

import contextlib
import importlib
import json
import sys

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from starlette.routing import Mount


def documents(app, prefix=""):
    yield {"prefix": prefix, **get_openapi(title="-", version="-", routes=app.routes)}
    for route in app.routes:
        if isinstance(route, Mount) and isinstance(route.app, FastAPI):
            yield from documents(route.app, prefix + route.path)


def load(target):
    module, name = target.split(":")
    found = getattr(importlib.import_module(module), name.removesuffix("()"))
    return found() if name.endswith("()") else found


sys.path.insert(0, "")
with contextlib.redirect_stdout(sys.stderr):
    result = {target: list(documents(load(target))) for target in sys.argv[1:]}
json.dump(result, sys.stdout)
