import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from examwright.errors import UserError
from examwright.store.accounts import AccountStore
from examwright.store.group_commit import GroupWriter


def put(name):
    return lambda session: AccountStore(session).put_setting(name, "kept")


def failing(error):
    def work(session):
        raise error

    return work


def as_one_group(database, works):
    """Gives each one's error, and how many commits they took after the one that held them up."""
    begun, held, go = [], threading.Event(), threading.Event()

    @contextmanager
    def writing():
        begun.append(1)
        with database.writing() as session:
            yield session

    writer = GroupWriter(writing)
    with ThreadPoolExecutor(len(works) + 1) as threads:
        threads.submit(writer.write, lambda _: held.set() or go.wait(60))
        assert held.wait(60)
        futures = [threads.submit(writer.write, work) for work in works]
        while len(writer._waiting) < len(works):
            time.sleep(0.001)
        go.set()
    return [type(each.exception()) for each in futures], len(begun) - 1


@pytest.mark.parametrize(
    ("error", "others", "kept"),
    [(UserError("Too late."), type(None), "kept"), (OSError(), OSError, None)],
)
def test_a_refusal_spares_its_group_and_a_fault_fails_it_whole(bare_course, error, others, kept):
    database = bare_course.database
    errors, commits = as_one_group(database, [put("a"), failing(error), put("b")])
    assert (errors, commits) == ([others, type(error), others], 1)
    with database.reading() as session:
        assert [AccountStore(session).setting(each) for each in "ab"] == [kept, kept]
