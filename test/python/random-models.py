"""Runs a module of models, and prints each one's two schemas and the dump of its example."""

import json
import sys
import types
import warnings

warnings.simplefilter("ignore")
module = sys.modules["models"] = types.ModuleType("models")
request = json.load(sys.stdin)
exec(request["source"], vars(module))

result = {}
for name, values in request["examples"].items():
    model = getattr(module, name)
    keys = {field: info.validation_alias or field for field, info in model.model_fields.items()}
    given = {keys[field]: value for field, value in values.items()}
    result[name] = {
        "input": model.model_json_schema(mode="validation"),
        "output": model.model_json_schema(mode="serialization"),
        "given": given,
        "sent": json.loads(model.model_validate_json(json.dumps(given)).model_dump_json(by_alias=True)),
    }
json.dump(result, sys.stdout)
