"""Issued exams. No row here is ever deleted, so other tables can safely refer to them."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models import bank
from examwright.store.models.base import Base, now


class ExamRow(Base):
    __tablename__ = "exam"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]  # the exam's id to users; it gains "~1" when the exam is replaced
    folded_name: Mapped[str] = mapped_column(unique=True)  # as a file system may compare it
    revision: Mapped[int]  # rises with every change to the exam, its pieces or its papers
    seed: Mapped[str]
    blueprint: Mapped[str]
    heading: Mapped[dict[str, Any]] = mapped_column(JSON)
    logo: Mapped[bytes]
    layout: Mapped[dict[str, Any]] = mapped_column(JSON)
    rules: Mapped[dict[str, Any]] = mapped_column(JSON)
    forms: Mapped[list[Any]] = mapped_column(JSON)
    built_at: Mapped[datetime] = mapped_column(default=now)
    replaced_at: Mapped[datetime | None]


class PieceRow(Base):
    """A template as one form poses it. A corrected one is a new row with the next revision."""

    __tablename__ = "piece"
    __table_args__ = (UniqueConstraint("exam_id", "form", "position", "revision"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id))
    form: Mapped[int]
    position: Mapped[int]
    revision: Mapped[int]
    version: Mapped[str] = mapped_column(ForeignKey(bank.VersionRow.digest), index=True)
    changes: Mapped[str]  # JSON
    stored_at: Mapped[datetime] = mapped_column(default=now)


class PaperRow(Base):
    __tablename__ = "paper"
    __table_args__ = (
        UniqueConstraint("exam_id", "student_id"),
        UniqueConstraint("exam_id", "code"),
        CheckConstraint("student_id <> ''", name="has_student"),
        CheckConstraint("form >= 0", name="has_form"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    exam_id: Mapped[int] = mapped_column(ForeignKey(ExamRow.id))
    student_id: Mapped[str] = mapped_column(index=True)
    code: Mapped[str]
    form: Mapped[int]
    position: Mapped[int]  # in the roster
    on_roster: Mapped[bool]
    name: Mapped[str]
    email: Mapped[str]
    seat_row: Mapped[int | None]
    seat: Mapped[int | None]
    extra: Mapped[dict[str, str]] = mapped_column(JSON)


class VariantRow(Base):
    __tablename__ = "variant"

    paper_id: Mapped[int] = mapped_column(ForeignKey(PaperRow.id), primary_key=True)
    piece_id: Mapped[int] = mapped_column(ForeignKey(PieceRow.id), primary_key=True, index=True)
    content: Mapped[str]  # JSON: givens, accepted bands and options
