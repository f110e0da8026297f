"""Marking options and matching lists."""

from decimal import Decimal

import pytest

from examwright.exams.model import Item, Rules
from examwright.grading.autograder import mark_answers
from examwright.questions.model import Changes, Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.options import key_letters, letter
from tests.grading.one_question import HALF, chain, verdicts
from tests.grading.samples import BAR, PAIR, PICK, TICK, template_of, wrong_letter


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
    [off] = mark_answers(template, draw(template, 1, seed=1), typed[:1], Rules(follow_through=0))
    assert off["safe"].verdict == "wrong"


def test_a_number_posed_with_options_is_a_choice():
    template = load_template(Source("own/bar", BAR), Changes(choices=4))
    [variant] = draw(template, 1, seed=1)
    typed = [{"P": letter(position)} for position in range(4)]
    marked = [each["P"].verdict for each in mark_answers(template, [variant] * 4, typed)]
    assert marked.count("wrong") == 3
    assert marked[variant.options["P"].correct[0]] == "correct"


def test_the_only_wrong_option_of_several_cancels_all_the_right_ones():
    text = TICK.replace(' "Wax", "Clay",', "")
    assert [choose(text, lambda _, x=x: x).marks for x in ("A B C", "A")] == [0, Decimal("1.5")]


def test_part_marks_for_several_options_are_accounted_for():
    assert choose(TICK, lambda _: "A C D").reason.startswith(
        "Right options chosen: 1 of 2. Wrong options chosen: C, D."
    )
    flags = [choose(PICK, lambda _, x=x: x).flags for x in ("Glass", "Oak")]
    assert flags == [("known-mistake",), ()]


def test_one_letter_for_both_of_two_pairs_earns_nothing():
    text = PAIR.replace(', ["Energy", "joule"]', "")
    assert choose(text, lambda key: f"1-{key[2]}, 2-{key[2]}").marks == 0


def test_the_number_in_a_chosen_option_is_carried():
    text = chain(("y", "x * 1.3", "choices = 4"), ("z", "y * 7", ""))
    template = template_of(text)
    [variant] = draw(template, 1, seed=1)
    options = variant.options["y"]
    typed = [{"y": letter(at), "z": f"{7 * x:.6g}"} for at, x in enumerate(options.values)]
    marked = mark_answers(template, [variant] * 4, typed)
    expected = ["correct" if at in options.correct else "follow-through" for at in range(4)]
    assert [each["z"].verdict for each in marked] == expected
