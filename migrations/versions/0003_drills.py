"""Drills: tries, what is remembered of each template, and what is withheld."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _required(kind: type, *names: str) -> list[sa.Column]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "drill_try",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("learner", sa.Text, nullable=False, index=True),
        sa.Column("version", sa.Text, sa.ForeignKey("template_version.digest"), nullable=False),
        *_required(sa.Text, "template_id", "changes", "variant"),
        *_required(sa.JSON, "work"),
        *_required(sa.Integer, "moves"),
        *_required(sa.DateTime, "begun_at"),
        sa.Column("finished_at", sa.DateTime),
    )
    op.create_table(
        "drill_memory",
        sa.Column("learner", sa.Text, primary_key=True),
        sa.Column("template_id", sa.Text, primary_key=True),
        *_required(sa.Integer, "tries", "hints"),
        *_required(sa.BigInteger, "marks", "out_of"),
        *_required(sa.Double, "strength", "stability", "difficulty"),
        *_required(sa.Text, "state"),
        *_required(sa.DateTime, "tried_at", "due_at"),
        sa.CheckConstraint("tries > 0", name="was_tried"),
    )
    op.create_table(
        "withheld",
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.CheckConstraint("kind IN ('topic', 'template')", name="known_kind"),
    )
