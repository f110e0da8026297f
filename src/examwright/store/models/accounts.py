"""Who may sign in, and who has. No password, code or token is held as it was typed."""

from datetime import datetime

from sqlalchemy import CheckConstraint
from sqlalchemy.orm import Mapped, mapped_column

from examwright.store.models.base import Base


class SiteRow(Base):
    """What every server on this database must agree on."""

    __tablename__ = "site"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class AccessCodeRow(Base):
    __tablename__ = "access_code"

    student_id: Mapped[str] = mapped_column(primary_key=True)
    folded_id: Mapped[str] = mapped_column(index=True)
    hashed: Mapped[str]
    issued_at: Mapped[datetime]


class SignInRow(Base):
    __tablename__ = "sign_in"
    __table_args__ = (CheckConstraint("role IN ('student', 'staff', 'set-up')", name="known_role"),)

    digest: Mapped[str] = mapped_column(primary_key=True)  # of the token that the browser holds
    role: Mapped[str]
    student_id: Mapped[str | None] = mapped_column(index=True)
    name: Mapped[str]
    expires_at: Mapped[datetime] = mapped_column(index=True)


class FailedSignInRow(Base):
    __tablename__ = "failed_sign_in"

    id: Mapped[int] = mapped_column(primary_key=True)
    account: Mapped[str] = mapped_column(index=True)
    origin: Mapped[str]  # an address, or a browser that has signed in to the account before
    failed_at: Mapped[datetime] = mapped_column(index=True)
