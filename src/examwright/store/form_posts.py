"""Digests of posted forms, and the replies that they got."""

from datetime import datetime
from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from examwright.store.database import insert_for
from examwright.store.models.base import now
from examwright.store.models.form_posts import FormPostRow


class FormPostStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def add(self, digest: str, forget_before: datetime) -> tuple[bool, dict[str, Any] | None]:
        """Whether the digest is new, and its reply if it has one yet."""
        self._execute(delete(FormPostRow).where(FormPostRow.posted_at < forget_before))
        row = insert_for(self._session, FormPostRow).values(digest=digest, posted_at=now())
        if self._execute(row.on_conflict_do_nothing().returning(FormPostRow.digest)).first():
            return True, None
        return False, self._execute(select(FormPostRow.reply).filter_by(digest=digest)).scalar()

    def finish(self, digest: str, reply: dict[str, Any] | None) -> None:
        change = delete(FormPostRow) if reply is None else update(FormPostRow).values(reply=reply)
        self._execute(change.where(FormPostRow.digest == digest))
