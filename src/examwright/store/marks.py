"""One exam's responses, marks and decisions, by student id."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, func, insert, select
from sqlalchemy.orm import Session

from examwright.grading.decisions import Decision
from examwright.grading.rubrics import JudgedLine, JudgedRubric
from examwright.grading.verdicts import AutomaticMark
from examwright.store.database import insert_for
from examwright.store.models.base import now
from examwright.store.models.exams import PaperRow
from examwright.store.models.marks import DecisionRow, EarlierResponseRow, ResponseRow

_ROWS_A_BATCH = 5000
_MARK_COLUMNS = ("verdict", "marks", "reason", "flags", "feedback", "value", "letters")
_ANSWER_COLUMNS = ("typed", "is_online", "source", "recorded_at")
_UNMARKED = dict.fromkeys(_MARK_COLUMNS, "") | dict.fromkeys(("verdict", "marks", "value"))
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class Response(NamedTuple):
    typed: str | None  # None when only other items of the paper have been recorded
    is_online: bool
    source: str
    recorded_at: datetime
    marked: AutomaticMark | None  # None until it has been marked


@dataclass(frozen=True)
class EarlierResponse:
    student: str
    label: str
    typed: str
    source: str
    recorded_at: datetime
    verdict: str
    marks: Decimal
    cause: str
    replaced_at: datetime


ResponsesByStudent = dict[str, dict[str, Response]]  # by student id and label
LabelledResponse = tuple[str, str, Response]  # with its student id and label


def storable(text: str) -> str:
    """`text` with each NUL and lone surrogate replaced, as no database holds them."""
    return text if text.isprintable() else _UNSTORABLE.sub("\ufffd", text)


@lru_cache(maxsize=1024)
def _rubric_from(stored: str) -> JudgedRubric:
    return tuple(JudgedLine(says, Decimal(marks), met) for says, marks, met in json.loads(stored))


class MarkStore:
    """An exam's responses and decisions; with `student`, only those of that student's paper."""

    def __init__(self, session: Session, exam_key: int, student: str | None = None) -> None:
        self._session, self._exam_key, self._student = session, exam_key, student
        self._papers: list[ColumnElement[bool]] = [PaperRow.exam_id == exam_key]
        if student is not None:
            self._papers.append(PaperRow.student_id == storable(student))

    @cached_property
    def _keys(self) -> dict[str, int]:
        query = select(PaperRow.student_id, PaperRow.id).where(*self._papers)
        return dict(self._session.execute(query).all())

    def responses(self) -> ResponsesByStudent:
        columns = (getattr(ResponseRow, x) for x in ("label", *_ANSWER_COLUMNS, *_MARK_COLUMNS))
        query = select(PaperRow.student_id, *columns).join(PaperRow).where(*self._papers)
        found: ResponsesByStudent = {}
        split = cache(lambda flags: tuple(flags.split()))
        for row in self._session.connection().execute(query):
            student, label, typed, is_online, source, at, verdict, marks, reason, flags, *rest = row
            marked = AutomaticMark(verdict, marks, reason, split(flags), *rest) if verdict else None
            found.setdefault(student, {})[label] = Response(typed, is_online, source, at, marked)
        return found

    def save(self, student: str, answers: Mapping[str, str], source: str, online: bool) -> None:
        """Keep answers, by label, to be marked later. One that had been marked goes to history."""
        held = MarkStore(self._session, self._exam_key, student).responses().get(student, {})
        texts = {label: storable(text) for label, text in answers.items()}
        new = {x: text for x, text in texts.items() if x not in held or held[x].typed != text}
        self.remember(((student, x, held[x]) for x in new if x in held), f"replaced: {source}")
        at = now()
        self.replace((student, x, Response(new[x], online, source, at, None)) for x in new)

    def replace(self, responses: Iterable[LabelledResponse]) -> None:
        """Store new answers, with their marks if they have any."""
        self._upsert(responses, (*_ANSWER_COLUMNS, *_MARK_COLUMNS))

    def remark(self, responses: Iterable[LabelledResponse]) -> None:
        """Store marks. An answer that another server has changed meanwhile is left alone."""
        self._upsert(responses, _MARK_COLUMNS)

    def remember(self, responses: Iterable[LabelledResponse], cause: str) -> None:
        """Put responses that are about to change into the history. Drafts are not kept."""
        at = now()
        rows = (
            {
                "paper_id": self._keys[student],
                "label": label,
                "typed": old.typed,
                "source": old.source,
                "recorded_at": old.recorded_at,
                "verdict": old.marked.verdict,
                "marks": old.marked.marks,
                "cause": storable(cause),
                "replaced_at": at,
            }
            for student, label, old in responses
            if old.marked and old.typed is not None
        )
        self._execute(insert(EarlierResponseRow), rows)

    def earlier_responses(self) -> list[EarlierResponse]:
        names = list(EarlierResponse.__dataclass_fields__)[1:]
        query = select(PaperRow.student_id, *(getattr(EarlierResponseRow, x) for x in names))
        query = query.join(PaperRow).where(*self._papers).order_by(EarlierResponseRow.id)
        return [EarlierResponse(*row) for row in self._session.execute(query)]

    def decisions(self) -> list[Decision]:
        """The decisions that bear on these papers, oldest first."""
        query = select(DecisionRow.__table__, PaperRow.student_id).outerjoin(PaperRow)
        query = query.where(DecisionRow.exam_id == self._exam_key).order_by(DecisionRow.id)
        if self._student is not None:
            query = query.where(DecisionRow.paper_id.is_(None) | self._papers[-1])
        return [
            Decision(
                action=row.action,
                form=row.form,
                label=row.label,
                student=row.student_id,
                marks=row.marks,
                why=row.why,
                by=row.decided_by,
                at=row.decided_at,
                typed=row.typed,
                rubric=_rubric_from(row.ticks) if row.ticks else None,
                automatic=row.automatic_marks,
            )
            for row in self._session.execute(query)
        ]

    def decide(self, decisions: Iterable[Decision]) -> None:
        rows = (
            {
                "exam_id": self._exam_key,
                "paper_id": None if each.student is None else self._keys[each.student],
                "form": each.form,
                "label": each.label,
                "action": each.action,
                "marks": each.marks,
                "typed": each.typed,
                "why": storable(each.why),
                "decided_by": storable(each.by),
                "decided_at": each.at,
                "ticks": json.dumps(each.rubric, default=str) if each.rubric else None,
                "automatic_marks": each.automatic,
            }
            for each in decisions
        )
        self._execute(insert(DecisionRow), rows)

    def version(self) -> str:
        """A text that changes whenever an answer, an automatic mark or a decision does."""
        answers = select(func.count(ResponseRow.typed), func.max(ResponseRow.recorded_at))
        queries = (
            answers.join(PaperRow).where(*self._papers, ResponseRow.typed.is_not(None)),
            select(func.count(EarlierResponseRow.id)).join(PaperRow).where(*self._papers),
            select(func.count(DecisionRow.id)).where(DecisionRow.exam_id == self._exam_key),
        )
        return " ".join(str(x) for query in queries for x in self._session.execute(query).one())

    def _upsert(self, responses: Iterable[LabelledResponse], columns: tuple[str, ...]) -> None:
        statement = insert_for(self._session, ResponseRow)
        is_same = ResponseRow.typed.is_not_distinct_from(statement.excluded.typed)
        statement = statement.on_conflict_do_update(
            index_elements=["paper_id", "label"],
            set_={name: statement.excluded[name] for name in columns},
            where=None if "typed" in columns else is_same,
        )
        self._execute(statement, (self._row(*each) for each in responses))

    def _row(self, student: str, label: str, response: Response) -> dict[str, Any]:
        row: dict[str, Any] = dict(zip(_ANSWER_COLUMNS, response, strict=False))
        row.update(paper_id=self._keys[student], label=label, source=storable(response.source))
        if marked := response.marked:
            row.update(zip(_MARK_COLUMNS, marked, strict=True), flags=" ".join(marked.flags))
            return row
        return row | _UNMARKED

    def _execute(self, statement: Any, rows: Iterator[dict[str, Any]]) -> None:
        while batch := list(islice(rows, _ROWS_A_BATCH)):
            self._session.connection().execute(statement, batch)
