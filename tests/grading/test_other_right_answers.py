"""Answers that are not the key and are right all the same: a second root, or a period away."""

import pytest

from examwright.grading.analysis.copy_detection import find_copying
from tests.grading import samples
from tests.grading.one_question import chain, marks_for, verdicts
from tests.grading.samples import exam_of, results_for, right_answers, use

OTHER_ROOT = 'mistake = [{ formula = "-sqrt(x)", says = "Both roots do.", credit = 1 }]'
ROOTS = chain(("y", "sqrt(x)", OTHER_ROOT), ("z", "y + 10", ""), given="x = 49")


def test_a_second_right_answer_is_correct_and_is_carried_on():
    first, second = marks_for(ROOTS, {}, ["-7", "3"])
    assert (first.verdict, first.marks, first.flags) == ("correct", 1, ("alternative",))
    assert (first.reason, first.feedback) == ("−7 is also a right answer.", "Both roots do.")
    assert (second.verdict, second.marks) == ("follow-through", 1)


def test_a_second_right_answer_follows_through_as_the_first_does():
    text = chain(("w", "x + 24", ""), ("y", "sqrt(w)", OTHER_ROOT.replace("(x)", "(w)")))
    assert verdicts(marks_for(text, {}, ["49", "-7"])) == "wrong follow-through"


def test_a_mistake_that_the_exam_forgives_is_still_a_mistake():
    [marked] = marks_for(ROOTS.replace(", credit = 1", ""), {}, ["-7"], mistake_credit=1)
    assert (marked.verdict, marked.marks) == ("wrong", 1)


def test_a_second_exact_answer_is_as_exact_as_the_first():
    lines = 'tolerance = "exact"\nmistake = [{ formula = "-x", says = "Too.", credit = 1 }]'
    text = chain(("y", "x", lines), given="x = 1234")
    assert [marks_for(text, {}, [x])[0].verdict for x in ("-1234", "-1230")] == ["correct", "wrong"]


def test_an_imported_question_keeps_every_right_answer(run, folder):
    gift = "::root::Give a number whose square is 49. {# =7:0.01 =7:0.1 =-7:0.1}\n"
    (folder / "algebra.gift").write_text(gift, "utf-8")
    run("bank", "add", "algebra.gift")
    text = (folder / "question_templates/algebra/root.toml").read_text("utf-8")
    marked = [marks_for(text, {}, [typed])[0] for typed in ("7.09", "-7.09", "-7.2")]
    assert verdicts(marked) == "correct correct wrong"


ANGLE = 'unit = "deg"\nperiod = "360 deg"\n'
ANGLES = chain(
    ("a", "-x", ANGLE + 'mistake = [{ formula = "-2 * x", says = "Halve it." }]'),
    ("b", "a - '30 deg'", ANGLE),
    given='x = { value = 48, unit = "deg" }',
)


@pytest.mark.parametrize(
    ("typed", "expected", "flags"),
    [
        (["312", "282°"], "correct correct", ()),
        (["-408", "4.922 rad"], "correct correct", ()),
        (["132"], "wrong", ()),
        (["264", "-126"], "wrong follow-through", ("known-mistake",)),
        (["-20", "310"], "wrong follow-through", ()),
        (["-20", "130"], "wrong wrong", ()),
        (["-312"], "wrong", ("sign",)),
    ],
)
def test_angles_a_turn_apart_are_the_same(typed, expected, flags):
    marked = marks_for(ANGLES, {}, typed)
    assert (verdicts(marked), marked[0].flags) == (expected, flags)


def test_a_copier_who_adds_a_turn_is_caught(monkeypatch):
    given = 'x = { from = 20, to = 160, step = 0.1, unit = "deg" }'
    names = [f"angle{n}" for n in range(5)]
    for name in names:
        monkeypatch.setitem(samples.TEXTS, name, chain(("a", "-x", ANGLE), given=given))
    exam = exam_of(*map(use, names), count=30)
    typed = right_answers(exam)
    typed["S2"] = {label: f"{float(text) + 360:g}" for label, text in typed["S1"].items()}
    [found] = find_copying(exam, results_for(exam, typed))
    assert (found.paper.student.id, found.source.student.id) == ("S2", "S1")
    assert all(match.is_key for match in found.matches)
