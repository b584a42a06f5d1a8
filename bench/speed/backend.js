// A made-up FastAPI backend of any size. The same size always gives the same text.

const SUBJECTS = `Order Invoice Parcel Refund Ticket Venue Account Coupon Review Supplier Shift Lease Permit
  Sensor Course Recipe Clinic Tariff Fleet Donor Survey Locker Berth Policy Studio`.split(/\s+/)
const ASPECTS = 'Summary Detail Draft Patch Event Report Filter Quote Note Limit Audit Export'.split(' ')
const WORDS = `amount origin label status owner region weight channel window source target reason total code
  contact balance period rating comment address version quota margin carrier deadline`.split(/\s+/)
const SCALARS = 'str str str int int float bool datetime date UUID Decimal'.split(' ')

export const MODELS_PER_AREA = SUBJECTS.length * ASPECTS.length

const IMPORTS = `"""The data that this area of the shop exchanges with its clients."""

from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from typing import Annotated, Any, Literal, Optional
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field, computed_field, field_validator
from pydantic.alias_generators import to_camel
`

function createDice(seed) {
  let state = seed
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
  const pick = (items) => items[below(items.length)]
  const words = (count) => [...new Set(Array.from({ length: count }, () => pick(WORDS)))]
  return { below, pick, words, sentence: () => `The ${words(3 + below(4)).join(' ')} on record.` }
}

/** What follows a field's colon. `known` holds the names that it may refer to. */
function annotation({ below, pick, words, sentence }, known) {
  const model = () => pick(known.models.slice(-30))
  return pick([
    () => pick(SCALARS),
    () => pick(SCALARS),
    () => pick(SCALARS),
    () => `${pick(SCALARS)} | None = None`,
    () => `Optional[${pick(SCALARS)}] = Field(default=None, description="${sentence()}")`,
    () => `str = Field(min_length=1, max_length=${10 + below(240)})`,
    () => `Annotated[int, Field(ge=0, le=${1 + below(1000)})] = 0`,
    () => `list[${pick(SCALARS)}] = Field(default_factory=list)`,
    () => `dict[str, ${pick([...SCALARS, 'Any'])}]`,
    () => `Literal["${words(3).join('", "')}"]`,
    () => pick(known.enums),
    () => pick([`${model()} | None = None`, `list[${model()}]`, model()]),
  ])()
}

function method({ pick, sentence }, field) {
  return pick([
    `    @field_validator("${field}")
    @classmethod
    def check_${field}(cls, value):
        if value == "":
            raise ValueError(f"{cls.__name__} needs a ${field}")
        return value`,
    `    @computed_field
    @property
    def caption(self) -> str:
        return f"{type(self).__name__}: {self.${field}!r}"`,
    `    def changes(self, other: BaseModel) -> dict[str, Any]:
        """${sentence()}"""
        before = other.model_dump()
        return {key: value for key, value in self.model_dump().items() if before.get(key) != value}`,
  ])
}

function modelClass(dice, name, base, known) {
  const fields = dice.words(6 + dice.below(7)).map((word) => `${word}_${dice.pick(WORDS)}`)
  const parts = [
    dice.below(4) > 0 && `    """${dice.sentence()} ${dice.sentence()}"""`,
    fields.map((field) => `    ${field}: ${annotation(dice, known)}`).join('\n'),
    dice.below(2) === 0 && method(dice, fields[0]),
  ]
  return `class ${name}(${base}):\n${parts.filter(Boolean).join('\n\n')}`
}

function enumClass(dice, name) {
  const members = dice.words(6).map((word) => `    ${word.toUpperCase()} = "${word}"`)
  return `class ${name}(str, Enum):\n    """${dice.sentence()}"""\n\n${members.join('\n')}`
}

/** One module that stands alone: 300 models on two bases, and 25 enums. */
export function modelsModule(area) {
  const dice = createDice(area)
  const [camel, stamped] = [`Schema${area}`, `Stamped${area}`]
  const known = { models: [stamped], enums: [] }
  const classes = [
    `class ${camel}(BaseModel):\n    model_config = ConfigDict(alias_generator=to_camel, populate_by_name=True)`,
    `class ${stamped}(${camel}):\n    id: UUID\n    created_at: datetime\n    updated_at: datetime | None = None`,
  ]
  for (const subject of SUBJECTS) {
    known.enums.push(`${subject}State${area}`)
    classes.push(enumClass(dice, known.enums.at(-1)))
    for (const [index, aspect] of ASPECTS.entries()) {
      const name = `${subject}${aspect}${area}`
      const base = dice.pick(['BaseModel', camel, stamped, index > 0 ? known.models.at(-1) : stamped])
      classes.push(modelClass(dice, name, base, known))
      known.models.push(name)
    }
    // References stay within a subject but for a few, as they do in real code.
    known.models = [stamped, known.models.at(-ASPECTS.length)]
  }
  return `${IMPORTS}\n\n${classes.join('\n\n\n')}\n`
}

/** A route for every two models, so that FastAPI's document holds all of them. */
function routesModule(area) {
  const routes = SUBJECTS.flatMap((subject) =>
    ASPECTS.flatMap((aspect, index) => {
      if (index % 2 > 0) return []
      const path = `${subject}/{key}/${aspect}`.toLowerCase()
      return `@router.put("/${path}")
async def put_${path.replace('/{key}/', '_')}(key: int, body: models.${subject}${ASPECTS[index + 1]}${area}, dry_run: bool = False) -> models.${subject}${aspect}${area}:
    raise HTTPException(501)`
    }),
  )
  return `from fastapi import APIRouter, HTTPException

from . import models

router = APIRouter(prefix="/area${area}")


${routes.join('\n\n\n')}
`
}

/** The files of the package `shop`, by path. */
export function backendFiles(size) {
  const areas = Array.from({ length: size }, (_, index) => index + 1)
  const each = (line) => areas.map(line).join('\n')
  return Object.fromEntries([
    ['shop/__init__.py', each((area) => `from .area${area} import models as models${area}`)],
    [
      'shop/main.py',
      `from fastapi import FastAPI

${each((area) => `from .area${area}.routes import router as router${area}`)}

app = FastAPI()
${each((area) => `app.include_router(router${area})`)}
`,
    ],
    ...areas.flatMap((area) => [
      [`shop/area${area}/__init__.py`, ''],
      [`shop/area${area}/models.py`, modelsModule(area)],
      [`shop/area${area}/routes.py`, routesModule(area)],
    ]),
  ])
}
