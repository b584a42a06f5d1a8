"""Serves the project in the current folder on a free loopback port, after printing what Django says of its URLs."""

import json
import os
import sys
from wsgiref.simple_server import WSGIRequestHandler, make_server

sys.path.insert(0, os.getcwd())
os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"

from django.core.wsgi import get_wsgi_application

application = get_wsgi_application()

from django.contrib.auth.models import User
from django.core.management import call_command
from drf_spectacular.generators import SchemaGenerator


class Quiet(WSGIRequestHandler):
    def log_message(self, *args):
        pass


call_command("migrate", run_syncdb=True, verbosity=0)
User.objects.create_user("ada", password="tide")
server = make_server("127.0.0.1", 0, application, handler_class=Quiet)
document = SchemaGenerator().get_schema(public=True)
print(json.dumps({"port": server.server_port, "document": document}, default=str), flush=True)
server.serve_forever()
