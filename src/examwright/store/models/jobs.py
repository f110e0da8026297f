"""The table of long jobs."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, CheckConstraint
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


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
