// Real FastAPI applications from PyPI. Each is installed from `requirements/NAME.txt`.
//
// `document` is Python that leaves the OpenAPI document in a variable of that name. An edit puts `adds` behind the
// first match of `after`, with a new name in place of `probe`.

const field = (file, name) => ({
  file,
  after: String.raw`^class ${name}\(.*:\n( +"""[^]*?"""\n)?`,
  adds: '    probe: int\n',
})
const parameter = (file, name) => ({ file, after: String.raw`def ${name}\(`, adds: 'probe: int, ' })
const route = (file, indent = '') => ({
  file,
  after: String.raw`^(?=${indent}@router\.)`,
  adds: `${indent}@router.get("/probe")\n${indent}def probe(probe: int) -> int: ...\n\n`,
})
const editsTo = (model, [file, handler, indent]) => ({
  model: field(...model),
  handler: parameter(file, handler),
  router: route(file, indent),
})

export const APPLICATIONS = {
  agno: {
    options: { app: 'serve:app', include: ['serve.py', 'agno'] },
    files: {
      'serve.py': `from agno.agent import Agent
from agno.db.sqlite import SqliteDb
from agno.os import AgentOS

db = SqliteDb(db_file="a.db")
app = AgentOS(id="os", agents=[Agent(id="a", db=db, telemetry=False)], db=db, telemetry=False).get_app()
`,
    },
    document: 'from serve import app; document = app.openapi()',
    edits: editsTo(
      ['agno/os/schema.py', 'SessionSchema'],
      ['agno/os/routers/session/session.py', 'get_sessions', '    '],
    ),
  },
  litellm: {
    options: { app: 'litellm.proxy.proxy_server:app', include: ['litellm/proxy'] },
    // It would download a price list when it is imported.
    env: { LITELLM_LOCAL_MODEL_COST_MAP: 'True' },
    // Some routers are added at their first request, and its own `openapi()` has only stubs for them.
    document: `from fastapi.openapi.utils import get_openapi
from litellm.proxy.proxy_server import app
from litellm.proxy._lazy_features import register_all_features
register_all_features(app)
document = get_openapi(title="-", version="-", routes=app.routes)`,
    edits: editsTo(
      ['litellm/types/tag_management.py', 'TagNewRequest'],
      ['litellm/proxy/management_endpoints/budget_management_endpoints.py', 'new_budget'],
    ),
  },
  phoenix: {
    options: { app: 'phoenix.server.app:create_app', include: ['phoenix'] },
    env: { PHOENIX_TELEMETRY_ENABLED: 'false' },
    // Its own `openapi()` has only a part of the routes.
    document: `from fastapi.openapi.utils import get_openapi
from phoenix.db.engines import create_engine
from phoenix.server.app import _db, create_app
from phoenix.server.types import DbSessionFactory
db = DbSessionFactory(db=_db(create_engine("sqlite:///p.db", migrate=False)), dialect="sqlite")
app = create_app(db=db, authentication_enabled=False, serve_ui=False)
document = get_openapi(title="-", version="-", routes=app.routes)`,
    edits: editsTo(
      ['phoenix/server/api/routers/v1/projects.py', 'ProjectData'],
      ['phoenix/server/api/routers/v1/projects.py', 'get_projects'],
    ),
  },
  zenml: {
    options: { app: 'zenml.zen_server.zen_server_api:app', include: ['zenml'] },
    env: { ZENML_ANALYTICS_OPT_IN: 'false' },
    document: 'from zenml.zen_server.zen_server_api import app; document = app.openapi()',
    edits: editsTo(
      ['zenml/models/v2/core/tag.py', 'TagRequest'],
      ['zenml/zen_server/routers/tags_endpoints.py', 'create_tag'],
    ),
  },
}

/** The backend of backend.js. */
export const GENERATED = {
  options: { app: 'shop.main:app', include: ['shop'] },
  document: 'from shop.main import app; document = app.openapi()',
  edits: editsTo(['shop/area1/models.py', 'OrderDetail1'], ['shop/area1/routes.py', 'put_order_summary']),
}
