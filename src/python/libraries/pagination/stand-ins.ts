/** The fields of the pages and parameters of fastapi-pagination 0.16, under the names and in the modules that it has. */

const HEAD = `from typing import Generic, Sequence
from typing_extensions import Any, TypeVar
from fastapi import Depends, Query
from pydantic import BaseModel, Field
from fastapi_pagination.customization import CustomizedPage, UseName, UseOptionalFields, UseParams, UseParamsFields
from fastapi_pagination.types import GreaterEqualOne, GreaterEqualZero
TAny = TypeVar("TAny", default=Any)
`

const BASES = `${HEAD}
class AbstractParams: ...
class AbstractPage(BaseModel, Generic[TAny], from_attributes=True, populate_by_name=True):
    @classmethod
    def with_custom_options(cls, *, cls_name=None, module=None, **fields):
        return CustomizedPage[cls, UseParamsFields(**fields)]
    @classmethod
    def with_params(cls, custom_params, *, cls_name=None, module=None):
        return CustomizedPage[cls, UseParams(custom_params)]
class BasePage(AbstractPage[TAny], Generic[TAny]):
    items: Sequence[TAny]
    total: GreaterEqualZero
`

const paged = (prefix: string, params: readonly string[], fields: readonly string[]): string => `${HEAD}
from fastapi_pagination.bases import AbstractParams, BasePage
class ${prefix}Params(BaseModel, AbstractParams):
    ${params.join('\n    ')}
class ${prefix}Page(BasePage[TAny], Generic[TAny]):
    ${fields.join('\n    ')}
    __params_type__ = ${prefix}Params
`

const cursor = (name: string, doc: string): string =>
  `${name}: str | None = Field(None, description="Cursor ${doc}")`

const linked = (module: string, prefix: string): string => `${HEAD}
from fastapi_pagination.${module} import ${prefix}Page as Plain
from .bases import BaseUseHeaderLinks, BaseUseLinks
class Use${prefix}Links(BaseUseLinks): ...
class Use${prefix}HeaderLinks(BaseUseHeaderLinks): ...
${prefix}Page = CustomizedPage[Plain[TAny], Use${prefix}Links()]
`

const MODULES = {
  __init__: `from .api import add_pagination, pagination_ctx
from .default import Page, Params
from .limit_offset import LimitOffsetPage, LimitOffsetParams
`,
  api: `${HEAD}
def add_pagination(parent):
    return parent
def pagination_ctx(page=None, params=None, transformer=None):
    if page is None and params is None:
        return lambda: None
    return lambda given=Depends(params or page.__params_type__): given
`,
  types: `from typing import TypeAlias
from pydantic import conint
GreaterEqualZero: TypeAlias = conint(ge=0)
GreaterEqualOne: TypeAlias = conint(ge=1)
`,
  bases: BASES,
  default: paged(
    '',
    [
      'page: int = Query(1, ge=1, description="Page number")',
      'size: int = Query(50, ge=1, le=100, description="Page size")',
    ],
    ['page: GreaterEqualOne', 'size: GreaterEqualOne', 'pages: GreaterEqualZero'],
  ),
  limit_offset: paged(
    'LimitOffset',
    [
      'limit: int = Query(50, ge=1, le=100, description="Page size limit")',
      'offset: int = Query(0, ge=0, description="Page offset")',
    ],
    ['limit: GreaterEqualOne', 'offset: GreaterEqualZero'],
  ),
  cursor: paged(
    'Cursor',
    [
      'cursor: str | None = Query(None, description="Cursor for the next page")',
      'size: int = Query(50, ge=0, le=100, description="Page size")',
    ],
    [
      cursor('current_page', 'to refetch the current page'),
      cursor('current_page_backwards', 'to refetch the current page starting from the last item'),
      cursor('previous_page', 'for the previous page'),
      cursor('next_page', 'for the next page'),
    ],
  ),
  optional: `${HEAD}
from fastapi_pagination import LimitOffsetPage, Page
T = TypeVar("T")
${['', 'LimitOffset']
  .map(
    (prefix) => `Optional${prefix}Page = CustomizedPage[${prefix}Page[T], UseOptionalFields()]
Optional${prefix}Params = ${prefix}Page.__params_type__
`,
  )
  .join('')}`,
  'links/__init__': `from .default import Page, UseHeaderLinks, UseLinks
from .limit_offset import LimitOffsetPage, UseLimitOffsetHeaderLinks, UseLimitOffsetLinks
`,
  'links/bases': `${HEAD}
class Links(BaseModel):
${['first', 'last', 'self', 'next', 'prev'].map((name) => `    ${name}: str | None = None\n`).join('')}
class BaseUseHeaderLinks:
    def __init__(self, only_path=True): ...
class BaseUseLinks:
    def __init__(self, only_path=True, field="links"):
        self.field = field
`,
  'links/default': linked('default', ''),
  'links/limit_offset': linked('limit_offset', 'LimitOffset'),
}

export const STAND_INS = Object.fromEntries(
  Object.entries(MODULES).map(([name, text]) => [`fastapi_pagination/${name}.py`, text]),
)
