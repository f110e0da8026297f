"""The table of exams' printed files."""

from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base
from examwright.store.models.exams import ExamRow


class ExamFileRow(Base):
    __tablename__ = "exam_file"

    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    revision: Mapped[int]  # of the exam that it shows
    marks_version: Mapped[str | None]  # of the marks that it shows, if it shows any
    made_at: Mapped[datetime]
    size: Mapped[int]
    content: Mapped[bytes]
