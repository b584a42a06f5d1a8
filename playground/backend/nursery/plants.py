from enum import StrEnum

from pydantic import BaseModel, Field


class Light(StrEnum):
    SUN = "sun"
    DAPPLED = "dappled"
    SHADE = "shade"


class NewPlant(BaseModel):
    name: str = Field(min_length=3, max_length=30)
    light: Light
    height_cm: int = Field(gt=0, le=400)
    latin: str | None = None


class Plant(NewPlant):
    """A plant on the nursery's benches."""

    id: int
