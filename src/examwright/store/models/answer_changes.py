"""The table of changes to an exam's answers that can be undone."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base
from examwright.store.models.exams import ExamRow, PaperRow


class AnswerChangeRow(Base):
    """A file that was graded, or a student who was made absent."""

    __tablename__ = "answer_change"

    id: Mapped[int] = mapped_column(primary_key=True)
    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id), index=True)
    file_name: Mapped[str]  # empty for an absence
    paper_id: Mapped[int | None] = mapped_column(ForeignKey(PaperRow.id))  # null for a file
    changed_by: Mapped[str]
    changed_at: Mapped[datetime]  # also the `recorded_at` of every response that it stored
    earlier: Mapped[list[Any]] = mapped_column(JSON)  # the responses that it replaced or removed
    undone_at: Mapped[datetime | None]
