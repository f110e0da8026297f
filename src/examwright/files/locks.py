"""Locks on folders, between processes and threads. The system frees those of a killed process."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_RETRY_SECONDS = 0.02


@contextmanager
def folder_lock(folder: Path, wait_seconds: float = 0) -> Iterator[bool]:
    """Yields whether the lock was got in time. It is held until the block ends."""
    descriptor = _open(folder)
    try:
        deadline = time.monotonic() + wait_seconds
        while not (is_held := _try_lock(descriptor)) and time.monotonic() < deadline:
            time.sleep(_RETRY_SECONDS)
        yield is_held
    finally:
        os.close(descriptor)


def _try_lock(descriptor: int) -> bool:
    try:
        _lock(descriptor)
    except OSError as error:
        # Any other error means a network drive without locks, which must still be usable.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


if sys.platform == "win32":
    import msvcrt

    def _open(folder: Path) -> int:
        return os.open(folder / ".lock", os.O_RDWR | os.O_CREAT | os.O_TEMPORARY)

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _open(folder: Path) -> int:
        return os.open(folder, os.O_RDONLY)

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
