"""The tables of drills. A learner is a student's id, or empty for the one at this computer."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import JSON, CheckConstraint, Double, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.bank import VersionRow
from examwright.store.models.base import Base


class TryRow(Base):
    """One try at a question. Only a learner's latest are kept: their sum is in `MemoryRow`."""

    __tablename__ = "drill_try"

    id: Mapped[str] = mapped_column(primary_key=True)  # random, as it appears in addresses
    learner: Mapped[str] = mapped_column(index=True)
    template_id: Mapped[str]
    version: Mapped[str] = mapped_column(ForeignKey(VersionRow.digest))
    changes: Mapped[str]  # JSON
    variant: Mapped[str]  # JSON
    work: Mapped[dict[str, Any]] = mapped_column(JSON)  # answers, hints and self-marks by part
    moves: Mapped[int]  # how often the work has changed
    begun_at: Mapped[datetime]
    finished_at: Mapped[datetime | None]


class MemoryRow(Base):
    __tablename__ = "drill_memory"
    __table_args__ = (CheckConstraint("tries > 0", name="was_tried"),)

    learner: Mapped[str] = mapped_column(primary_key=True)
    template_id: Mapped[str] = mapped_column(primary_key=True)
    tries: Mapped[int]
    hints: Mapped[int]
    marks: Mapped[Decimal]
    out_of: Mapped[Decimal]
    strength: Mapped[float] = mapped_column(Double)
    stability: Mapped[float] = mapped_column(Double)
    difficulty: Mapped[float] = mapped_column(Double)
    state: Mapped[str]
    tried_at: Mapped[datetime]
    due_at: Mapped[datetime]


class WithheldRow(Base):
    __tablename__ = "withheld"
    __table_args__ = (CheckConstraint("kind IN ('topic', 'template')", name="known_kind"),)

    kind: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
