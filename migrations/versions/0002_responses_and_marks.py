"""Responses, their history and decisions about marks."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _required(kind: type, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "response",
        sa.Column("paper_id", sa.Integer, sa.ForeignKey("paper.id"), primary_key=True),
        sa.Column("label", sa.Text, primary_key=True),
        sa.Column("typed", sa.Text),
        *_required(sa.Boolean, "is_online"),
        *_required(sa.DateTime, "recorded_at"),
        sa.Column("verdict", sa.Text),
        sa.Column("marks", sa.BigInteger),
        sa.Column("value", sa.Double),
        *_required(sa.Text, "source", "reason", "flags", "feedback", "letters"),
        sa.CheckConstraint("(verdict IS NULL) = (marks IS NULL)", name="marked_whole"),
    )
    op.create_table(
        "earlier_response",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("paper_id", sa.Integer, sa.ForeignKey("paper.id"), nullable=False, index=True),
        *_required(sa.Text, "label", "typed", "source", "verdict", "cause"),
        *_required(sa.BigInteger, "marks"),
        *_required(sa.DateTime, "recorded_at", "replaced_at"),
    )
    op.create_table(
        "decision",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("exam_id", sa.Integer, sa.ForeignKey("exam.id"), nullable=False, index=True),
        sa.Column("paper_id", sa.Integer, sa.ForeignKey("paper.id")),
        *_required(sa.Integer, "form"),
        *_required(sa.Text, "label", "action", "why", "decided_by"),
        sa.Column("marks", sa.BigInteger),
        sa.Column("typed", sa.Text),
        *_required(sa.DateTime, "decided_at"),
        sa.CheckConstraint("(action = 'mark') = (marks IS NOT NULL)", name="marks_when_marked"),
    )
