import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest
from sqlalchemy import text

import examwright.store.database
from examwright.errors import UserError
from examwright.store.database import Database
from examwright.store.location import locate
from tests.databases import free_port

pytestmark = pytest.mark.usefixtures("no_bundled_bank")
COUNT = text("SELECT count(*) FROM template_file")
INSERT = text("INSERT INTO template_file VALUES (:name, :content)")


def add(session, name, size=1):
    session.execute(INSERT, {"name": str(name), "content": bytes(size)})


def test_writers_that_read_first_take_turns(any_course):
    first = any_course.database
    with closing(Database(first.location)) as second, ThreadPoolExecutor(6) as threads:

        def count_up(turn):
            with (first, second)[turn % 2].writing(lock="count") as session:
                add(session, session.scalar(COUNT))

        list(threads.map(count_up, range(30)))
    with first.reading() as session:
        assert session.scalar(COUNT) == 30


def test_a_reader_keeps_its_view_and_holds_up_no_writer(any_course):
    with any_course.database.reading() as reader:
        assert reader.scalar(COUNT) == 0
        with any_course.database.writing() as writer:
            add(writer, "new")
        assert reader.scalar(COUNT) == 0


def test_sqlite_commits_are_durable(bare_course):
    with bare_course.database.writing() as session:
        names = ("journal_mode", "synchronous", "foreign_keys")
        assert [session.scalar(text(f"PRAGMA {name}")) for name in names] == ["wal", 2, 1]


def test_a_file_that_is_not_ours_is_refused_untouched(run, folder):
    (folder / "notes.db").write_text("These are notes, not a database. " * 20, "utf-8")
    with closing(sqlite3.connect(folder / "other.db")) as other:
        other.execute("CREATE TABLE recipes (name)")
    for name, said in (("notes.db", "not a database"), ("other.db", "another program")):
        before = (folder / name).read_bytes()
        assert said in run("--db", name, "exams", ok=False).stderr
        assert (folder / name).read_bytes() == before


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("missing/x.db", "cannot be opened"),
        (".", "cannot be opened"),
        ("mysql://127.0.0.1/x", "not supported"),
        ("postgresql://127.0.0.1:port/x", "cannot be read"),
    ],
)
def test_a_place_that_cannot_hold_a_database(run, where, said):
    assert said in run("--db", where, "exams", ok=False).stderr


def test_a_server_that_cannot_be_used_is_named_without_its_password(run, postgres_server):
    port = postgres_server.rpartition(":")[2]
    for place in (f"127.0.0.1:{free_port()}", f"127.0.0.1:{port}"):
        said = run("--db", f"postgresql://tester:hush@{place}/x", "exams", ok=False).stderr
        assert "The server cannot be used" in said
        assert place in said
        assert "hush" not in said


def test_a_locked_database_is_reported(folder, monkeypatch):
    monkeypatch.setattr(examwright.store.database, "PATIENCE_SECONDS", 0.05)
    location = locate("a 100% odd? #name.db", folder)
    with closing(Database(location)) as database, closing(sqlite3.connect(location.file)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(UserError, match="locked"), database.writing() as session:
            add(session, "new")


def test_a_read_only_database_is_reported(bare_course):
    location = bare_course.database.location
    query = {"mode": "ro", "uri": "true"}
    url = location.url.set(database=location.file.as_uri(), query=query)
    with (
        closing(Database(replace(location, url=url))) as database,
        pytest.raises(UserError, match="read-only"),
        database.writing() as session,
    ):
        add(session, "new")


def test_a_full_disk_is_reported_and_stores_nothing(bare_course):
    with pytest.raises(UserError, match="disk is full"), bare_course.database.writing() as session:
        session.execute(text("PRAGMA max_page_count = 1"))
        add(session, "small")
        add(session, "large", 1_000_000)
    with bare_course.database.reading() as session:
        assert session.scalar(COUNT) == 0
