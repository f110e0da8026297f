import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

RELEASED = Path(__file__).parents[1] / "released" / "1.0"
# Root may write to anything, unless it gives that up.
WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-dac_override,-dac_read_search", "--inh-caps=-all"]


def command(folder, *words):
    before = WITHOUT_PRIVILEGE if os.geteuid() == 0 else []
    line = [*before, sys.executable, "-m", "examwright", *words]
    return subprocess.run(line, cwd=folder, capture_output=True, text=True)


@pytest.fixture
def last_year(folder):
    shutil.copytree(RELEASED, folder, dirs_exist_ok=True)
    with closing(sqlite3.connect(folder / "examwright.db")) as connection:
        connection.executescript((RELEASED / "examwright.sql").read_text("utf-8"))
        connection.execute("PRAGMA journal_mode = WAL")
    yield folder
    folder.chmod(0o700)


def test_an_older_course_in_a_read_only_folder_is_read_and_left_as_it_is(last_year):
    database = last_year / "examwright.db"
    before = database.read_bytes(), set(last_year.iterdir())
    expected = json.loads((RELEASED / "results.json").read_text("utf-8"))
    database.chmod(0o444)
    last_year.chmod(0o555)
    shown = json.loads(command(last_year, "results", "old", "--json").stdout)
    assert [each["total"] for each in shown] == [each["total"] for each in expected]
    last_year.chmod(0o700)
    refused = command(last_year, "mark", "old", expected[0]["student"], "1a", "0", "--why", "a")
    assert "examwright.db: The database is read-only" in refused.stderr
    assert (database.read_bytes(), set(last_year.iterdir())) == before


def test_a_read_only_file_left_beside_the_database_does_not_lock_it(last_year):
    for suffix in ("-shm", "-wal"):
        (last_year / f"examwright.db{suffix}").touch(0o444)
    assert command(last_year, "exams").returncode == 0
    assert list(last_year.glob("*.backup"))  # so it was written to
