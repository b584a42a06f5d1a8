from typing import Generic, TypeVar

from pydantic import BaseModel

T = TypeVar("T")


class Page(BaseModel, Generic[T]):
    """One slice of a longer list."""

    items: list[T]
    total: int


class Problem(BaseModel):
    detail: str
