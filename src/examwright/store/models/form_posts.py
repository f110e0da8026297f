"""The table of posted forms."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


class FormPostRow(Base):
    __tablename__ = "form_post"

    digest: Mapped[str] = mapped_column(primary_key=True)  # of the sender and all that was sent
    posted_at: Mapped[datetime] = mapped_column(index=True)
    reply: Mapped[dict[str, Any] | None] = mapped_column(JSON)  # none while it is being handled
