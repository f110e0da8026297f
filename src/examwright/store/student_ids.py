"""Moving all that is stored under one student id to another."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import InstrumentedAttribute, Session

from examwright.exams.model import Student
from examwright.store.accounts import folded_id
from examwright.store.models.accounts import AccessCodeRow, SignInRow
from examwright.store.models.drills import MemoryRow, TryRow
from examwright.store.models.exams import ExamRow, PaperRow
from examwright.store.models.marks import DecisionRow, ResponseRow
from examwright.store.models.replaced_codes import ReplacedCodeRow

# Every column that holds a student's id. All else refers to a paper by its key.
ID_COLUMNS: tuple[InstrumentedAttribute[Any], ...] = (
    PaperRow.student_id,
    AccessCodeRow.student_id,
    ReplacedCodeRow.student_id,
    SignInRow.student_id,
    TryRow.learner,
    MemoryRow.learner,
)
_ROSTER_COLUMNS = ("position", "on_roster", "name", "email", "seat_row", "seat", "extra")


@dataclass(frozen=True)
class HeldPaper:
    """A paper that is stored under a student's id."""

    key: int
    code: str
    form: int
    exam_key: int
    exam_id: str
    student: Student
    has_work: bool  # an answer or a mark is recorded


class StudentIdStore:
    def __init__(self, session: Session) -> None:
        self._execute = session.connection().execute

    def known_ids(self) -> list[str]:
        return list(self._execute(select(PaperRow.student_id).distinct()).scalars())

    def papers_of(self, student_id: str) -> list[HeldPaper]:
        """In every exam, oldest first."""
        answered = select(ResponseRow.label).where(ResponseRow.paper_id == PaperRow.id).exists()
        decided = select(DecisionRow.id).where(DecisionRow.paper_id == PaperRow.id).exists()
        where = (PaperRow.id, PaperRow.code, PaperRow.form, ExamRow.id, ExamRow.name)
        query = select(*where, PaperRow.name, PaperRow.email, answered | decided)
        query = query.join_from(PaperRow, ExamRow).where(PaperRow.student_id == student_id)
        return [
            HeldPaper(key, code, form, exam, exam_id, Student(student_id, name, email), bool(work))
            for key, code, form, exam, exam_id, name, email, work in self._execute(
                query.order_by(ExamRow.id)
            )
        ]

    def make_spare(self, paper: HeldPaper) -> None:
        """Take a paper off the roster, and keep it with its code for an id."""
        change = update(PaperRow).where(PaperRow.id == paper.key)
        self._execute(change.values(student_id=paper.code, on_roster=False, email="", extra={}))

    def copy_roster_details(self, source: HeldPaper, target: HeldPaper) -> None:
        columns = (getattr(PaperRow, name) for name in _ROSTER_COLUMNS)
        row = self._execute(select(*columns).where(PaperRow.id == source.key)).mappings().one()
        self._execute(update(PaperRow).where(PaperRow.id == target.key).values(dict(row)))

    def change_id(self, old: str, new: str) -> None:
        """No exam may have a paper under both. Of two codes or drill records, the later stays."""
        self._drop_earlier(AccessCodeRow.student_id, AccessCodeRow.issued_at, old, new)
        self._drop_earlier(ReplacedCodeRow.student_id, ReplacedCodeRow.replaced_at, old, new)
        self._drop_earlier(MemoryRow.learner, MemoryRow.tried_at, old, new)
        self._change_other_ids(old, new)
        for column in ID_COLUMNS:
            self._execute(update(column.class_).where(column == old).values({column: new}))
        code = update(AccessCodeRow).where(AccessCodeRow.student_id == new)
        self._execute(code.values(folded_id=folded_id(new)))

    def _drop_earlier(
        self,
        column: InstrumentedAttribute[str],
        time: InstrumentedAttribute[Any],
        old: str,
        new: str,
    ) -> None:
        """Delete the earlier of each two rows that would come to have the same key."""
        table: Any = column.class_.__table__
        other = table.alias()
        same_key = [x == other.c[x.name] for x in table.primary_key if x.name != column.key]
        for loser, winner in ((old, new), (new, old)):
            later = (other.c[column.key] == winner, other.c[time.key] >= time, *same_key)
            self._execute(delete(table).where(column == loser, select(1).where(*later).exists()))

    def _change_other_ids(self, old: str, new: str) -> None:
        """A gradebook is exported under its own copy of the id, which is kept in `extra`."""
        held = select(PaperRow.id, PaperRow.extra).where(PaperRow.student_id == old)
        for key, extra in self._execute(held).all():
            changed = {name: new if value == old else value for name, value in extra.items()}
            self._execute(update(PaperRow).where(PaperRow.id == key).values(extra=changed))
