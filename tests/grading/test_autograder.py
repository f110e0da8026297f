"""Each decision on a number or a written part, just either side of its boundary."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from examwright.exams.model import Rules
from examwright.grading.autograder import mark_answers
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.chosen_givens import solve_with
from tests.grading.one_question import (
    BAR_GIVENS,
    HALF,
    bar,
    chain,
    marks_for,
    verdicts,
)
from tests.grading.samples import BAR, ESSAY, template_of


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("48.884", "correct"),
        ("48.885", "wrong"),
        ("47.916", "correct"),
        ("47.915", "wrong"),
        ("48884 N", "correct"),
        ("", "blank"),
        (" - ", "blank"),
        ("48 or 49", "review"),
        ("see overleaf", "review"),
        ("48.4 mm", "review"),
        ("40 mm", "wrong"),
    ],
)
def test_a_number_against_its_key(typed, verdict):
    [marked] = bar(typed)
    assert (marked.verdict, marked.marks) == (verdict, 2 * (verdict == "correct"))
    assert marked.reason.endswith(".")


@pytest.mark.parametrize(
    ("formula", "right", "wrong"),
    [("-x", "-8.08", "-8.09"), ("x / 1e12", "8.08e-12", "8.09e-12"), ("x - 8", "0", "1e-9")],
)
def test_negative_tiny_and_zero_keys(formula, right, wrong):
    text = chain(("y", formula, ""))
    assert verdicts(marks_for(text, {}, [right]) + marks_for(text, {}, [wrong])) == "correct wrong"


def test_an_adopted_size_is_exact():
    assert [bar("", "", x)[2].verdict for x in ("25", "2.5 cm", "25.01")] == [
        "correct",
        "correct",
        "wrong",
    ]


def test_the_neighbouring_size_is_accepted_at_an_edge():
    on_edge = {"W": 31.26, "n": 2, "S": 100}  # 25.004 mm
    for size, stress in (("25", "100"), ("30", "69.5")):
        marked = marks_for(BAR, on_edge, ["62.5", "25.0", size, stress])
        assert verdicts(marked) == "correct correct correct correct"


@pytest.mark.parametrize(
    ("typed", "flag", "words"),
    [
        ("24.2", "known-mistake", "Only one of"),
        ("24.44", "known-mistake", "Only one of"),
        ("-48.4", "sign", "wrong sign"),
        ("48400", "power-of-ten", "1000 times too large"),
        ("4.8", "power-of-ten", "10 times too small"),
    ],
)
def test_mistakes_and_slips_are_named(typed, flag, words):
    [plain] = bar(typed)
    [credited] = bar(typed, mistake_credit=HALF, slip_credit=HALF)
    assert (plain.verdict, plain.marks, plain.flags) == ("wrong", 0, (flag,))
    assert words in f"{plain.reason} {plain.feedback}"
    assert (credited.verdict, credited.marks) == ("wrong", 1)


@pytest.mark.parametrize("typed", ["24.45", "-47.9", "4.79", "-4.84", "0"])
def test_a_near_miss_of_a_mistake_is_not_named(typed):
    [marked] = bar(typed, mistake_credit=HALF, slip_credit=HALF)
    assert (marked.marks, marked.flags) == (0, ())


@pytest.mark.parametrize(
    ("typed", "on_paper", "verdict"),
    [
        ({}, True, "review"),
        ({"creep": ""}, True, "review"),
        ({"creep": "-"}, True, "blank"),
        ({"creep": ""}, False, "blank"),
        ({"creep": "Slow strain"}, False, "review"),
    ],
)
def test_a_written_part_awaits_a_person(typed, on_paper, verdict):
    template = template_of(ESSAY)
    [marked] = mark_answers(template, draw(template, 1), [typed], on_paper=[on_paper])
    assert marked["creep"].verdict == verdict


NUMBERS = st.one_of(
    st.floats(allow_nan=False).map(repr), st.sampled_from(["", "0", "1", "25", "48.4", "22", "x"])
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS, NUMBERS), min_size=2, max_size=4))
def test_a_mark_is_within_bounds_and_owes_nothing_to_the_rest_of_the_class(rows):
    template = template_of(BAR)
    variant, rules = solve_with(template, BAR_GIVENS), replace(Rules(), slip_credit=HALF)
    typed = [dict(zip(("P", "a_min", "a", "sigma"), row, strict=True)) for row in rows]
    with np.errstate(all="warn", under="ignore"):
        together = mark_answers(template, [variant] * len(rows), typed, rules)
    assert together == [mark_answers(template, [variant], [x], rules)[0] for x in typed]
    assert all(0 <= x[part.name].marks <= part.marks for x in together for part in template.parts)


@pytest.mark.parametrize(("typed", "verdict"), [("8 million", "review"), ("8000", "wrong")])
def test_millions_written_in_full_go_to_a_person(typed, verdict):
    text = chain(("y", "x", "")).replace('"?"', '"Find the life in millions of turns."')
    assert verdicts(marks_for(text, {}, [typed])) == verdict
