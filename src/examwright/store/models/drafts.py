"""An instructor's work in progress in the browser, kept where every server can reach it."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base
from examwright.store.models.exams import ExamRow


class DraftRow(Base):
    """A blueprint that is being written, and the roster that it is for."""

    __tablename__ = "plan"

    id: Mapped[int] = mapped_column(primary_key=True)
    blueprint: Mapped[str]
    roster_name: Mapped[str]
    roster: Mapped[bytes]
    edits: Mapped[int]
    edited_at: Mapped[datetime]


class UploadRow(Base):
    """A file that has been tried and awaits confirmation."""

    __tablename__ = "upload"

    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    content: Mapped[bytes]
    uploaded_at: Mapped[datetime]


class JobRow(Base):
    __tablename__ = "job"
    __table_args__ = (
        CheckConstraint("state IN ('running', 'done', 'failed')", name="known_state"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    exam: Mapped[str]  # its id to users, as it may not have been built yet
    request: Mapped[dict[str, Any]] = mapped_column(JSON)
    state: Mapped[str]
    stage: Mapped[str]
    done: Mapped[int]
    total: Mapped[int]
    outcome: Mapped[dict[str, Any]] = mapped_column(JSON)
    heard_at: Mapped[datetime]  # the last sign of life


class ExamFileRow(Base):
    __tablename__ = "exam_file"

    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    revision: Mapped[int]  # of the exam that it shows
    made_at: Mapped[datetime]
    size: Mapped[int]
    content: Mapped[bytes]
