"""Looking at a SQLite database that may not be written to.

SQLite cannot read one in a read-only folder, leaves read-only files beside one in any other, and
an older one would have to be migrated. So what is opened is a private copy.
"""

import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path

from examwright.errors import UserError
from examwright.store.location import Location

_LOG, _INDEX = "-wal", "-shm"  # the files that SQLite keeps beside a database in use
_MOST_TRIES = 5


def is_read_only(file: Path) -> bool:
    return file.is_file() and not (os.access(file, os.W_OK) and os.access(file.parent, os.W_OK))


def copy_database(location: Location, file: Path, folder: Path) -> Path:
    """A copy in the folder, with the log that holds the latest writes."""
    for _ in range(_MOST_TRIES):
        before = _stamps(file)
        try:
            for each in folder.iterdir():
                each.unlink()
            for each in before:
                shutil.copyfile(each, folder / each.name)
        except FileNotFoundError:  # whoever may write to it has just closed it
            continue
        except OSError as error:
            cause = f"The database is read-only, and cannot be copied to read: {error.strerror}."
            raise UserError(cause, "Allow reading and writing it.", file=location.name) from None
        if _stamps(file) == before:
            return folder / file.name
    raise location.busy()


def unlock_side_files(file: Path) -> None:
    """Allow writing to the files that a look at the database left while it was read-only."""
    for side in (_beside(file, _LOG), _beside(file, _INDEX)):
        if side.exists() and not os.access(side, os.W_OK):
            with suppress(OSError):
                side.chmod(side.stat().st_mode | stat.S_IWUSR)
            if side.exists() and not os.access(side, os.W_OK):
                cause = "This file is a part of the database, and is read-only."
                raise UserError(cause, "Allow writing to it.", file=str(side))


def _beside(file: Path, suffix: str) -> Path:
    return file.with_name(file.name + suffix)


def _stamps(file: Path) -> dict[Path, tuple[int, int]]:
    found = {}
    for each in (file, _beside(file, _LOG)):
        with suppress(FileNotFoundError):
            status = each.stat()
            found[each] = (status.st_size, status.st_mtime_ns)
    return found
