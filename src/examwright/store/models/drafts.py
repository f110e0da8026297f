"""The table of drafts."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


class DraftRow(Base):
    """A blueprint that is being written, and the roster that it is for."""

    __tablename__ = "plan"

    id: Mapped[int] = mapped_column(primary_key=True)
    blueprint: Mapped[str]
    roster_name: Mapped[str]
    roster: Mapped[bytes]
    edits: Mapped[int]
    edited_at: Mapped[datetime]
