"""The access codes that new ones replaced, so that issuing can be undone, and who is signed in."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import bindparam, delete, insert, select
from sqlalchemy.orm import Session

from examwright.store.accounts import folded_id
from examwright.store.models.accounts import AccessCodeRow, SignInRow
from examwright.store.models.replaced_codes import ReplacedCodeRow

_CODE = ("student_id", "hashed", "issued_at")


class CodeStore:
    def __init__(self, session: Session) -> None:
        self._execute = session.connection().execute

    def keep(self, student_ids: Collection[str], at: datetime) -> None:
        """Copy these students' codes, which are about to be replaced by ones issued `at`."""
        codes = self._execute(select(*(getattr(AccessCodeRow, name) for name in _CODE)))
        rows = [{**x._asdict(), "replaced_at": at} for x in codes if x.student_id in student_ids]
        if rows:
            self._execute(insert(ReplacedCodeRow), rows)

    def replaced(self, at: datetime) -> set[str]:
        """The ids of the students whose codes were replaced then."""
        query = select(ReplacedCodeRow.student_id).where(ReplacedCodeRow.replaced_at == at)
        return set(self._execute(query).scalars())

    def undo(self, student_ids: Collection[str], at: datetime) -> None:
        """End the codes that these students were issued `at`, and put back any from before."""
        students = [{"who": each} for each in student_ids]
        for table in (AccessCodeRow, SignInRow):
            self._execute(delete(table).where(table.student_id == bindparam("who")), students)
        query = select(*(getattr(ReplacedCodeRow, name) for name in _CODE))
        rows = [
            {**each._asdict(), "folded_id": folded_id(each.student_id)}
            for each in self._execute(query.where(ReplacedCodeRow.replaced_at == at))
            if each.student_id in student_ids
        ]
        if rows:
            self._execute(insert(AccessCodeRow), rows)

    def signed_in(self, at: datetime) -> set[str]:
        """The ids of the students whom some browser is signed in as."""
        query = select(SignInRow.student_id).where(SignInRow.expires_at > at)
        return set(filter(None, self._execute(query).scalars()))
