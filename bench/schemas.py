"""Prints Pydantic's own schemas, in both modes, for each model that a package defines."""

import importlib
import json
import pkgutil
import sys
import warnings
from collections.abc import Iterator
from types import ModuleType

from pydantic import BaseModel, RootModel
from pydantic.json_schema import GenerateJsonSchema


class Tried(GenerateJsonSchema):
    """Pydantic lists an enum's members even if its `_missing_` lets any text through, so each enum is tried."""

    def enum_schema(self, schema):
        listed = super().enum_schema(schema)
        try:
            is_kept = schema["cls"]("no such member").value == "no such member"
        except Exception:
            return listed
        if is_kept or self.mode == "validation":
            listed.pop("enum")
        return listed


def modules(name: str) -> Iterator[ModuleType]:
    package = importlib.import_module(name)
    yield package
    for found in pkgutil.walk_packages(getattr(package, "__path__", []), f"{name}."):
        yield importlib.import_module(found.name)


def models(module: ModuleType) -> Iterator[type[BaseModel]]:
    """Generic and root models are passed over: they have no fields of their own to compare."""
    for name, value in list(vars(module).items()):
        if not isinstance(value, type(BaseModel)):
            continue
        own = value.__module__ == module.__name__ and value.__name__ == name and name[0] != "_"
        if own and not issubclass(value, RootModel) and not value.__pydantic_generic_metadata__["parameters"]:
            yield value


def main() -> None:
    warnings.simplefilter("ignore")
    for module in modules(sys.argv[1]):
        for model in models(module):
            try:
                views = {
                    "output": model.model_json_schema(mode="serialization", schema_generator=Tried),
                    "input": model.model_json_schema(mode="validation", schema_generator=Tried),
                }
            except Exception as error:
                print(f"Pydantic has no schema for {model.__name__}: {type(error).__name__}", file=sys.stderr)
                continue
            fields = model.model_fields.items()
            omitted = [info.serialization_alias or name for name, info in fields if info.exclude_if]
            print(json.dumps({"name": f"{module.__name__}.{model.__name__}", "omitted": omitted, **views}, default=str))


main()
