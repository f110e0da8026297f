"""The tables of drafts and of their earlier versions."""

from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


class DraftRow(Base):
    """A blueprint that is being written, and the roster that it is for.

    A row is emptied and never deleted, or SQLite would give its id to the next draft.
    """

    __tablename__ = "plan"

    id: Mapped[int] = mapped_column(primary_key=True)
    blueprint: Mapped[str]
    roster_name: Mapped[str]
    roster: Mapped[bytes]
    roster_encoding: Mapped[str] = mapped_column(server_default="")  # empty: work it out
    edits: Mapped[int]  # how often the blueprint or the seed has changed
    edited_at: Mapped[datetime]
    seed: Mapped[str] = mapped_column(server_default="")  # so that a build picks what was shown
    state: Mapped[str] = mapped_column(server_default="open")


class DraftVersionRow(Base):
    """A draft as it was, for undoing a change and for reading a form that was opened on it."""

    __tablename__ = "plan_version"

    plan_id: Mapped[int] = mapped_column(ForeignKey(DraftRow.id), primary_key=True)
    edits: Mapped[int] = mapped_column(primary_key=True)
    blueprint: Mapped[str]
    seed: Mapped[str]
