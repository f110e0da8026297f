"""Where a database is, and what its failures mean to a user."""

from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from examwright.errors import UserError

_URL_MEND = "Use a file name, or a URL like postgresql://user:password@host/name."
_POSTGRES = "postgresql+psycopg"
_FULL = ("The disk is full.", "Free some space and try again; nothing was lost.")
_BUSY = ("Another program has kept the database locked.", "Close that program and try again.")
_READ_ONLY = ("The database is read-only.", "Allow writing to it and its folder, or use --db.")
_SQLITE_FAULTS = {
    "NOTADB": ("This is not a database.", "Move the file away, or name another with --db."),
    "CORRUPT": ("The database is damaged.", "Restore it from a backup."),
    "BUSY": _BUSY,
    "LOCKED": _BUSY,
    "READONLY": _READ_ONLY,
    "PERM": _READ_ONLY,
    "FULL": _FULL,
    "IOERR": ("The disk could not be read or written.", "Check that it is there and not full."),
    "CANTOPEN": ("The database cannot be opened.", "Name a file in a folder you can write to."),
}
_POSTGRES_FAULTS = {
    "53100": _FULL,
    "55P03": _BUSY,
    "25006": ("The database is read-only.", "Connect to the primary server."),
    "42501": ("This user may not do that in the database.", "Make the user its owner."),
}


@dataclass(frozen=True)
class Location:
    url: URL
    file: Path | None  # None for PostgreSQL

    @property
    def name(self) -> str:
        """The file or URL for messages, without a password."""
        if self.file:
            return str(self.file)
        return self.url.set(drivername="postgresql", query={}).render_as_string()

    def busy(self) -> UserError:
        return UserError(*_BUSY, file=self.name)

    def read_only(self) -> UserError:
        return UserError(*_READ_ONLY, file=self.name)

    def explain(self, fault: BaseException) -> UserError | None:
        """A driver's error in a user's words, or None if it is a fault in the program."""
        if self.file:
            code = getattr(fault, "sqlite_errorname", "_").split("_")[1]
            known = _SQLITE_FAULTS.get(code)
        else:
            known = _POSTGRES_FAULTS.get(getattr(fault, "sqlstate", ""))
            if not known and type(fault).__module__.startswith("psycopg") and _is_outage(fault):
                said = str(fault).strip().splitlines()[0]
                known = (f"The server cannot be used: {said}.", "Check the server and the URL.")
        return UserError(*known, file=self.name) if known else None


def _is_outage(fault: BaseException) -> bool:
    import psycopg

    before_connecting = isinstance(fault, psycopg.ProgrammingError) and not fault.sqlstate
    return isinstance(fault, psycopg.OperationalError) or before_connecting


def locate(text: str | Path, folder: Path) -> Location:
    """A SQLite file, which may be relative to `folder`, or a PostgreSQL URL."""
    if isinstance(text, str) and "://" in text:
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise UserError("The database's URL cannot be read.", _URL_MEND) from None
        backend = url.get_backend_name()
        if backend in ("postgresql", "postgres"):
            return Location(url.set(drivername=_POSTGRES), None)
        if backend != "sqlite" or not url.database:
            raise UserError(f"A '{backend}://' URL like this one is not supported.", _URL_MEND)
        text = url.database
    file = (folder / Path(text).expanduser()).absolute()
    return Location(URL.create("sqlite", database=str(file)), file)
