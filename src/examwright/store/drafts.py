"""Drafts of exams that are being put together in the browser, and their earlier versions."""

import hashlib
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, Literal

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from examwright.store.marks import storable
from examwright.store.models.base import now
from examwright.store.models.drafts import DraftRow, DraftVersionRow
from examwright.store.records import select_record

DraftState = Literal["open", "built", "discarded", "erased"]

KEPT_VERSIONS = 200
KEPT_CLOSED = timedelta(days=30)


@dataclass(frozen=True)
class Draft:
    id: int
    blueprint: str
    roster_name: str
    roster: bytes
    edits: int
    edited_at: datetime
    seed: str
    state: DraftState
    roster_encoding: str

    @property
    def version(self) -> str:
        """A text that changes with the blueprint, the seed or the roster."""
        roster = hashlib.sha256(self.roster + self.roster_encoding.encode())
        return f"{self.edits}-{roster.hexdigest()[:12]}"


class DraftStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def drafts(self) -> list[Draft]:
        """Those that are open, the last edited first."""
        query = select_record(Draft, DraftRow).where(DraftRow.state == "open")
        return [Draft(*row) for row in self._execute(query.order_by(DraftRow.edited_at.desc()))]

    def draft(self, draft_id: int) -> Draft | None:
        row = self._execute(select_record(Draft, DraftRow).where(DraftRow.id == draft_id)).first()
        return Draft(*row) if row else None

    def as_it_was(self, draft: Draft, edits: int) -> Draft | None:
        """The draft after so many edits, unless that version is no longer kept."""
        if not 0 <= edits < draft.edits:
            return draft if edits == draft.edits else None
        row = self._session.get(DraftVersionRow, (draft.id, edits))
        return replace(draft, edits=edits, blueprint=row.blueprint, seed=row.seed) if row else None

    def add_draft(self, blueprint: str, seed: str) -> int:
        row = DraftRow(
            blueprint=storable(blueprint), roster_name="", roster=b"", edits=0, seed=seed
        )
        row.edited_at = now()
        self._session.add(row)
        self._session.flush()
        return row.id

    def add_version(self, draft: Draft, blueprint: str, seed: str) -> Draft:
        """Store the next version of a draft, and return it."""
        was = {"edits": draft.edits, "blueprint": draft.blueprint, "seed": draft.seed}
        self._execute(insert(DraftVersionRow).values(plan_id=draft.id, **was))
        is_old = DraftVersionRow.edits <= draft.edits - KEPT_VERSIONS
        self._execute(delete(DraftVersionRow).filter_by(plan_id=draft.id).where(is_old))
        self.change_draft(draft.id, blueprint=blueprint, seed=seed, edits=draft.edits + 1)
        return replace(draft, blueprint=blueprint, seed=seed, edits=draft.edits + 1)

    def change_draft(self, draft_id: int, **columns: Any) -> None:
        held = {name: storable(x) if isinstance(x, str) else x for name, x in columns.items()}
        change = update(DraftRow).where(DraftRow.id == draft_id)
        self._execute(change.values(edited_at=now(), **held))

    def erase_old(self) -> None:
        """Empty the drafts that were built or discarded too long ago to be brought back."""
        is_closed = DraftRow.state.in_(("built", "discarded"))
        old = select(DraftRow.id).where(is_closed, DraftRow.edited_at < now() - KEPT_CLOSED)
        self._execute(delete(DraftVersionRow).where(DraftVersionRow.plan_id.in_(old)))
        emptied = {"blueprint": "", "roster_name": "", "roster": b"", "state": "erased"}
        self._execute(update(DraftRow).where(DraftRow.id.in_(old)).values(emptied))
