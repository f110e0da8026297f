"""Keeping a copy of a file that a person may have typed in, before it is written over."""

import filecmp
import hashlib
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from stat import S_ISREG

from examwright.errors import UserError

_NANOSECONDS = 10**9
_FINEST_TIME = 100  # in nanoseconds: all that NTFS holds


@contextmanager
def keeping_backup(path: Path, warn: Callable[[Iterable[str]], None]) -> Iterator[None]:
    """Let the block write `path`, having first copied what is there to `NAME.backup-1.EXT`.

    `warn` is told where the copy is. None is kept of a file that the block leaves as it was, nor
    of one that was written in such a block and has not been saved since.
    """
    backup = back_up(path) if _may_hold_work(path) else None
    try:
        yield
        _stamp(path)
    finally:
        if backup and path.is_file() and filecmp.cmp(path, backup, shallow=False):
            backup.unlink()
        elif backup:
            warn([f"{path} was there already. What it held is kept as {backup.name}."])


def _may_hold_work(path: Path) -> bool:
    try:
        status = path.stat()
    except OSError:
        return False  # writing it will say what is wrong
    if not S_ISREG(status.st_mode) or not status.st_size:
        return False
    with suppress(OSError):
        return status.st_mtime_ns % _NANOSECONDS != _checksum(path)
    return True


def _stamp(path: Path) -> None:
    """Put the content's checksum in the fraction of a second of the file's modification time.

    That tells our own untouched output from anything else, with no hidden file in the user's
    folder. A disk that rounds times loses it, and then a copy is always kept.
    """
    with suppress(OSError):
        if path.is_file():
            status = path.stat()
            second = status.st_mtime_ns // _NANOSECONDS * _NANOSECONDS
            os.utime(path, ns=(status.st_atime_ns, second + _checksum(path)))


def _checksum(path: Path) -> int:
    """The content as nanoseconds below a second; never a round number, as a rounded time is."""
    with path.open("rb") as stream:
        digest = int(hashlib.file_digest(stream, "sha256").hexdigest(), 16)
    return (digest % (_NANOSECONDS // _FINEST_TIME) | 1) * _FINEST_TIME


def back_up(path: Path, folder: Path | None = None) -> Path | None:
    """Copy a file, if there is one, to the first unused `NAME.backup-N.EXT`, and return that.

    The copy is beside the file, unless a `folder` is named.
    """
    if not path.is_file():
        return None
    names = ((folder or path.parent) / f"{path.stem}.backup-{n}{path.suffix}" for n in count(1))
    try:
        with path.open("rb") as source:
            while True:
                backup = next(names)
                with suppress(FileExistsError), backup.open("xb") as target:
                    shutil.copymode(path, backup)
                    shutil.copyfileobj(source, target)
                    return backup
    except OSError as error:
        cause = f"It is there already, and no copy of it can be kept: {error.strerror}."
        mend = "Close it if it is open in another program, or choose another name."
        raise UserError(cause, mend, file=str(path)) from None
