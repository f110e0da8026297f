"""Reading rows into dataclasses."""

from dataclasses import fields
from typing import Any

from sqlalchemy import select

from examwright.store.models.base import Base


def select_record(record: type, model: type[Base]) -> Any:
    """A SELECT of the model's columns that are the dataclass's fields, in their order."""
    return select(*(getattr(model, each.name) for each in fields(record)))
