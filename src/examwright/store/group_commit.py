"""Small writes from many threads, committed together.

SQLite has one writer, who waits for the disk at each commit. If a class's answers queued for a
commit each, the disk would set the pace; this way those who arrive during one share the next.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from sqlalchemy.orm import Session

from examwright.errors import UserError
from examwright.runtime.request_lock import holding_request_lock

Returned = TypeVar("Returned")
_QueuedWrite = tuple[Callable[[Session], Any], Future[Any]]


class GroupWriter:
    def __init__(self, writing: Callable[[], AbstractContextManager[Session]]) -> None:
        self._writing = writing
        self._waiting: list[_QueuedWrite] = []
        self._is_busy = False
        self._changed = threading.Condition()

    def write(self, work: Callable[[Session], Returned]) -> Returned:
        own: Future[Returned] = Future()
        with self._changed:
            self._waiting.append((work, own))
            self._changed.wait_for(lambda: own.done() or not self._is_busy)
            if own.done():
                return own.result()
            group, self._waiting, self._is_busy = self._waiting, [], True
        try:
            self._commit(group)
        finally:
            with self._changed:
                self._is_busy = False
                self._changed.notify_all()
        return own.result()

    def _commit(self, group: list[_QueuedWrite]) -> None:
        """Run the waiting writes in one transaction.

        Nobody hears of success until it is on the disk. A fault undoes, and fails, them all.
        """
        done = []
        try:
            with self._writing() as session, holding_request_lock():
                for work, future in group:
                    try:
                        done.append((future, work(session)))
                    except UserError as refusal:
                        future.set_exception(refusal)
        except BaseException as fault:
            for _, future in group:
                if not future.done():
                    future.set_exception(fault)
        else:
            for future, outcome in done:
                future.set_result(outcome)
