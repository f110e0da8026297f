"""Follow-through: what is carried from a student's earlier answers, and what is not."""

from decimal import Decimal

import pytest

from tests.grading.one_question import HALF, MOTOR_GIVENS, bar, chain, marks_for, verdicts
from tests.grading.samples import MOTOR


def test_one_slip_costs_marks_once():
    marked = bar("67.6", "26", "30", "75.1")
    assert verdicts(marked) == "wrong follow-through follow-through follow-through"
    assert [each.marks for each in marked] == [0, 2, 1, 1]
    assert "your answer to (a)" in marked[1].reason
    assert "your answers to (a) and (c)" in marked[3].reason


@pytest.mark.parametrize(("typed", "verdict"), [("26.26", "follow-through"), ("26.27", "wrong")])
def test_follow_through_has_the_keys_tolerance(typed, verdict):
    assert bar("67.6", typed)[1].verdict == verdict


def test_the_key_still_earns_its_marks_after_a_slip():
    assert verdicts(bar("67.6", "22", "25")) == "wrong correct correct"


@pytest.mark.parametrize(
    ("side", "size", "verdict"),
    [
        ("30", "30", "follow-through"),
        ("30.01", "35", "follow-through"),
        ("30.01", "30", "wrong"),
        ("29.9", "35", "wrong"),
        ("31", "35.1", "wrong"),
    ],
)
def test_an_exact_step_stays_exact_when_it_follows_through(side, size, verdict):
    assert bar("48.4", side, size)[2].verdict == verdict


def test_a_size_that_hidden_figures_would_justify_is_pointed_out():
    marked = bar("48.4", "30", "35")[2]
    assert (marked.verdict, marked.marks, marked.flags) == ("wrong", 0, ("borderline",))


def test_a_right_but_rounded_answer_is_carried():
    text = chain(("y", "x", ""), ("z", "y**3", ""))
    assert verdicts(marks_for(text, {}, ["8.07", "525.6"])) == "correct follow-through"
    assert verdicts(marks_for(text, {}, ["8", "525.6"])) == "correct wrong"
    assert verdicts(marks_for(text, {}, ["8", "517.2"])) == "correct wrong"


def test_a_wrong_answer_may_have_more_figures_in_the_calculator():
    text = chain(("y", "x", ""), ("z", "y**4", ""))
    assert marks_for(text, {}, ["10.4", f"{10.449**4}"])[1].verdict == "follow-through"
    assert marks_for(text, {}, ["10.4", f"{10.47**4}"])[1].verdict == "wrong"


def test_a_slip_in_writing_down_need_not_have_been_carried():
    assert verdicts(bar("48400", "26", "30", "53.8")) == "wrong wrong follow-through follow-through"


def test_a_slip_is_carried_past_a_blank():
    marked = bar("67.6", "", "30")
    assert marked[2].verdict == "follow-through"
    assert "your answer to (a)" in marked[2].reason


@pytest.mark.parametrize(
    "answers",
    [
        ("0", "0"),
        ("", "26"),
        ("67.6 mm", "26"),
        ("-67.6", "26"),  # the root of a negative
        ("48.4", "-22", "-20"),
        ("48.4", "", "-30", "53.8"),  # a negative side, although it is squared
        ("6.76e31", "2.6e16"),
        ("100", "100", "100"),
    ],
)
def test_nothing_is_carried_from_what_is_no_answer(answers):
    assert bar(*answers)[-1].verdict == "wrong"


def test_a_slip_of_units_is_carried():
    assert bar("48.4e6", "22000")[1].verdict == "follow-through"


def test_a_negative_force_is_carried_but_a_negative_size_earns_nothing():
    assert bar("-48.4", "22", "25", "-77.44")[3].verdict == "follow-through"
    text = chain(("y", "x", 'unit = "N"'), ("z", "y / '1 N/mm'", 'unit = "mm"'), given='x = "8 N"')
    assert verdicts(marks_for(text, {}, ["-8", "-8"])) == "wrong wrong"


def test_all_ones_is_not_working():
    text = chain(("y", "x", ""), ("z", "sqrt(y)", ""))
    assert marks_for(text, {}, ["1", "1"])[1].verdict == "wrong"
    assert marks_for(text, {}, ["4", "2"])[1].verdict == "follow-through"


@pytest.mark.parametrize(
    ("eta", "lost", "verdict"), [("99", "0.1616", "follow-through"), ("101", "-0.1584", "wrong")]
)
def test_nothing_is_carried_from_beyond_the_authors_limits(eta, lost, verdict):
    assert marks_for(MOTOR, MOTOR_GIVENS, ["4", eta, lost])[2].verdict == verdict


def test_follow_through_can_be_scaled_or_switched_off():
    scaled = bar("67.6", "26", follow_through=HALF)[1]
    assert (scaled.verdict, scaled.marks) == ("follow-through", 1)
    assert "50%" in scaled.reason
    assert bar("67.6", "26", follow_through=Decimal(0))[1][:2] == ("wrong", 0)


def test_an_answer_after_an_unread_one_says_so():
    assert bar("67.6 or 68", "26")[1].flags == ("after-unread",)


def test_a_mistake_in_hidden_working_has_its_own_credit_even_after_a_slip():
    assert bar("48.4", "15.56")[1][:2] == ("wrong", 1)
    second = bar("67.6", "18.38", follow_through=HALF)[1]
    assert (second.marks, second.feedback) == (HALF, "The stress was doubled.")


def test_the_better_of_two_explanations_wins():
    # Half the pull and twice the stress give the same side.
    assert bar("24.2", "15.56")[1][:2] == ("follow-through", 2)
    assert bar("24.2", "15.56", follow_through=Decimal("0.25"))[1][:2] == ("wrong", 1)


# The key is T = 12, and then 24, 36 and 60. Without the factor they are 16, 24 and 40.
HIDDEN_FACTOR = chain(("a", "2 * T", ""), ("b", "3 * T", ""), ("c", "a + 3 * T", "")).replace(
    "[[step]]",
    '[[step]]\nname = "T"\nformula = "1.5 * x"\n'
    'mistake = [{ formula = "x", says = "No service factor." }]\n[[step]]',
    1,
)


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ("16 24 40", "wrong follow-through follow-through"),
        ("24 24 48", "correct wrong follow-through"),
        ("16 36 52", "wrong correct follow-through"),
        ("17 24 41", "wrong wrong follow-through"),
        ("16 25 41", "wrong wrong wrong"),
    ],
)
def test_a_mistake_in_unasked_working_costs_marks_once(answers, expected):
    assert verdicts(marks_for(HIDDEN_FACTOR, {}, answers.split())) == expected


def test_a_repeated_mistake_is_named_once_and_keeps_to_the_rules():
    first, second = marks_for(HIDDEN_FACTOR, {}, ["16", "24"], follow_through=HALF)
    assert (first.feedback, second.feedback, second.marks) == ("No service factor.", "", HALF)
    assert "your earlier working" in second.reason
    off = marks_for(HIDDEN_FACTOR, {}, ["16", "24"], follow_through=Decimal(0))
    assert verdicts(off) == "wrong wrong"


@pytest.mark.parametrize(("typed", "flags"), [("1.4", ("borderline",)), ("1.6", ())])
def test_a_small_difference_that_unwritten_figures_explain_is_listed(typed, flags):
    text = chain(("y", "20 * x", ""), ("z", "y - 100", ""))
    marked = marks_for(text, {}, ["101", typed])[1]
    assert (marked.verdict, marked.flags) == ("wrong", flags)


@pytest.mark.parametrize(
    ("formula", "lines", "answers", "expected"),
    [
        ("max(y - 10, 0)", "", ["9", "0"], "wrong follow-through"),
        ("max(y - 10, 0)", "", ["0", "0"], "wrong wrong"),
        ("y / 4", 'tolerance = "0.5"', ["0.1", "0"], "wrong wrong"),
        ("floor(y / 4)", "", ["3", "0"], "wrong wrong"),
    ],
)
def test_a_zero_follows_only_if_the_method_gives_it(formula, lines, answers, expected):
    text = chain(("y", "2 * x", ""), ("z", formula, lines))
    assert verdicts(marks_for(text, {}, answers)) == expected
