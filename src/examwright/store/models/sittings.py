"""When an exam may be sat online, and what each student did there."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base
from examwright.store.models.exams import ExamRow, PaperRow


class SittingRow(Base):
    """An exam's online times. One sat on paper has a row once released, with no opening time."""

    __tablename__ = "sitting"

    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id), primary_key=True)
    opens_at: Mapped[datetime | None]
    closes_at: Mapped[datetime | None]  # extra time runs on from here
    stopped_at: Mapped[datetime | None]  # which ends extra time too
    released_at: Mapped[datetime | None]
    zone: Mapped[str]  # in which its times are stated
    # Its times before they were last changed, until that is undone: ISO 8601 texts by column.
    previous: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))


class SubmissionRow(Base):
    __tablename__ = "submission"
    __table_args__ = (CheckConstraint("extra_minutes >= 0", name="time_is_extra"),)

    paper_id: Mapped[int] = mapped_column(ForeignKey(PaperRow.id), primary_key=True)
    extra_minutes: Mapped[int]
    started_at: Mapped[datetime | None]
    saved_at: Mapped[datetime | None]
    submitted_at: Mapped[datetime | None]
    # [text, stamp, writer] by label. It is the receipt's evidence, so marking never changes it.
    answers: Mapped[dict[str, Any]] = mapped_column(JSON)
    # By label, why the latest version to arrive did not become the answer.
    unused: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))


class AnswerVersionRow(Base):
    """One version of an online answer, as its difference from the answer stored before it."""

    __tablename__ = "answer_version"

    id: Mapped[int] = mapped_column(primary_key=True)
    paper_id: Mapped[int] = mapped_column(ForeignKey(PaperRow.id), index=True)
    label: Mapped[str]
    same_start: Mapped[int]  # characters
    same_end: Mapped[int]
    middle: Mapped[str]  # the text between those
    stamp: Mapped[int] = mapped_column(BigInteger)  # when its page says that it was typed, in ms
    writer: Mapped[str]  # names that page
    outcome: Mapped[str]  # "saved", or why it was not
    restored_by: Mapped[str]  # who put it back, if it is a copy of an earlier version
    received_at: Mapped[datetime]
