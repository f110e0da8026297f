"""The server: accounts, online sittings, and an instructor's work in progress."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _required(kind: type, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _times(*names: str) -> list[sa.Column]:
    return [sa.Column(name, sa.DateTime) for name in names]


def upgrade() -> None:
    _accounts()
    _sittings()
    _workshop()


def _accounts() -> None:
    op.create_table(
        "site", sa.Column("name", sa.Text, primary_key=True), *_required(sa.Text, "value")
    )
    op.create_table(
        "access_code",
        sa.Column("student_id", sa.Text, primary_key=True),
        sa.Column("folded_id", sa.Text, nullable=False, index=True),
        *_required(sa.Text, "hashed"),
        *_required(sa.DateTime, "issued_at"),
    )
    op.create_table(
        "sign_in",
        sa.Column("digest", sa.Text, primary_key=True),
        *_required(sa.Text, "role", "name"),
        sa.Column("student_id", sa.Text, index=True),
        sa.Column("expires_at", sa.DateTime, nullable=False, index=True),
        sa.CheckConstraint("role IN ('student', 'staff', 'set-up')", name="known_role"),
    )
    op.create_table(
        "failed_sign_in",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("account", sa.Text, nullable=False, index=True),
        *_required(sa.Text, "origin"),
        sa.Column("failed_at", sa.DateTime, nullable=False, index=True),
    )


def _sittings() -> None:
    op.create_table(
        "sitting",
        sa.Column("exam_id", sa.Integer, sa.ForeignKey("exam.id"), primary_key=True),
        *_times("opens_at", "closes_at", "stopped_at", "released_at"),
        *_required(sa.Text, "zone"),
    )
    op.create_table(
        "submission",
        sa.Column("paper_id", sa.Integer, sa.ForeignKey("paper.id"), primary_key=True),
        *_required(sa.Integer, "extra_minutes"),
        *_times("started_at", "saved_at", "submitted_at"),
        *_required(sa.JSON, "answers"),
        sa.CheckConstraint("extra_minutes >= 0", name="time_is_extra"),
    )


def _workshop() -> None:
    op.create_table(
        "plan",
        sa.Column("id", sa.Integer, primary_key=True),
        *_required(sa.Text, "blueprint", "roster_name"),
        *_required(sa.LargeBinary, "roster"),
        *_required(sa.Integer, "edits"),
        *_required(sa.DateTime, "edited_at"),
    )
    op.create_table(
        "upload",
        sa.Column("id", sa.Text, primary_key=True),
        *_required(sa.Text, "name"),
        *_required(sa.LargeBinary, "content"),
        *_required(sa.DateTime, "uploaded_at"),
    )
    op.create_table(
        "job",
        sa.Column("id", sa.Integer, primary_key=True),
        *_required(sa.Text, "kind", "exam", "state", "stage"),
        *_required(sa.JSON, "request", "outcome"),
        *_required(sa.Integer, "done", "total"),
        *_required(sa.DateTime, "heard_at"),
        sa.CheckConstraint("state IN ('running', 'done', 'failed')", name="known_state"),
    )
    op.create_table(
        "exam_file",
        sa.Column("exam_id", sa.Integer, sa.ForeignKey("exam.id"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        *_required(sa.Integer, "revision", "size"),
        *_required(sa.DateTime, "made_at"),
        *_required(sa.LargeBinary, "content"),
    )
