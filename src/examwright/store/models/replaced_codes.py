"""Access codes that have been replaced. They sign nobody in, unless the replacing is undone."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


class ReplacedCodeRow(Base):
    __tablename__ = "replaced_code"

    student_id: Mapped[str] = mapped_column(primary_key=True)
    replaced_at: Mapped[datetime] = mapped_column(primary_key=True)  # when the next was issued
    hashed: Mapped[str]
    issued_at: Mapped[datetime]
