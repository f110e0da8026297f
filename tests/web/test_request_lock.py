from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from examwright.runtime import request_lock

PATIENCE_SECONDS = 60


@pytest.fixture
def other():
    with ThreadPoolExecutor(1) as threads:
        yield threads


@pytest.fixture
def for_good(monkeypatch):
    monkeypatch.setattr(request_lock, "LONGEST_SECONDS", 2 * PATIENCE_SECONDS)


def speak(spoken):
    with request_lock.holding_request_lock():
        spoken.set()


def test_a_thread_waits_for_the_lock(other, for_good):
    spoken = Event()
    with request_lock.holding_request_lock():
        other.submit(speak, spoken)
        assert not spoken.wait(0.2)
    assert spoken.wait(PATIENCE_SECONDS)


def test_a_slow_request_holds_nobody_up_for_long(other):
    spoken = Event()
    with request_lock.holding_request_lock():
        other.submit(speak, spoken)
        assert spoken.wait(PATIENCE_SECONDS)


def test_a_writer_leaves_the_lock_to_others(bare_course, other, for_good):
    spoken = Event()
    with request_lock.holding_request_lock(), bare_course.database.writing():
        other.submit(speak, spoken)
        assert spoken.wait(PATIENCE_SECONDS)
