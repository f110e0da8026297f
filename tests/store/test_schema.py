import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import CheckConstraint, create_engine, inspect, text

from examwright.errors import UserError
from examwright.files import bundled
from examwright.store import schema
from examwright.store.database import Database
from examwright.store.location import locate


def test_models_and_migrations_agree(any_course):
    tables = schema.all_tables()
    with any_course.database.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        assert compare_metadata(context, tables) == []
        # Alembic compares neither of these.
        made = inspect(connection)
        for name, table in tables.tables.items():
            checks = {x.name for x in table.constraints if isinstance(x, CheckConstraint)}
            assert {x["name"] for x in made.get_check_constraints(name)} == checks
            keys = made.get_pk_constraint(name)["constrained_columns"]
            assert keys == [column.name for column in table.primary_key]


def test_migrations_form_one_line_in_the_order_of_their_files():
    walked = ScriptDirectory(str(bundled.MIGRATIONS)).walk_revisions()
    line = [(each.down_revision, each.revision) for each in walked][::-1]
    names = schema.revisions()
    assert line == list(zip([None, *names], names, strict=False))


@pytest.mark.parametrize("old", schema.revisions()[:-1] or schema.revisions())
def test_every_older_schema_upgrades(db, folder, old):
    location = locate(db, folder)
    engine = create_engine(location.url)
    with engine.begin() as connection:
        schema.upgrade(connection, location, old)
        connection.execute(text("INSERT INTO template_file VALUES ('kept', :x)"), {"x": b"1"})
    engine.dispose()
    with closing(Database(location)) as database, database.reading() as session:
        assert session.scalar(text("SELECT digest FROM template_file")) == "kept"
        assert schema.is_current(session.connection(), location)


@pytest.fixture
def next_release(tmp_path_factory, monkeypatch):
    """Call it with the body of one more migration."""

    def release(body):
        copy = tmp_path_factory.mktemp("100% new") / "migrations"
        shutil.copytree(bundled.MIGRATIONS, copy)
        (copy / "versions" / "9000_next.py").write_text(
            f"from alembic import op\nrevision = '9000'\n"
            f"down_revision = '{schema.revisions()[-1]}'\ndef upgrade():\n    {body}\n",
            "utf-8",
        )
        monkeypatch.setattr(bundled, "MIGRATIONS", copy)

    return release


def test_an_upgrade_first_takes_a_backup(any_course, folder, next_release):
    location, old = any_course.database.location, schema.revisions()[-1]
    next_release("op.drop_table('added_template')")
    with closing(Database(location)) as database, database.reading() as session:
        assert not inspect(session.connection()).has_table("added_template")
        if location.file:
            [backup] = folder.glob(f"examwright.db.{old}_*.backup")
            with closing(sqlite3.connect(backup)) as copy:
                assert copy.execute("SELECT * FROM alembic_version").fetchall() == [(old,)]
                assert copy.execute("SELECT count(*) FROM template_version").fetchone()[0]
        else:
            [name] = [x for x in inspect(session.connection()).get_schema_names() if "backup" in x]
            assert session.scalar(text(f"SELECT * FROM {name}.alembic_version")) == old
            assert session.scalar(text(f"SELECT count(*) FROM {name}.template_version"))


def test_a_failed_upgrade_changes_nothing(any_course, next_release):
    database, old = any_course.database, schema.revisions()[-1]
    next_release("op.drop_table('added_template'); 1 / 0")
    with pytest.raises(ZeroDivisionError):
        Database(database.location)
    with database.reading() as session:
        assert session.scalar(text("SELECT count(*) FROM added_template")) == 0
        assert session.scalar(text("SELECT * FROM alembic_version")) == old


def test_a_database_from_a_newer_release_is_refused(any_course):
    with any_course.database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(UserError, match="newer release"):
        Database(any_course.database.location)


_OPEN = """
import sys
from examwright.course.folder import open_course
course = open_course(sys.argv[1])
print(flush=True)
sys.stdin.read()
course.database
print("alembic" in sys.modules)
"""


def test_of_processes_that_start_at_once_only_one_needs_alembic(db):
    command = [sys.executable, "-c", _OPEN, db]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    racers = [subprocess.Popen(command, **pipes) for _ in range(2)]
    for racer in racers:
        racer.stdout.readline()
    for racer in racers:
        racer.stdin.close()
    assert sorted(racer.stdout.read().strip() for racer in racers) == ["False", "True"]
    assert [racer.wait() for racer in racers] == [0, 0]
