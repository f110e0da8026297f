"""The table of uploaded files."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


class UploadRow(Base):
    """A file that has been tried and awaits confirmation."""

    __tablename__ = "upload"

    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    content: Mapped[bytes]
    uploaded_at: Mapped[datetime]
