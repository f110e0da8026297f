"""Template versions, the bank and issued exams."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_NEVER_UPDATED = ("template_file", "template_version", "template_attachment", "piece", "variant")
_REFUSAL = "template versions and issued variants never change"


def upgrade() -> None:
    _bank()
    _exams()
    _freeze()


def _column(name: str, kind: type, *rest: sa.ForeignKey, **options: bool) -> sa.Column:
    return sa.Column(name, kind, *rest, **{"nullable": False, **options})


def _version(**options: bool) -> sa.Column:
    return _column("version", sa.Text, sa.ForeignKey("template_version.digest"), **options)


def _bank() -> None:
    op.create_table(
        "template_file",
        _column("digest", sa.Text, primary_key=True),
        _column("content", sa.LargeBinary),
    )
    op.create_table(
        "template_version",
        _column("digest", sa.Text, primary_key=True),
        _column("template_id", sa.Text, index=True),
        _column("text", sa.Text),
        _column("stored_at", sa.DateTime),
    )
    op.create_table(
        "template_attachment",
        _version(primary_key=True),
        _column("name", sa.Text, primary_key=True),
        _column("file", sa.Text, sa.ForeignKey("template_file.digest")),
    )
    op.create_table(
        "template_summary",
        _version(primary_key=True),
        *(_column(name, sa.Text) for name in ("title", "topic", "kind", "bloom", "difficulty")),
        _column("marks", sa.BigInteger),
        _column("minutes", sa.Double),
        _column("parts", sa.Integer),
        _column("few_variants", sa.Text),
        _column("words", sa.Text),
        sa.CheckConstraint("marks > 0", name="has_marks"),
    )
    op.create_table(
        "added_template",
        _column("template_id", sa.Text, primary_key=True),
        _version(),
        _column("path", sa.Text),
    )


def _exams() -> None:
    op.create_table(
        "exam",
        _column("id", sa.Integer, primary_key=True),
        _column("name", sa.Text),
        _column("folded_name", sa.Text, unique=True),
        _column("revision", sa.Integer),
        _column("seed", sa.Text),
        _column("blueprint", sa.Text),
        _column("heading", sa.JSON),
        _column("logo", sa.LargeBinary),
        *(_column(name, sa.JSON) for name in ("layout", "rules", "forms")),
        _column("built_at", sa.DateTime),
        _column("replaced_at", sa.DateTime, nullable=True),
    )
    op.create_table(
        "piece",
        _column("id", sa.Integer, primary_key=True),
        _column("exam_id", sa.Integer, sa.ForeignKey("exam.id")),
        *(_column(name, sa.Integer) for name in ("form", "position", "revision")),
        _version(index=True),
        _column("changes", sa.Text),
        _column("stored_at", sa.DateTime),
        sa.UniqueConstraint("exam_id", "form", "position", "revision"),
    )
    op.create_table(
        "paper",
        _column("id", sa.Integer, primary_key=True),
        _column("exam_id", sa.Integer, sa.ForeignKey("exam.id")),
        _column("student_id", sa.Text, index=True),
        _column("code", sa.Text),
        _column("form", sa.Integer),
        _column("position", sa.Integer),
        _column("on_roster", sa.Boolean),
        _column("name", sa.Text),
        _column("email", sa.Text),
        _column("seat_row", sa.Integer, nullable=True),
        _column("seat", sa.Integer, nullable=True),
        _column("extra", sa.JSON),
        sa.UniqueConstraint("exam_id", "student_id"),
        sa.UniqueConstraint("exam_id", "code"),
        sa.CheckConstraint("student_id <> ''", name="has_student"),
        sa.CheckConstraint("form >= 0", name="has_form"),
    )
    op.create_table(
        "variant",
        _column("paper_id", sa.Integer, sa.ForeignKey("paper.id"), primary_key=True),
        _column("piece_id", sa.Integer, sa.ForeignKey("piece.id"), primary_key=True, index=True),
        _column("content", sa.Text),
    )


def _freeze() -> None:
    if op.get_bind().dialect.name == "sqlite":
        action = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    else:
        op.execute(
            "CREATE OR REPLACE FUNCTION refuse_update() RETURNS trigger LANGUAGE plpgsql"
            f" AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$"
        )
        action = "EXECUTE FUNCTION refuse_update()"
    for table in _NEVER_UPDATED:
        op.execute(f"CREATE TRIGGER {table}_frozen BEFORE UPDATE ON {table} FOR EACH ROW {action}")
