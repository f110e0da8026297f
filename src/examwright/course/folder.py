"""A course: a folder, its settings and its database."""

import threading
from functools import cached_property
from pathlib import Path
from typing import Literal, Self

from examwright.errors import located
from examwright.files import bundled
from examwright.files.text import decode_unicode, read_bytes
from examwright.files.toml import StrictTable, parse_toml, validated
from examwright.questions.template_file.sources import SourceReader, template_files
from examwright.store.bank import BankStore
from examwright.store.database import Database
from examwright.store.location import locate

DATABASE_FILE = "examwright.db"
SETTINGS_FILE = "examwright.toml"
TEMPLATES_FOLDER = "question_templates"
OUTPUT_FOLDER = "output"
MAX_SETTINGS_BYTES = 100_000


class CourseSettings(StrictTable):
    format: Literal[1] = 1
    decimal_mark: Literal[".", ","] | None = None


class Course:
    """A course's folder, settings and database, which threads can share.

    The database is opened, or made, when first needed.
    """

    def __init__(self, db: str | Path | None, folder: Path) -> None:
        self.folder = folder
        self.templates = folder / TEMPLATES_FOLDER
        self.output = folder / OUTPUT_FOLDER
        self._location = locate(db or DATABASE_FILE, folder)
        self._database: Database | None = None
        self._opening = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._database:
            self._database.close()

    @property
    def database(self) -> Database:
        with self._opening:
            if self._database is None:
                self._database = Database(self._location)
                _fill_bank(self._database)
            return self._database

    @cached_property
    def settings(self) -> CourseSettings:
        path = self.folder / SETTINGS_FILE
        if not path.exists():
            return CourseSettings()
        with located(file=str(path)):
            text = decode_unicode(read_bytes(path, MAX_SETTINGS_BYTES))
            return validated(CourseSettings, parse_toml(text))

    @property
    def decimal_mark(self) -> Literal[".", ","] | None:
        return self.settings.decimal_mark


def open_course(db: str | Path | None = None, folder: Path | None = None) -> Course:
    """The course in `folder`, or in the working folder. `db` is a file or a PostgreSQL URL."""
    return Course(db, folder or Path())


def _fill_bank(database: Database) -> None:
    """Put the bundled bank into a new database."""
    with database.reading() as session:
        if not BankStore(session).is_empty():
            return
    reader = SourceReader([bundled.TEMPLATES])
    sources = [reader.read(path, name) for name, path in template_files(bundled.TEMPLATES).items()]
    with database.writing() as session:
        BankStore(session).keep(sources)
