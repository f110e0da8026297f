from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from examwright.practice.spaced_repetition import Score, after_try, time_until

START = datetime(2031, 3, 3, 9, tzinfo=UTC)


def score(credit):
    return Score(Decimal(1), Decimal(2), 0, credit)


def gap(memory):
    return memory.due_at - memory.tried_at


@pytest.mark.parametrize(
    ("credit", "wait"),
    [
        (0, timedelta(minutes=10)),
        (0.599, timedelta(minutes=10)),
        (0.6, timedelta(minutes=15)),
        (0.999, timedelta(minutes=15)),
        (1, timedelta(days=2)),
    ],
)
def test_a_weak_first_try_comes_back_sooner(credit, wait):
    assert gap(after_try(None, score(credit), START)) == wait


def test_gaps_grow_with_success_up_to_a_term_and_a_lapse_closes_them():
    memories = [after_try(None, score(1), START)]
    for _ in range(5):
        memories.append(after_try(memories[-1], score(1), memories[-1].due_at))
    assert all(gap(a) < gap(b) for a, b in pairwise(memories[:4]))
    assert gap(memories[-1]) == timedelta(days=120)
    assert gap(after_try(memories[-1], score(0), memories[-1].due_at)) == timedelta(minutes=10)
    shaky = after_try(memories[1], score(0.8), memories[1].due_at)
    assert timedelta(days=1) <= gap(shaky) < gap(memories[2])


def test_mastery_follows_recent_tries_and_fades():
    right = after_try(None, score(1), START)
    assert right.mastery(START) == 1
    assert 0.5 < right.mastery(START + timedelta(days=60)) < 0.7
    assert after_try(right, score(0), START).mastery(START) == 0.5


@given(st.lists(st.tuples(st.floats(0, 1), st.integers(-5000, 500_000)), min_size=1, max_size=12))
def test_any_history_gives_a_sound_memory_even_if_the_clock_goes_back(history):
    memory, now = None, START.astimezone(timezone(timedelta(hours=5.5)))
    for credit, minutes in history:
        now += timedelta(minutes=minutes)
        memory = after_try(memory, score(credit), now)
        assert memory.due_at > now
        assert 0 <= memory.mastery(now) <= 1
    assert (memory.tries, memory.out_of) == (len(history), 2 * len(history))


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0, "now"),
        (20, "in a minute"),
        (599, "in 10 minutes"),
        (3599, "in 1 hour"),
        (172_799, "in 2 days"),
    ],
)
def test_a_wait_is_put_in_words(seconds, words):
    assert time_until(START + timedelta(seconds=seconds), START) == words
