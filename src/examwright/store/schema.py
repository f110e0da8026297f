"""Keeping a database's schema current. Alembic is imported only when there is work for it."""

import importlib
import pkgutil
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, MetaData, inspect, text

from examwright.errors import UserError
from examwright.files import bundled
from examwright.files.text import atomic_write
from examwright.store import models
from examwright.store.location import Location
from examwright.store.models.base import Base, now

VERSION_TABLE = "alembic_version"


def revisions() -> list[str]:
    """The migrations' revisions, oldest first, from file names like 0001_what_it_does.py."""
    files = (bundled.MIGRATIONS / "versions").glob("[0-9]*.py")
    return sorted(path.name.partition("_")[0] for path in files)


def all_tables() -> MetaData:
    for module in pkgutil.iter_modules(models.__path__):
        importlib.import_module(f"{models.__name__}.{module.name}")
    return Base.metadata


def is_current(connection: Connection, location: Location) -> bool:
    """Whether it needs no upgrade. A database that this release must not touch is refused."""
    tables, known = inspect(connection).get_table_names(), revisions()
    revision = _revision(connection)
    if revision is None and location.file and set(tables) - {VERSION_TABLE}:
        cause = "This database belongs to another program."
        raise UserError(cause, "Name another file with --db.", file=location.name)
    if revision is not None and revision not in known:
        cause = f"This database is from a newer release of examwright (schema {revision})."
        raise UserError(cause, "Upgrade examwright to use it.", file=location.name)
    return revision == known[-1]


def upgrade(connection: Connection, location: Location, target: str = "head") -> None:
    """Back up and migrate, inside the caller's transaction and under its lock."""
    from alembic import command
    from alembic.config import Config

    if revision := _revision(connection):
        label = f"{revision}_{now():%Y%m%d_%H%M%S}"
        if location.file:
            _copy_file(location.file, label)
        else:
            _copy_tables(connection, label)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(bundled.MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, target)
    if location.file and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        cause = "The database has rows that refer to missing ones, so it was not upgraded."
        raise UserError(cause, "Restore it from a backup.", file=location.name)


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    revision: str | None = connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))
    return revision


def _copy_file(file: Path, label: str) -> None:
    with (
        atomic_write(file.with_name(f"{file.name}.{label}.backup")) as scratch,
        closing(sqlite3.connect(file)) as original,
        closing(sqlite3.connect(scratch)) as copy,
    ):
        original.backup(copy)


def _copy_tables(connection: Connection, label: str) -> None:
    """Back up the tables into a schema of their own, as this machine may have no pg_dump."""
    backup = f"examwright_backup_{label}"
    quote = connection.dialect.identifier_preparer.quote
    ours = {VERSION_TABLE, *all_tables().tables}
    connection.exec_driver_sql(f"CREATE SCHEMA {backup}")
    for name in sorted(ours.intersection(inspect(connection).get_table_names())):
        connection.exec_driver_sql(f"CREATE TABLE {backup}.{quote(name)} AS TABLE {quote(name)}")
