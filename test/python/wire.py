"""Prints what the real library sends and accepts for the examples of one fixture.

A fixture has EXAMPLES, from a type's name to inputs that it accepts. It may define `load` and `dump`
for a library other than Pydantic 2. Field names say which alterations still leave a valid dump:
`any…` holds anything, `either…` several kinds of value, and `maybe…` can be absent.
"""

import copy
import importlib
import json
import sys
import warnings
from pathlib import Path

GONE = object()
ALIEN = [[[{"alien": []}]]]


def pydantic_load(cls, data, strict=False):
    from pydantic import TypeAdapter

    return TypeAdapter(cls).validate_json(json.dumps(data), strict=strict or None)


def pydantic_dump(cls, value):
    from pydantic import TypeAdapter

    return json.loads(TypeAdapter(cls).dump_json(value, by_alias=True))


def places(value, path=()):
    yield path, value
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else []
    for key, child in children:
        yield from places(child, (*path, key))


def replaced(data, path, value):
    if not path:
        return value
    result = holder = copy.deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return result


def other_kind(value):
    return 7 if isinstance(value, str) else "seven"


def altered_dumps(data):
    for path, value in places(data):
        words = [str(key).lower() for key in path]
        if any(word.startswith("any") for word in words):
            continue
        yield replaced(data, path, ALIEN)
        if value is not None and not any(word.startswith("either") for word in words):
            yield replaced(data, path, other_kind(value))
        # The keys of a dict are free, and the fixtures keep dicts in fields named `by…`.
        free = len(words) > 1 and words[-2].startswith("by")
        if path and isinstance(path[-1], str) and not free and not words[-1].startswith("maybe"):
            yield replaced(data, path, GONE)


def accepts(load, cls, data, strict):
    try:
        load(cls, data, strict)
    except Exception:
        return False
    return True


def report(module, name, examples):
    cls = getattr(module, name)
    load = getattr(module, "load", pydantic_load)
    dump = getattr(module, "dump", pydantic_dump)
    result = {"sent": [], "never_sent": [], "accepted": list(examples), "refused": []}
    for data in examples:
        sent = dump(cls, load(cls, data))
        result["sent"].append(sent)
        result["never_sent"].extend(altered_dumps(sent))
        strictly_valid = accepts(load, cls, data, True)
        for path, value in places(data):
            if path and isinstance(path[-1], str):
                shorter = replaced(data, path, GONE)
                result["accepted" if accepts(load, cls, shorter, False) else "refused"].append(shorter)
            for wrong in (ALIEN, None, other_kind(value)):
                changed = replaced(data, path, wrong)
                # Text that is no valid date or decimal is still a string to tsc.
                if wrong == "seven" and (value is None or any(str(key).startswith("either") for key in path)):
                    continue
                if not accepts(load, cls, changed, strictly_valid):
                    result["refused"].append(changed)
    invalid = getattr(module, "INVALID", {}).get(name, [])
    result["invalid"] = [{**examples[0], **change} for change in invalid]
    for data in result["invalid"]:
        assert not accepts(load, cls, data, False), f"{name} accepts {data}"
    return result


def main():
    warnings.simplefilter("ignore")
    fixture = Path(sys.argv[1])
    sys.path.insert(0, str(fixture.parent))
    module = importlib.import_module(fixture.stem)
    json.dump({name: report(module, name, examples) for name, examples in module.EXAMPLES.items()}, sys.stdout)


main()
