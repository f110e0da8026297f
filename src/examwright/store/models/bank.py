"""Template versions, which never change, and what the bank knows about them."""

from datetime import datetime
from decimal import Decimal

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base, now


class FileRow(Base):
    """A table, kit file or picture, held once however many templates use it."""

    __tablename__ = "template_file"

    digest: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class VersionRow(Base):
    __tablename__ = "template_version"

    digest: Mapped[str] = mapped_column(primary_key=True)  # of the id, the text and the files
    template_id: Mapped[str] = mapped_column(index=True)
    text: Mapped[str]
    stored_at: Mapped[datetime] = mapped_column(default=now)


class AttachmentRow(Base):
    __tablename__ = "template_attachment"

    version: Mapped[str] = mapped_column(ForeignKey("template_version.digest"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    file: Mapped[str] = mapped_column(ForeignKey("template_file.digest"))


class SummaryRow(Base):
    """What listing and picking need of a sound version, so that it is read only once."""

    __tablename__ = "template_summary"
    __table_args__ = (CheckConstraint("marks > 0", name="has_marks"),)

    version: Mapped[str] = mapped_column(ForeignKey("template_version.digest"), primary_key=True)
    title: Mapped[str]
    topic: Mapped[str]
    kind: Mapped[str]
    bloom: Mapped[str]
    difficulty: Mapped[str]
    marks: Mapped[Decimal]
    minutes: Mapped[float]
    parts: Mapped[int]
    few_variants: Mapped[str]
    words: Mapped[str]


class AddedRow(Base):
    """A template that was added to the bank from outside the course's folder."""

    __tablename__ = "added_template"

    template_id: Mapped[str] = mapped_column(primary_key=True)
    version: Mapped[str] = mapped_column(ForeignKey("template_version.digest"))
    path: Mapped[str]  # the file that it came from, if any
