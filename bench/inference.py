"""The Python half of inference.js.

hide FOLDER: rewrites a package so that its handlers declare no response model.
call MODULE: calls each GET route of the module's `app` in this process, and prints the answers as JSON.
"""

import ast
import importlib
import json
import pathlib
import re
import socket
import sys

VERBS = {"get", "put", "post", "delete", "patch", "api_route"}


def hide(folder):
    for path in pathlib.Path(folder).rglob("*.py"):
        text = path.read_text(encoding="utf8")
        if not re.search(r"@[\w.]+\.(%s)\(" % "|".join(VERBS), text):
            continue
        tree = ast.parse(text)
        for node in ast.walk(tree):
            for mark in getattr(node, "decorator_list", []):
                if isinstance(mark, ast.Call) and getattr(mark.func, "attr", None) in VERBS:
                    mark.keywords = [each for each in mark.keywords if not (each.arg or "").startswith("response_model")]
                    node.returns = None
        path.write_text(ast.unparse(tree), encoding="utf8")


def refuse(*_):
    raise OSError("The application is run without a network.")


def call(module):
    from fastapi.testclient import TestClient

    socket.socket.connect = refuse
    sys.path.insert(0, "")
    app = importlib.import_module(module).app
    answers = []
    with TestClient(app, raise_server_exceptions=False, follow_redirects=False) as client:
        # So that the lists are not all empty. Each id in a path is then "a".
        client.post("/sessions?type=agent", json={"session_id": "a", "agent_id": "a", "user_id": "a"})
        client.post("/memories", json={"memory": "a", "user_id": "a", "topics": ["a"]})
        for path, item in app.openapi()["paths"].items():
            if "get" in item:
                response = client.get(re.sub(r"\{.*?\}", "a", path), params={"user_id": "a"})
                if response.status_code == 200 and response.headers.get("content-type", "").endswith("json"):
                    answers.append({"path": path, "body": response.json()})
    print("\n" + json.dumps(answers))


{"hide": hide, "call": call}[sys.argv[1]](sys.argv[2])
