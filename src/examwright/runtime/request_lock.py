"""Letting one of a server's threads have the floor at a time.

Python hands the interpreter to another thread at every call to SQLite or a socket. Under load
that is dozens of times a request, and each wakes another core. Threads that wait here instead
cost nothing. This only saves time: nothing may rely on it to keep threads apart.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_SECONDS = 0.1  # past which nobody waits for whoever has it


class _Floor:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holder: int | None = None
        self._until = 0.0

    def take(self) -> None:
        while not self._lock.acquire(timeout=max(0.0, self._until - time.monotonic())):
            if time.monotonic() >= self._until:
                return
        self._holder, self._until = threading.get_ident(), time.monotonic() + LONGEST_SECONDS

    def leave(self) -> bool:
        """Whether this thread had it."""
        if self._holder != threading.get_ident():
            return False
        self._holder = None
        self._lock.release()
        return True


_FLOOR = _Floor()


@contextmanager
def holding_the_floor() -> Iterator[None]:
    _FLOOR.take()
    try:
        yield
    finally:
        _FLOOR.leave()


@contextmanager
def yielding_the_floor() -> Iterator[None]:
    """For a wait, such as for the disk or another writer."""
    had_it = _FLOOR.leave()
    try:
        yield
    finally:
        if had_it:
            _FLOOR.take()
