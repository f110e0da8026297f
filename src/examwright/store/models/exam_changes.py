"""The table of changes made to issued exams: new wording, and corrected student ids."""

from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.bank import VersionRow
from examwright.store.models.base import Base
from examwright.store.models.exams import ExamRow, PaperRow


class ExamChangeRow(Base):
    __tablename__ = "exam_change"

    id: Mapped[int] = mapped_column(primary_key=True)
    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id), index=True)
    paper_id: Mapped[int | None] = mapped_column(ForeignKey(PaperRow.id))  # null: the whole form
    form: Mapped[int]
    label: Mapped[str]  # empty if it concerns no one item
    action: Mapped[str]
    what: Mapped[str]  # in words
    # The template version over which wording was typed for this exam alone. The bank may still
    # hold it, and it is then no edit for `regrade` to take.
    typed_over: Mapped[str | None] = mapped_column(ForeignKey(VersionRow.digest))
    changed_by: Mapped[str]
    changed_at: Mapped[datetime]
