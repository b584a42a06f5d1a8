/** Composes small FastAPI backends at random, out of the ways in which real ones set their routes up. */

import fc from 'fast-check'

const PRELUDE = `import functools, inspect
from typing import Annotated, Literal, Optional, Union, get_args
from fastapi import APIRouter, Depends, FastAPI, Header, Query
from pydantic import BaseModel, create_model
import hidden

class Crop(BaseModel):
    """A plant.

    yield is in kilograms."""
    name: str
    weight: float = 0
`

/** Local names start with `v_`, so that a test can rename them. `#` becomes the number of the step. */
const MODELS = [
  'Model# = Crop',
  'Model# = create_model("Model#", **{v_key: (Optional[v_info.annotation], None) for v_key, v_info in Crop.model_fields.items()})',
  'def make#(v_item):\n    class Wrapped(BaseModel):\n        items: list[v_item]\n    return Wrapped\nModel# = make#(Crop)',
  'Model# = type("Model#", (Crop,), {"__annotations__": {"rank": Literal[tuple(range(1, 3))]}})',
  'class Base#(BaseModel): ...\nclass One#(Base#): one: int\nclass Two#(Base#): two: str\nModel# = Union[tuple(Base#.__subclasses__())]',
  'v_fields# = {}\nfor v_key in "abc":\n    if v_key == "b": continue\n    v_fields#[v_key] = (int, ...)\nModel# = create_model("Model#", **v_fields#)',
  'Model# = get_args(Optional[Crop])[0]',
  'Model# = hidden.same(Crop)',
]

const PARAMETERS = [
  ['', ''],
  ['', 'size: int = 1'],
  ['', 'body: Model#'],
  ['def need#(token: Annotated[str, Header()]): ...', 'user=Depends(need#)'],
  [
    'def limit#(v_most):\n    def check(limit: int = Query(v_most)): ...\n    return check',
    'page=Depends(limit#(5))',
  ],
  [
    'class Filter#:\n    def __init__(self, term: str, exact: bool = False): ...',
    'found: Filter# = Depends()',
  ],
  ['def both#(low: int, high: int): ...', 'span=Depends(functools.partial(both#, high=2))'],
  [
    'def loose#(**v_given): ...\nloose#.__signature__ = inspect.Signature([inspect.Parameter(v_key, inspect.Parameter.KEYWORD_ONLY, annotation=int) for v_key in ("x", "y")])',
    'spot=Depends(loose#)',
  ],
  ['', 'user=Depends(hidden.need)'],
]

const WRAPPERS = [
  '',
  'def wrap#(v_fn):\n    @functools.wraps(v_fn)\n    def inner(*v_args, **v_more): return v_fn(*v_args, **v_more)\n    return inner',
  'def wrap#(v_fn):\n    def inner(other: str): ...\n    return inner',
  'def wrap#(v_fn):\n    v_old = inspect.signature(v_fn)\n    v_new = inspect.Parameter("trace", inspect.Parameter.KEYWORD_ONLY, default=0, annotation=int)\n    v_fn.__signature__ = v_old.replace(parameters=[*v_old.parameters.values(), v_new])\n    return v_fn',
  'wrap# = hidden.traced',
]

/** Each adds the handler `handle#` to the router `TO`. */
const ADDITIONS = [
  'TO.post("/p#")(handle#)',
  'TO.add_api_route("/p#", handle#, methods=["PUT", "PATCH"][:1], status_code=201)',
  'for v_verb, v_path in {"post": "/a#", "put": "/b#", "patch": "/c#"}.items():\n    getattr(TO, v_verb)(v_path)(handle#)\n    if v_verb == "put": break',
  'def add#(v_to, *v_paths, **v_options):\n    for v_path in v_paths: v_to.post(f"/{v_path}#", **v_options)(handle#)\nadd#(TO, "x", "y", status_code=202)',
  'def paths#():\n    yield "/g#"\n    yield from ["/h#"]\n[TO.post(v_path)(handle#) for v_path in paths#()]',
  'try:\n    {}["absent"]\n    TO.post("/never#")(handle#)\nexcept KeyError:\n    TO.post("/caught#")(handle#)',
  'match {"verb": "put"}:\n    case {"verb": "post"}: TO.post("/m#")(handle#)\n    case {"verb": v_verb}: TO.api_route("/m#", methods=[v_verb.upper()])(handle#)',
  'class View#:\n    def __init_subclass__(cls, at): TO.post(at)(handle#)\nclass Child#(View#, at="/s#"): ...',
  'class Owner#:\n    def __init__(self): self.router = APIRouter(prefix=self.base)\n    @property\n    def base(self): return "/" + type(self).__name__.lower()\nclass Heir#(Owner#):\n    def __init__(self):\n        super().__init__()\n        self.router.post("/o")(handle#)\nTO.include_router(Heir#().router)',
  'v_list# = []\nv_same# = v_list#\nv_same#.append("/l#")\nwhile v_list#: TO.post(v_list#.pop())(handle#)',
  'hidden.add(TO, "/hidden#", handle#)',
  'TO.post(hidden.same("/named#"))(handle#)',
]

const INCLUSIONS = [
  'app.include_router(ROUTER)',
  'app.include_router(ROUTER, prefix="/".join(["", "v#"]))',
  'for v_n in range(2): app.include_router(ROUTER, prefix="/n%d" % v_n, responses={404: {"model": Crop}})',
  'def nest#(v_inner):\n    v_outer = APIRouter(prefix="/outer#")\n    v_outer.include_router(v_inner)\n    return v_outer\napp.include_router(nest#(ROUTER))',
  'app.include_router(ROUTER, include_in_schema=False)',
  'app.include_router(hidden.same(ROUTER), prefix="/far#")',
]

/** Python can import it, and the reader is not given it. */
export const HIDDEN = `def same(value): return value
def need(secret: str): ...
def add(router, path, handler): router.post(path)(handler)
def traced(fn):
    def inner(span: int): ...
    return inner
`

const index = (list) => fc.nat(list.length - 1)
const steps = fc.array(
  fc.tuple(...[MODELS, PARAMETERS, WRAPPERS, ADDITIONS, INCLUSIONS].map(index), fc.boolean()),
  { minLength: 1, maxLength: 2 },
)

function stepOf([model, parameter, wrapper, addition, inclusion, direct], number) {
  const [before, parameters] = PARAMETERS[parameter]
  const lines = [
    MODELS[model],
    before,
    WRAPPERS[wrapper],
    `${wrapper ? '@wrap#\n' : ''}def handle#(${parameters}) -> Model#: ...`,
    direct ? '' : 'v_router# = APIRouter(prefix="/r#")',
    ADDITIONS[addition].replaceAll('TO', direct ? 'app' : 'v_router#'),
    direct ? '' : INCLUSIONS[inclusion].replaceAll('ROUTER', 'v_router#'),
  ]
  return lines.filter(Boolean).join('\n').replaceAll('#', number)
}

const indented = (text) => text.replace(/^/gm, '    ')

/** The source of a module whose `app` is made at its top, or by a factory. */
export const backends = fc.tuple(steps, fc.boolean()).map(([chosen, inFactory]) => {
  const body = ['app = FastAPI()', ...chosen.map(stepOf)].join('\n')
  return `${PRELUDE}\n${inFactory ? `def create():\n${indented(body)}\n    return app\napp = create()` : body}\n`
})
