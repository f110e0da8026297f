"""What a mark by hand was made of, and which marks a printed report shows."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

# The automatic mark when a decision was made is the first that went into the history after it,
# or else the present one.
_FILL_AUTOMATIC_MARKS = """
UPDATE decision SET automatic_marks = COALESCE(
    (SELECT earlier.marks FROM earlier_response AS earlier
     WHERE earlier.paper_id = decision.paper_id AND earlier.label = decision.label
       AND earlier.replaced_at > decision.decided_at
     ORDER BY earlier.id LIMIT 1),
    (SELECT response.marks FROM response
     WHERE response.paper_id = decision.paper_id AND response.label = decision.label)
)
WHERE action = 'mark'
"""


def upgrade() -> None:
    op.add_column("decision", sa.Column("ticks", sa.Text))
    op.add_column("decision", sa.Column("automatic_marks", sa.BigInteger))
    op.execute(_FILL_AUTOMATIC_MARKS)
    op.add_column("exam_file", sa.Column("marks_version", sa.Text))
