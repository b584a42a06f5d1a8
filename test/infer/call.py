"""Calls each GET route of the apps in the given modules with n=0..5, and prints the answers as JSON."""

import importlib
import json
import sys
import warnings

from fastapi.testclient import TestClient

warnings.simplefilter("ignore")
sys.path.insert(0, "")


def answers(module):
    app = importlib.import_module(module).app
    with TestClient(app, raise_server_exceptions=False, follow_redirects=False) as client:
        for path in app.openapi()["paths"]:
            for n in range(6):
                response = client.get(path, params={"n": n})
                media = response.headers.get("content-type", "").split(";")[0]
                body = response.json() if media.endswith("json") else response.text
                yield {"path": path, "status": response.status_code, "media": media, "body": body}


print(json.dumps({module: list(answers(module)) for module in sys.argv[1:]}))
