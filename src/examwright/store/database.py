"""Opening a database, and the transactions in which use cases read and write it."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zlib import crc32

from sqlalchemy import Connection, Engine, create_engine, event, func, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from examwright.errors import UserError
from examwright.runtime.request_lock import releasing_request_lock
from examwright.store import read_only, schema
from examwright.store.group_commit import GroupWriter, Returned
from examwright.store.location import Location, locate
from examwright.store.models.base import Base

PATIENCE_SECONDS = 30.0  # with another writer
CONNECT_SECONDS = 10
POOL_SIZE = 16
_RETRY_SECONDS = 0.02


class Database:
    """An open database with a current schema, which threads can share."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._copy: TemporaryDirectory[str] | None = None
        if location.file and read_only.is_read_only(location.file):
            self._copy = TemporaryDirectory(prefix="examwright-", ignore_cleanup_errors=True)
            copy = read_only.copy_database(location, location.file, Path(self._copy.name))
            location = locate(copy, copy.parent)
        elif location.file:
            read_only.unlock_side_files(location.file)
        self.engine = _sqlite_engine(location) if location.file else _postgres_engine(location)
        snapshot = {} if location.file else {"isolation_level": "REPEATABLE READ"}
        self._reader = self.engine.execution_options(**snapshot)
        self._writer = self.engine.execution_options(writing=True)
        self._turn = threading.Lock()
        self._groups = GroupWriter(self.writing)
        try:
            with self._explained():
                self._prepare(location)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.engine.dispose()
        if self._copy:
            self._copy.cleanup()

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """A session with one consistent view, which neither waits for a writer nor blocks one."""
        with self._explained(), Session(self._reader) as session:
            yield session

    def read_briefly(self, query: Callable[[Connection], Returned]) -> Returned:
        """Run one query without a session, which would cost as much as the query does."""
        with self._explained(), self.engine.connect() as connection:
            return query(connection)

    @contextmanager
    def writing(self, lock: str = "") -> Iterator[Session]:
        """A transaction: all or nothing, and on the disk when the block ends. Do not nest them.

        SQLite has one writer at a time. On PostgreSQL, those that name the same `lock` take turns.
        """
        if self._copy:
            raise self.location.read_only()
        with (
            releasing_request_lock(),
            self._explained(),
            self._own_turn(),
            Session(self._writer, expire_on_commit=False) as session,
            session.begin(),
        ):
            self._lock(session.connection(), lock)
            yield session

    def write_briefly(self, work: Callable[[Session], Returned], lock: str = "") -> Returned:
        """Run a small write that a whole class makes at once, perhaps in a shared transaction.

        So `work` may raise a `UserError` only before it has written anything.
        """
        if self.location.file:
            with releasing_request_lock():
                return self._groups.write(work)
        with self.writing(lock) as session:
            return work(session)

    def _lock(self, connection: Connection, name: str) -> None:
        if name and not self.location.file:
            connection.execute(select(func.pg_advisory_xact_lock(crc32(name.encode()))))

    @contextmanager
    def _own_turn(self) -> Iterator[None]:
        """Queue this process's writers, as SQLite makes them poll and starves the unlucky."""
        if not self.location.file:
            yield
            return
        if not self._turn.acquire(timeout=PATIENCE_SECONDS):
            raise self.location.busy()
        try:
            yield
        finally:
            self._turn.release()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            if known := self.location.explain(getattr(error, "orig", None) or error):
                raise known from error
            raise

    def _prepare(self, opened: Location) -> None:
        with self.engine.connect() as connection:
            is_current = schema.is_current(connection, self.location)
        if self.location.file:
            self._use_write_ahead_log()
        if is_current:
            return
        with self._writer.connect() as connection:
            if self.location.file:
                # SQLite alters a table by making it anew, which foreign keys would obstruct.
                _driver(connection).execute("PRAGMA foreign_keys = OFF")
            with connection.begin():
                self._lock(connection, "schema")
                if not schema.is_current(connection, self.location):
                    schema.upgrade(connection, opened)
        self.engine.dispose()

    def _use_write_ahead_log(self) -> None:
        # The switch does not wait for other connections as other statements do.
        deadline = time.monotonic() + PATIENCE_SECONDS
        with self.engine.connect() as connection:
            while True:
                try:
                    _driver(connection).execute("PRAGMA journal_mode = WAL").close()
                    return
                except sqlite3.OperationalError as error:
                    if "BUSY" not in error.sqlite_errorname or time.monotonic() > deadline:
                        raise
                    time.sleep(_RETRY_SECONDS)


def insert_for(session: Session, model: type[Base]) -> Any:
    """An INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update`."""
    if session.get_bind().dialect.name == "sqlite":
        from sqlalchemy.dialects import sqlite

        return sqlite.insert(model.__table__)  # type: ignore[arg-type]
    from sqlalchemy.dialects import postgresql

    return postgresql.insert(model.__table__)  # type: ignore[arg-type]


def insert_missing(session: Session, model: type[Base], rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        session.execute(insert_for(session, model).on_conflict_do_nothing(), rows)


def _driver(connection: Connection) -> Any:
    """The driver's connection, for statements that begin a transaction or run outside one."""
    return connection.connection.driver_connection


def _sqlite_engine(location: Location) -> Engine:
    engine = create_engine(
        location.url,
        connect_args={"timeout": PATIENCE_SECONDS, "isolation_level": None},
        pool_size=POOL_SIZE,
        max_overflow=-1,
        pool_use_lifo=True,  # the connection last used has its statements ready
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that reads first and then writes would fail at once instead of waiting.
        is_writer = connection.get_execution_options().get("writing")
        _driver(connection).execute("BEGIN IMMEDIATE" if is_writer else "BEGIN")

    return engine


def _postgres_engine(location: Location) -> Engine:
    patience = (
        {} if "connect_timeout" in location.url.query else {"connect_timeout": CONNECT_SECONDS}
    )
    try:
        return create_engine(
            location.url, connect_args=patience, pool_size=POOL_SIZE, pool_pre_ping=True
        )
    except ImportError:
        cause = "The PostgreSQL driver is not installed."
        raise UserError(cause, 'Run: pip install "examwright[postgres]"') from None
