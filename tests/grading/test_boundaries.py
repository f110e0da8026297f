"""The exact edges of marking: how marks are rounded, and where an accepted range ends."""

from decimal import Decimal

import pytest

from examwright.questions.acceptance import is_accepted
from tests.grading.one_question import bar, chain, marks_for


@pytest.mark.parametrize(("share", "marks"), [("0.0625", "0.13"), ("0.3125", "0.63")])
def test_half_a_hundredth_of_a_mark_goes_to_the_student(share, marks):
    [marked] = bar("24.2", mistake_credit=Decimal(share))
    assert marked.marks == Decimal(marks)


@pytest.mark.parametrize(
    ("key", "typed", "verdict"),
    [
        # In floats, 0.7 + 0.1 falls short of 0.8, and 0.4 - 0.1 overshoots 0.3.
        (0.7, "0.8", "correct"),
        (0.7, "0.80000001", "wrong"),
        (0.4, "0.3", "correct"),
        (0.4, "0.29999999", "wrong"),
        (-0.7, "-0.8", "correct"),
        (-0.4, "-0.3", "correct"),
    ],
)
def test_both_ends_of_a_range_are_inside_it(key, typed, verdict):
    text = chain(("y", "x", 'tolerance = "0.1"'), given=f"x = {key}")
    assert marks_for(text, {}, [typed])[0].verdict == verdict


@pytest.mark.parametrize(("low", "high"), [(0, 8e9), (-8e9, 0), (-8e9, 8e9), (8e-9, 8e-9)])
def test_the_room_for_float_noise_is_tiny_beside_the_range(low, high):
    size = max(abs(low), abs(high))
    for end, outwards in ((low, -size), (high, size)):
        assert is_accepted(end + 0.9e-12 * outwards, low, high)
        assert not is_accepted(end + 1.1e-12 * outwards, low, high)
