"""Responses with their automatic marks, what they replaced, and what people decided."""

from datetime import datetime
from decimal import Decimal

from sqlalchemy import CheckConstraint, Double, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base
from examwright.store.models.exams import ExamRow, PaperRow


class ResponseRow(Base):
    """One item of one paper. It has no verdict between being saved and being marked."""

    __tablename__ = "response"
    __table_args__ = (CheckConstraint("(verdict IS NULL) = (marks IS NULL)", name="marked_whole"),)

    paper_id: Mapped[int] = mapped_column(ForeignKey(PaperRow.id), primary_key=True)
    label: Mapped[str] = mapped_column(primary_key=True)
    typed: Mapped[str | None]  # verbatim; null when only other items have been recorded
    is_online: Mapped[bool]
    source: Mapped[str]  # such as a file and its row
    recorded_at: Mapped[datetime]
    verdict: Mapped[str | None]
    marks: Mapped[Decimal | None]
    reason: Mapped[str]
    flags: Mapped[str]  # separated by spaces
    feedback: Mapped[str]
    value: Mapped[float | None] = mapped_column(Double)
    letters: Mapped[str]


class EarlierResponseRow(Base):
    """A marked response as it was before its text or its mark changed."""

    __tablename__ = "earlier_response"

    id: Mapped[int] = mapped_column(primary_key=True)
    paper_id: Mapped[int] = mapped_column(ForeignKey(PaperRow.id), index=True)
    label: Mapped[str]
    typed: Mapped[str]
    source: Mapped[str]
    recorded_at: Mapped[datetime]
    verdict: Mapped[str]
    marks: Mapped[Decimal]
    cause: Mapped[str]
    replaced_at: Mapped[datetime]


class DecisionRow(Base):
    """A mark given by hand, an item dropped or given to everyone, or the undoing of one."""

    __tablename__ = "decision"
    __table_args__ = (
        CheckConstraint("(action = 'mark') = (marks IS NOT NULL)", name="marks_when_marked"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id), index=True)
    paper_id: Mapped[int | None] = mapped_column(ForeignKey(PaperRow.id))  # null: the whole form
    form: Mapped[int]
    label: Mapped[str]
    action: Mapped[str]
    marks: Mapped[Decimal | None]
    typed: Mapped[str | None]
    why: Mapped[str]
    decided_by: Mapped[str]
    decided_at: Mapped[datetime]
    ticks: Mapped[str | None]  # JSON: each line of the rubric, its marks and if it was met
    automatic_marks: Mapped[Decimal | None]  # what a mark by hand overrode
