"""Drafts of exams that are being put together in the browser."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import delete, update
from sqlalchemy.orm import Session

from examwright.store.marks import storable
from examwright.store.models.base import now
from examwright.store.models.drafts import DraftRow
from examwright.store.records import select_record


@dataclass(frozen=True)
class Draft:
    id: int
    blueprint: str
    roster_name: str
    roster: bytes
    edits: int
    edited_at: datetime


class DraftStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def drafts(self) -> list[Draft]:
        query = select_record(Draft, DraftRow).order_by(DraftRow.edited_at.desc())
        return [Draft(*row) for row in self._execute(query)]

    def draft(self, draft_id: int) -> Draft | None:
        row = self._execute(select_record(Draft, DraftRow).where(DraftRow.id == draft_id)).first()
        return Draft(*row) if row else None

    def add_draft(self, blueprint: str) -> int:
        row = DraftRow(blueprint=storable(blueprint), roster_name="", roster=b"", edits=0)
        row.edited_at = now()
        self._session.add(row)
        self._session.flush()
        return row.id

    def change_draft(self, draft_id: int, **columns: Any) -> None:
        held = {name: storable(x) if isinstance(x, str) else x for name, x in columns.items()}
        change = update(DraftRow).where(DraftRow.id == draft_id)
        self._execute(change.values(edited_at=now(), **held))

    def drop_draft(self, draft_id: int) -> None:
        self._execute(delete(DraftRow).where(DraftRow.id == draft_id))
