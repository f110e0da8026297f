"""Each decision of the marker, just either side of its boundary."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from examwright.exams.issued import Item, Rules
from examwright.grading.marking import mark_answers
from examwright.questions.dealing import draw
from examwright.questions.loading import load_template
from examwright.questions.model import Changes, Source
from examwright.questions.options import key_letters, letter
from examwright.questions.setting import solve_with
from tests.marks import BAR, ESSAY, MOTOR, PAIR, PICK, TICK, template_of, wrong_letter

HALF = Decimal("0.5")
# The key is P = 48.4 kN, a_min = 22 mm, a = 25 mm and sigma = 77.44 MPa.
BAR_GIVENS = {"W": 24.2, "n": 2, "S": 100}
# The key is 4 kW taken, 40 % and 24 kWh.
MOTOR_GIVENS = {"I": 20, "V": 200, "out": 1.6, "t": 10}


def marks_for(text, givens, answers, **rules):
    template = template_of(text)
    typed = dict(zip((part.name for part in template.parts), answers, strict=False))
    [marked] = mark_answers(template, [solve_with(template, givens)], [typed], Rules(**rules))
    return list(marked.values())[: len(answers)]


def bar(*answers, **rules):
    return marks_for(BAR, BAR_GIVENS, answers, **rules)


def verdicts(marked):
    return " ".join(each.verdict for each in marked)


def chain(*steps, given="x = 8"):
    """A template whose steps are each (name, formula, further lines), and all asked."""
    tables = (f'[[step]]\nname = "{a}"\nformula = "{b}"\nask = "?"\n{c}\n' for a, b, c in steps)
    return f'title = "T"\ntext = "{{{{ x }}}}"\n[given]\n{given}\n{"".join(tables)}'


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
        ("48.4 mm", "wrong"),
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
    assert words in plain.explanation
    assert (credited.verdict, credited.marks) == ("wrong", 1)


@pytest.mark.parametrize("typed", ["24.45", "-47.9", "4.79", "-4.84", "0"])
def test_a_near_miss_of_a_mistake_is_not_named(typed):
    [marked] = bar(typed, mistake_credit=HALF, slip_credit=HALF)
    assert (marked.marks, marked.flags) == (0, ())


def test_a_mistake_in_hidden_working_has_its_own_credit_even_after_a_slip():
    assert bar("48.4", "15.56")[1][:2] == ("wrong", 1)
    second = bar("67.6", "18.38", follow_through=HALF)[1]
    assert (second.marks, second.feedback) == (HALF, "The stress was doubled.")


def test_the_better_of_two_explanations_wins():
    # Half the pull and twice the stress give the same side.
    assert bar("24.2", "15.56")[1][:2] == ("follow-through", 2)
    assert bar("24.2", "15.56", follow_through=Decimal("0.25"))[1][:2] == ("wrong", 1)


def choose(text, answer_of, negative=0):
    template = template_of(text)
    [variant], [part] = draw(template, 1, seed=1), template.parts
    typed = answer_of(key_letters(part.step, variant.options[part.name]))
    item = Item("1", part, Decimal(negative))
    return mark_answers(template, [variant], [{part.name: typed}], items=[item])[0][part.name]


@pytest.mark.parametrize(
    ("answer_of", "expected"),
    [
        (str.lower, ("correct", 2)),
        (lambda _: "iron", ("correct", 2)),
        (wrong_letter, ("wrong", -HALF)),
        (lambda _: "", ("blank", 0)),
        (lambda _: "A, B", ("review", 0)),
        (lambda _: "Z", ("review", 0)),
    ],
)
def test_negative_marks_are_for_wrong_choices_only(answer_of, expected):
    assert choose(PICK, answer_of, negative="0.5")[:2] == expected


def test_a_chosen_option_has_its_feedback():
    assert choose(PICK, lambda _: "Glass").feedback == "Glass is a ceramic."


@pytest.mark.parametrize(
    ("typed", "marks"),
    [("b;a", 3), ("A", "1.5"), ("A B C", 2), ("A C", "0.5"), ("A B C D E", -1), ("C", -1)],
)
def test_ticking_everything_does_not_pay(typed, marks):
    assert choose(TICK, lambda _: typed, negative=1).marks == Decimal(marks)


@pytest.mark.parametrize(
    ("answer_of", "expected"),
    [
        (str, ("correct", 3)),
        (lambda key: key[:-5], ("wrong", 2)),
        (lambda key: key[2] * 3, ("wrong", 0)),
    ],
)
def test_a_matching_list_earns_by_the_pair(answer_of, expected):
    assert choose(PAIR, answer_of)[:2] == expected


def test_a_conclusion_follows_from_the_students_own_figure():
    text = chain(("y", "x", "")) + (
        '[[step]]\nname = "safe"\nask = "Above 5?"\nshuffle = false\n'
        'options = [{ text = "Yes", correct = "y > 5" }, { text = "No", correct = "y <= 5" }]'
    )
    template = template_of(text)
    typed = [{"y": y, "safe": "No"} for y in ("4", "6", "", "0")]
    marked = mark_answers(template, draw(template, 1, seed=1) * 4, typed)
    assert verdicts(each["safe"] for each in marked) == "follow-through wrong wrong wrong"


def test_a_number_posed_with_options_is_a_choice():
    template = load_template(Source("own/bar", BAR), Changes(choices=4))
    [variant] = draw(template, 1, seed=1)
    typed = [{"P": letter(position)} for position in range(4)]
    marked = [each["P"].verdict for each in mark_answers(template, [variant] * 4, typed)]
    assert marked.count("wrong") == 3
    assert marked[variant.options["P"].correct[0]] == "correct"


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


@pytest.mark.parametrize(("typed", "verdict"), [("8 million", "review"), ("8000", "wrong")])
def test_millions_written_in_full_go_to_a_person(typed, verdict):
    text = chain(("y", "x", "")).replace('"?"', '"Find the life in millions of turns."')
    assert verdicts(marks_for(text, {}, [typed])) == verdict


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
