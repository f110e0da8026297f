"""A lock that lets one of a server's threads handle a request at a time.

Python hands the interpreter to another thread at every call to SQLite or a socket. Under load
that is dozens of times a request, and each wakes another core. Threads that wait here instead
cost nothing. This only saves time: nothing may rely on it to keep threads apart.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_SECONDS = 0.1  # past which nobody waits for whoever has it


class _RequestLock:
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
        """Release the lock if this thread has it, and say whether it had."""
        if self._holder != threading.get_ident():
            return False
        self._holder = None
        self._lock.release()
        return True


_LOCK = _RequestLock()


@contextmanager
def holding_request_lock() -> Iterator[None]:
    _LOCK.take()
    try:
        yield
    finally:
        _LOCK.leave()


@contextmanager
def releasing_request_lock() -> Iterator[None]:
    """Let go of the lock during a wait, such as for the disk or another writer."""
    had_it = _LOCK.leave()
    try:
        yield
    finally:
        if had_it:
            _LOCK.take()
