from fastapi import APIRouter, HTTPException

from .envelopes import Page, Problem
from .plants import Light, NewPlant, Plant
from .store import PLANTS

router = APIRouter(prefix="/plants")


@router.get("")
def list_plants(light: Light | None = None) -> Page[Plant]:
    found = [p for p in PLANTS if light in (None, p.light)]
    return Page(items=found, total=len(found))


@router.post("", status_code=201, responses={409: {"model": Problem}})
def add_plant(new: NewPlant) -> Plant:
    if any(p.name == new.name for p in PLANTS):
        raise HTTPException(409, f"{new.name} is here already.")
    PLANTS.append(Plant(id=len(PLANTS) + 1, **new.model_dump()))
    return PLANTS[-1]
