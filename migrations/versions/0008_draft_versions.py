"""Drafts keep their seed and their earlier versions, and outlast being built or discarded."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    for name in ("seed", "roster_encoding"):
        op.add_column("plan", sa.Column(name, sa.Text, nullable=False, server_default=""))
    op.add_column("plan", sa.Column("state", sa.Text, nullable=False, server_default="open"))
    plan, connection = sa.table("plan", sa.column("id"), sa.column("seed")), op.get_bind()
    for key in connection.scalars(sa.select(plan.c.id)).all():
        connection.execute(plan.update().where(plan.c.id == key).values(seed=secrets.token_hex(16)))
    op.create_table(
        "plan_version",
        sa.Column("plan_id", sa.Integer, sa.ForeignKey("plan.id"), primary_key=True),
        sa.Column("edits", sa.Integer, primary_key=True),
        sa.Column("blueprint", sa.Text, nullable=False),
        sa.Column("seed", sa.Text, nullable=False),
    )
