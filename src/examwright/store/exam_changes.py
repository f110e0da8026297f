"""The history of issued exams: new wording, and corrected student ids."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from examwright.store.marks import storable
from examwright.store.models.bank import VersionRow
from examwright.store.models.base import now
from examwright.store.models.exam_changes import ExamChangeRow
from examwright.store.models.exams import PaperRow

Action = Literal["reworded", "id-changed"]


@dataclass(frozen=True)
class ExamChange:
    at: datetime
    student: str | None  # None when it is for everyone with the form
    form: int
    label: str
    action: str
    by: str
    what: str


class ExamChangeStore:
    def __init__(self, session: Session) -> None:
        self._execute = session.connection().execute

    def changes(self, exam_key: int) -> list[ExamChange]:
        """Oldest first."""
        row = ExamChangeRow
        who = (row.changed_at, PaperRow.student_id, row.form, row.label)
        query = select(*who, row.action, row.changed_by, row.what).outerjoin_from(row, PaperRow)
        found = self._execute(query.where(row.exam_id == exam_key).order_by(row.id))
        return [ExamChange(*each) for each in found]

    def versions_typed_over(self, exam_key: int) -> dict[str, str]:
        """The template id of each version over which wording was typed for this exam alone."""
        query = select(VersionRow.digest, VersionRow.template_id).join(ExamChangeRow)
        return dict(self._execute(query.where(ExamChangeRow.exam_id == exam_key)).all())

    def add(
        self,
        exam_key: int,
        form: int,
        action: Action,
        what: str,
        by: str,
        *,
        label: str = "",
        paper_key: int | None = None,
        typed_over: str | None = None,
    ) -> None:
        self._execute(
            insert(ExamChangeRow).values(
                exam_id=exam_key,
                paper_id=paper_key,
                form=form,
                label=label,
                action=action,
                what=storable(what),
                typed_over=typed_over,
                changed_by=storable(by),
                changed_at=now(),
            )
        )
