"""The exact edges of marking: how marks are rounded, where ranges end, and what is carried."""

import re
from decimal import Decimal

import pytest

from examwright.grading.autograder import mark_answers
from examwright.grading.plausible_values import nearest_equivalent
from examwright.questions.acceptance import is_accepted
from examwright.questions.variants.chosen_givens import solve_with
from tests.grading.one_question import (
    BAR_GIVENS,
    HALF,
    MOTOR_GIVENS,
    bar,
    chain,
    marks_for,
    verdicts,
)
from tests.grading.samples import BAR, MOTOR, template_of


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


@pytest.mark.parametrize(
    ("number", "low", "high", "expected"),
    [
        (355, -5.45, -5.35, True),  # 354.6 to three figures
        (355.01, -5.45, -5.35, False),
        (715, -5.45, -5.35, False),
        (355, -5.4, -5.4, False),  # an exact key
        (101, 100.55, 100.65, False),
        (-10, 349, 351, True),
        (710, 349, 351, True),
        (360e7 + 10, 9, 11, False),
    ],
)
def test_a_range_stands_again_a_period_away(number, low, high, expected):
    assert is_accepted(number, low, high, 360) is expected


def test_a_neighbouring_size_is_flagged_and_a_slip_is_told_from_the_key_itself():
    def size(typed):
        return marks_for(BAR, {"W": 31.26, "n": 2, "S": 100}, ["", "", typed])[2]

    assert [size(x).flags for x in ("30", "25", "-30")] == [(), ("alternative",), ("sign",)]


@pytest.mark.parametrize(
    ("key", "lines", "typed", "flags"),
    [
        (1, "", "-1", ("sign",)),
        (8, "", "8e12", ("power-of-ten",)),
        (8, "", "8e13", ()),
        (0.2, 'tolerance = "0.5"', "-0.6", ()),  # the range spans zero
        (8, "", "8e6", ("power-of-ten",)),
    ],
)
def test_what_counts_as_a_slip(key, lines, typed, flags):
    assert marks_for(chain(("y", "x", lines), given=f"x = {key}"), {}, [typed])[0].flags == flags


@pytest.mark.parametrize(
    ("lines", "mistake", "near", "far"),
    [
        ('tolerance = "2%"', "3 * x", "24.47", "24.49"),
        ('tolerance = "exact"', "x / 3", "2.69", "2.70"),
        ('tolerance = "exact"', "x + 0.125", "8.12", "8.3"),
        ('tolerance = "exact"', "x + 4.25", "12.3", "12.4"),
        ('tolerance = "exact"', "x + 100", "108", "108.1"),
        ("", "x / 3", "2.67", "2.8"),
    ],
)
def test_a_known_mistake_has_the_room_that_its_step_has(lines, mistake, near, far):
    lines += f'\nmistake = [{{ formula = "{mistake}", says = "No.", credit = 0.5 }}]'
    text = chain(("y", "x + 0 * x", lines))
    assert [marks_for(text, {}, [x])[0].marks for x in (near, far)] == [HALF, 0]


def test_a_second_right_answer_has_the_steps_own_tolerance():
    lines = 'tolerance = "2%"\nmistake = [{ formula = "-x", says = "Too.", credit = 1 }]'
    assert marks_for(chain(("y", "x", lines)), {}, ["-8.15"])[0].verdict == "correct"


@pytest.mark.parametrize(
    ("given", "lines", "typed", "is_carried"),
    [
        ('"20 degC"', 'unit = "degC"', "-273", True),
        ('"20 degC"', 'unit = "degC"', "-273.5", False),
        ('"0.5 m"', 'unit = "m"', "-3", False),
        ('"0.5 m"', 'unit = "m"\npossible = { from = -9 }', "-3", True),
        ('"0.5 m"', 'unit = "m"\npossible = { to = 9 }', "-3", False),
        ('"8 kg*m**2"', 'unit = "kg*m**2"', "-3", False),
        ('"8 m/s"', 'unit = "m/s"', "-3", True),
        ('"8 kg/m"', 'unit = "kg/m"', "-3", True),
        ("8e9", "", "3e22", True),
        ("8e9", "", "3e23", False),
        ("8e9", "", "3e-5", False),
        ("8", "", "0", False),
        ("0", "", "3", True),
    ],
)
def test_only_a_possible_answer_is_carried(given, lines, typed, is_carried):
    numbers_in = re.match('unit = (".*")', lines)
    second = f"numbers_in = {{ y = {numbers_in[1]} }}" if numbers_in else ""
    text = chain(("y", "x", lines), ("z", "(y + 1e-5) * 7", second), given=f"x = {given}")
    marked = marks_for(text, {}, [typed, f"{(float(typed) + 1e-5) * 7:.6g}"])
    assert (marked[1].verdict == "follow-through") == is_carried


def test_nothing_follows_through_a_blank_that_would_be_impossible():
    def last(taken):
        eta = 1.6 / taken
        return marks_for(MOTOR, MOTOR_GIVENS, [str(taken), "", f"{16 * (1 / eta - 1):.4g}"])[2]

    assert (last(2).verdict, last(1).verdict) == ("follow-through", "wrong")


@pytest.mark.parametrize(
    ("formula", "lines", "answers", "verdict"),
    [
        ("(y + 1) / 3", 'tolerance = "exact"', ["159", "53.3"], "follow-through"),
        ("(y + 1) / 3", 'tolerance = "exact"', ["159", "53"], "wrong"),
        ("y * 3", 'tolerance = "exact"', ["411.5", "1230"], "wrong"),
        ("y * 3", 'tolerance = "2%"', ["5", "15.29"], "follow-through"),
        ("y * 3", 'tolerance = "2%"', ["5", "15.31"], "wrong"),
        ("factorial(y)", "", ["10", "3.63e6"], "follow-through"),
        # A wrong 10.4 may stand for 10.35 to 10.45, but 10.41 only for itself.
        ("y**4", "", ["10.4", f"{10.351**4}"], "follow-through"),
        ("y**4", "", ["10.4", f"{10.33**4}"], "wrong"),
        ("y**4", "", ["10.41", f"{10.455**4}"], "wrong"),
        ("y**4", "", ["104", f"{104.58**4}"], "wrong"),
        # 1004.6 is 1000 to three figures, and little is left of it.
        ("y - 990.5", "", ["1004.6", "9.5"], "follow-through"),
        ("y - 990.5", "", ["1004.6", "12"], "wrong"),
    ],
)
def test_the_edges_of_follow_through(formula, lines, answers, verdict):
    assert (
        marks_for(chain(("y", "x", ""), ("z", formula, lines)), {}, answers)[1].verdict == verdict
    )


@pytest.mark.parametrize(
    ("formula", "answers", "flags"),
    [
        ("down(y, 5)", ["30", "25"], ("borderline",)),
        ("y - 10300.5", ["10400", "52"], ("borderline",)),
        ("y - 10300.5", ["10400", "45"], ()),
    ],
)
def test_unwritten_figures_may_have_been_lower_too(formula, answers, flags):
    assert marks_for(chain(("y", "x", ""), ("z", formula, "")), {}, answers)[1].flags == flags


def test_a_slip_says_whether_it_was_made_on_an_earlier_answer():
    assert bar("48.4", "-22")[1].reason.startswith("−22 mm has the right size")
    assert bar("67.6", "260")[1].reason.startswith("Working from your answer to (a), 260 mm")
    assert "your answer to (a)," in bar("67.6", "22", "25", "108.2")[3].reason


def test_an_answer_for_review_carries_the_reading_that_is_right():
    assert verdicts(bar("-48.4 kg", "", "", "77.44")) == "review blank blank correct"
    text = chain(("w", "x", ""), ("y", "w * 2", ""), ("z", "y + 0.5", ""))
    assert verdicts(marks_for(text, {}, ["5", "10 kg", "10.5"])) == "wrong review follow-through"


def test_nothing_recorded_is_told_from_a_blank():
    template = template_of(BAR)
    [marked] = mark_answers(template, [solve_with(template, BAR_GIVENS)], [{"P": ""}])
    assert (marked["P"].flags, marked["a"].flags) == ((), ("not-recorded",))


@pytest.mark.parametrize(
    ("number", "nearest"), [(312, -48), (-400, -40), (100, 100), (850, 130), (150, -210)]
)
def test_an_angle_is_compared_with_its_key_in_the_keys_own_turn(number, nearest):
    assert nearest_equivalent(number, -48, 360) == nearest
    assert nearest_equivalent(number, -48, 0) == number
