"""Fixtures that run a test on SQLite and again on a throw-away PostgreSQL server."""

import itertools
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from examwright.course.folder import open_course
from examwright.files import bundled

_numbers = itertools.count()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _programs():
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not found:
        pytest.fail("These tests need PostgreSQL's server. On Debian: apt-get install postgresql")
    return Path(found).resolve().parent


@pytest.fixture(scope="session")
def postgres_server():
    """The URL, without a database's name, of a server on loopback that lasts for the run."""
    programs, port, password = _programs(), free_port(), secrets.token_hex(8)
    # PostgreSQL refuses to run as root.
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="examwright-pg-") as scratch:
        if user:
            shutil.chown(scratch, user)
        Path(scratch, "password").write_text(password, "utf-8")
        Path(scratch, "password").chmod(0o644)

        def call(program, *arguments):
            command = [programs / program, "-D", Path(scratch, "data"), *arguments]
            subprocess.run(command, user=user, cwd=scratch, check=True, stdout=subprocess.DEVNULL)

        call(
            "initdb",
            "-U",
            "tester",
            "-A",
            "md5",
            "--pwfile=password",
            "-EUTF8",
            "--no-locale",
            "-N",
        )
        settings = f"-p {port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off"
        call("pg_ctl", "-w", "-l", "log", "-o", settings, "start")
        try:
            yield f"postgresql://tester:{password}@127.0.0.1:{port}"
        finally:
            call("pg_ctl", "-w", "-m", "immediate", "stop")


@pytest.fixture
def postgres_db(postgres_server):
    """The URL of an empty PostgreSQL database."""
    name = f"course_{next(_numbers)}"
    with psycopg.connect(f"{postgres_server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{postgres_server}/{name}"


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, folder, monkeypatch):
    """Where an empty database is. Commands given to `run` use it too."""
    is_file = request.param == "sqlite"
    location = str(folder / "examwright.db") if is_file else request.getfixturevalue("postgres_db")
    monkeypatch.setenv("EXAMWRIGHT_DB", location)
    return location


@pytest.fixture
def any_course(db, folder):
    """An open course, on each kind of database in turn."""
    with open_course(db, folder) as course:
        yield course


@pytest.fixture
def no_bundled_bank(tmp_path_factory, monkeypatch):
    """Leaves in the bank only what the test puts there. Gives the empty bundled folder."""
    monkeypatch.setattr(bundled, "TEMPLATES", tmp_path_factory.mktemp("bundled"))
    return bundled.TEMPLATES


@pytest.fixture
def bare_course(folder, no_bundled_bank):
    with open_course(None, folder) as course:
        yield course
