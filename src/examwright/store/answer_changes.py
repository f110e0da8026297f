"""Graded files and absences, with the responses that each took away."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam, delete, select, update
from sqlalchemy.orm import Session

from examwright.store.exams import ExamStore
from examwright.store.marks import storable
from examwright.store.models.answer_changes import AnswerChangeRow
from examwright.store.models.exams import ExamRow, PaperRow
from examwright.store.models.marks import ResponseRow


@dataclass(frozen=True)
class AnswerChange:
    id: int
    file_name: str  # empty for an absence
    student: str | None  # who was made absent; None for a file
    by: str
    at: datetime


class EarlierAnswer(NamedTuple):
    student: str
    label: str
    typed: str
    is_online: bool
    source: str
    recorded_at: datetime
    hold_reason: str


class AnswerChangeStore:
    def __init__(self, session: Session, exam_key: int) -> None:
        self._session, self._exam_key = session, exam_key

    def _paper_keys(self) -> dict[str, int]:
        return ExamStore(self._session).paper_keys(self._exam_key)

    def add(
        self,
        earlier: Iterable[EarlierAnswer],
        by: str,
        at: datetime,
        *,
        file_name: str = "",
        student: str | None = None,
    ) -> int:
        # By the paper's key, since a student's id can be changed.
        keys = self._paper_keys()
        row = AnswerChangeRow(
            exam_id=self._exam_key,
            file_name=storable(file_name),
            paper_id=None if student is None else keys[student],
            changed_by=storable(by),
            changed_at=at,
            earlier=[
                [keys[x.student], *x[1:5], x.recorded_at.isoformat(), x.hold_reason]
                for x in earlier
            ],
        )
        self._session.add(row)
        self._session.flush()
        return row.id

    def in_force(self) -> list[AnswerChange]:
        """The changes that have not been undone, latest first."""
        row = AnswerChangeRow
        query = select(row.id, row.file_name, PaperRow.student_id, row.changed_by, row.changed_at)
        query = query.outerjoin(PaperRow).where(row.exam_id == self._exam_key)
        found = self._session.execute(query.where(row.undone_at.is_(None)).order_by(row.id.desc()))
        return [AnswerChange(*each) for each in found]

    def earlier(self, change_id: int) -> list[EarlierAnswer]:
        students = {key: student for student, key in self._paper_keys().items()}
        stored = self._session.get_one(AnswerChangeRow, change_id).earlier
        return [
            EarlierAnswer(students[key], x, typed, online, source, datetime.fromisoformat(at), why)
            for key, x, typed, online, source, at, why in stored
        ]

    def mark_undone(self, change_id: int, at: datetime) -> None:
        change = update(AnswerChangeRow).where(AnswerChangeRow.id == change_id)
        self._session.execute(change.values(undone_at=at))

    def remove_responses(self, cells: Iterable[tuple[str, str]]) -> None:
        """Delete responses, each named by a student id and a label."""
        keys = self._paper_keys()
        if rows := [{"paper": keys[student], "item": label} for student, label in cells]:
            statement = delete(ResponseRow).where(
                ResponseRow.paper_id == bindparam("paper"), ResponseRow.label == bindparam("item")
            )
            self._session.connection().execute(statement, rows)

    def other_codes(self) -> dict[str, str]:
        """The ids of the course's other exams, by paper code. The latest exam has a shared one."""
        query = select(PaperRow.code, ExamRow.name).join(ExamRow).order_by(ExamRow.id)
        return dict(self._session.execute(query.where(ExamRow.id != self._exam_key)).all())
