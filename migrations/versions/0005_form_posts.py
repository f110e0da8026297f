"""Posted forms, so that one sent twice acts once."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "form_post",
        sa.Column("digest", sa.Text, primary_key=True),
        sa.Column("posted_at", sa.DateTime, nullable=False, index=True),
        sa.Column("reply", sa.JSON),
    )
