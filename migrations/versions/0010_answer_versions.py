"""Every version of an online answer, what undoing needs, and the course's time zone."""

from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("sitting", sa.Column("previous", sa.JSON))
    op.add_column("submission", sa.Column("unused", sa.JSON))
    op.create_table(
        "replaced_code",
        sa.Column("student_id", sa.Text, primary_key=True),
        sa.Column("replaced_at", sa.DateTime, primary_key=True),
        sa.Column("hashed", sa.Text, nullable=False),
        sa.Column("issued_at", sa.DateTime, nullable=False),
    )
    versions = op.create_table(
        "answer_version",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("paper_id", sa.Integer, sa.ForeignKey("paper.id"), nullable=False, index=True),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("same_start", "same_end")),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("label", "middle", "writer", "outcome", "restored_by")
        ),
        sa.Column("stamp", sa.BigInteger, nullable=False),
        sa.Column("received_at", sa.DateTime, nullable=False),
    )
    _add_first_versions(versions)
    op.execute(
        "INSERT INTO site (name, value) SELECT 'time-zone', zone FROM sitting "
        "WHERE opens_at IS NOT NULL AND zone <> '' ORDER BY opens_at DESC LIMIT 1"
    )


def _add_first_versions(versions: sa.Table) -> None:
    """A later version is kept as its difference from the stored answer, so that must be one."""
    columns = sa.column("paper_id"), sa.column("answers", sa.JSON)
    query = sa.select(sa.table("submission", *columns, sa.column("saved_at", sa.DateTime)))
    first = {"same_start": 0, "same_end": 0, "writer": "", "outcome": "saved", "restored_by": ""}
    now = datetime.now(UTC).replace(tzinfo=None)
    rows = [
        {"paper_id": paper, "label": label, "middle": text, "stamp": stamp}
        | {"received_at": saved_at or now, **first}
        for paper, answers, saved_at in op.get_bind().execute(query).all()
        for label, (text, stamp) in answers.items()
    ]
    if rows:
        op.get_bind().execute(sa.insert(versions), rows)
