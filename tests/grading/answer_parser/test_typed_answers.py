"""No typed answer gets a wrong mark in silence, and plain ones need nobody."""

from functools import cache
from string import ascii_letters

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from examwright.grading.autograder import mark_answers
from examwright.questions.variants.chosen_givens import solve_with
from tests.grading.answer_parser.typed_answers import FOR_REVIEW, RIGHT, WRONG
from tests.grading.one_question import bar, verdicts
from tests.grading.samples import template_of


@cache
def question(unit, key, ask):
    template = template_of(
        f'title = "T"\ntext = "{{{{ x }}}}"\n[given]\nx = {{ value = {key}, unit = "{unit}" }}\n'
        f'[[step]]\nname = "y"\nformula = "x"\nunit = "{unit}"\ntolerance = "0.5%"\nask = "{ask}"'
    )
    return template, solve_with(template, {})


def verdicts_of(texts, unit, key, ask="Find it."):
    template, variant = question(unit, key, ask)
    marked = mark_answers(template, [variant] * len(texts), [{"y": text} for text in texts])
    return {text: each["y"].verdict for text, each in zip(texts, marked, strict=True)}


@pytest.mark.parametrize(
    ("rows", "verdict"), [(RIGHT, "correct"), (FOR_REVIEW, "review"), (WRONG, "wrong")]
)
def test_each_answer_gets_the_verdict_that_a_marker_would_want(rows, verdict):
    others = [
        f"{text!r} for {key} {unit}: {got}"
        for unit, key, ask, texts in rows
        for text, got in verdicts_of(texts.split(" | "), unit, key, ask).items()
        if got != verdict
    ]
    assert not others, "\n".join(others)


def test_later_parts_follow_from_an_answer_that_awaits_a_person():
    assert verdicts(bar("30", "17.3 mm2", "20")) == "wrong review follow-through"


# The box, its key, the key's number in another unit, and that unit.
BOXES = [
    ("N*m", 5570, "5.57", "kNm"),
    ("kN", 81.4, "81400", "N"),
    ("mm", 80, "8", "cm"),
    ("MPa", 150, "0.15", "GPa"),
    ("V", 230, "0.23", "kV"),
    ("kW", 5, "5000", "W"),
    ("kg", 70, "70000", "g"),
    ("s", 90, "1.5", "min"),
]


def made_up(letters, least, most):
    """Letter by letter, since `st.text` would also try the words in the source."""
    return st.lists(st.sampled_from(letters), min_size=least, max_size=most).map("".join)


TAGS = st.builds("{}{}".format, made_up(ascii_letters, 1, 3), st.sampled_from(["", "7"]))


@settings(max_examples=250)
@given(st.sampled_from(BOXES), st.sampled_from(["{} {}", "{} ({})", "{}({})", "{}, {}"]), TAGS)
def test_no_tag_after_a_right_amount_makes_it_wrong(box, layout, tag):
    unit, key, number, other = box
    texts = [layout.format(f"{number} {other}", tag)]
    assert "wrong" not in verdicts_of(texts, unit, key).values()


@settings(max_examples=250)
@given(
    st.sampled_from(BOXES),
    st.sampled_from(["x", "Ans", "Answer", "the value", "Wert", "y_2", "1(b) result"]),
    st.sampled_from(["{} ({})", "{} [{}]", "{}({})", "{} in {}", "{}/{}", "{}, {}", "{} {}"]),
    st.sampled_from([" = ", "=", ": ", " is ", " ≈ ", ":- ", " is about ", " "]),
)
def test_a_unit_in_a_label_is_never_dropped(box, name, layout, joint):
    unit, key, number, other = box
    label = layout.format(name, other) + joint
    right, unconverted = verdicts_of([label + number, f"{label}{key}"], unit, key).values()
    assert right != "wrong"
    assert unconverted != "correct" or other in ("N", "W", "g", "min")  # these may be names


@settings(max_examples=150)
@given(
    st.sampled_from(BOXES),
    made_up("bdeikoqruvxyzжшщ压缩", 5, 9),
    st.sampled_from([-1, 1e3, 1e6]),
)
def test_an_unknown_word_may_be_the_sign_or_the_multiplier(box, word, factor):
    unit, key, *_ = box
    texts = [f"{word} = {key / factor:g}", f"{key / factor:g} {word}"]
    assert set(verdicts_of(texts, unit, key).values()) == {"review"}


@settings(max_examples=40)
@given(st.integers(2, 9000), st.integers(1, 30))
def test_neither_of_two_sizes_with_a_slash_is_marked_alone(size, gap):
    text = f"{size}/{size + gap} mm"
    template, variant = question("mm", 1, "Find it.")
    for key in (size, size + gap):
        variant = solve_with(template, {"x": key})
        assert mark_answers(template, [variant], [{"y": text}])[0]["y"].verdict == "review"
