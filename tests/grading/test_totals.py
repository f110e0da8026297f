from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from examwright.errors import UserError
from examwright.grading.decisions import Decision, DecisionsInForce, parse_marks
from tests.grading.samples import either, exam_of, results_for, right_answers, use, wrong_letter


def decided(action, label, marks=None, student="S1"):
    marks = None if marks is None else Decimal(marks)
    return Decision(action, 0, label, student, marks, "Because", "me", datetime.now(UTC))


def first(exam, answers, *decisions):
    return results_for(exam, {"S1": answers}, decisions)[0]


def test_an_absent_student_has_no_total_but_a_blank_paper_has_zero():
    blank, absent, *_ = results_for(exam_of(use("pick")), {"S1": {"1": ""}})
    assert (blank.total, blank.status) == (0, "complete")
    assert (absent.total, absent.percent, absent.status) == (None, None, "absent")


def test_any_two_of_three_counts_the_best():
    questions = (use(name, "marks = 3") for name in ("pick", "tick", "pair"))
    exam = exam_of(*questions, section="answer_any = 2")
    right = right_answers(exam)["S1"]
    result = first(exam, right | {"1": wrong_letter(right["1"]), "2": "A"})
    assert (result.total, result.out_of) == (Decimal("4.5"), 6)
    assert [line.counts for line in result.lines.values()] == [False, True, True]
    assert first(exam, right).total == 6


def test_leaving_a_question_out_does_not_cancel_negative_marks():
    questions = (use(name, "marks = 2") for name in ("pick", "tick", "pair"))
    exam = exam_of(*questions, section="answer_any = 2\nnegative = 0.25")
    right = right_answers(exam)["S1"]
    assert first(exam, {"1": wrong_letter(right["1"]), "2": right["2"]}).total == Decimal("1.5")
    assert first(exam, {"1": wrong_letter(right["1"])}).total == Decimal("-0.5")


def test_either_or_counts_the_better_and_waits_only_for_an_attempt():
    exam = exam_of(either("bar", "essay"))
    right = right_answers(exam)["S1"]
    assert (first(exam, right).total, first(exam, right).status) == (6, "complete")
    assert first(exam, right | {"2": "Slow strain"}).status == "pending"
    assert first(exam, dict.fromkeys(right, "")).status == "pending"
    assert first(exam, {"1a": right["1a"]}, decided("mark", "2", 1)).total == 2
    assert first(exam, {"1a": right["1a"]}, decided("mark", "2", 5)).total == 5


def test_marking_one_of_two_written_alternatives_finishes_the_total():
    exam = exam_of(use("pick"), either("essay", "essay"))
    assert [line.label for line in first(exam, {"1": ""}).pending] == ["2", "3"]
    result = first(exam, {"1": ""}, decided("mark", "3", 4))
    assert (result.total, result.status) == (4, "complete")
    # A zero may only mean that the student chose the other.
    zeros = [decided("mark", label, 0) for label in "23"]
    assert first(exam, {"1": ""}, zeros[0]).status == "pending"
    assert first(exam, {"1": ""}, *zeros).status == "complete"


def test_every_written_question_of_a_choice_waits_until_enough_are_marked():
    exam = exam_of(*[use("essay")] * 3, section="answer_any = 2")
    one, other = decided("mark", "3", 4), decided("mark", "1", 2)
    assert [line.label for line in first(exam, {}, one).pending] == ["1", "2"]
    assert (first(exam, {}, one, other).total, first(exam, {}, one, other).pending) == (6, ())


def test_the_later_decision_wins_but_a_drop_is_for_all():
    exam = exam_of(use("pick"), use("tick"))
    own, gift = decided("mark", "1", 1), decided("give-everyone", "1", student=None)
    drop, undo = decided("drop", "1", student=None), decided("undo", "1", student=None)
    cases = [(own, gift), (gift, own), (drop, own), (own, drop, undo)]
    found = [first(exam, {"1": ""}, *each) for each in cases]
    assert [(x.total, x.out_of) for x in found] == [(2, 5), (1, 5), (0, 3), (1, 5)]


def test_a_drop_inside_a_choice_costs_nobody_their_full_marks():
    exam = exam_of(either("bar", "essay"))
    drop, right = decided("drop", "1a", student=None), right_answers(exam)["S1"]
    chose_it = first(exam, right, drop, decided("mark", "2", 5))
    chose_the_other = first(exam, {"1a": ""}, drop, decided("mark", "2", 6))
    assert (chose_it.total, chose_it.out_of) == (4, 4)
    assert (chose_the_other.total, chose_the_other.out_of) == (6, 6)


@pytest.mark.parametrize(
    ("text", "marks"),
    [("2", 2), ("1,5", "1.5"), ("1½", "1.5"), ("½", "0.5"), ("1.5/2", "1.5"), ("1.500", "1.5")],
)
def test_marks_as_people_write_them(text, marks):
    assert parse_marks(text, exam_of(use("pick")).forms[0].questions[0].items[0]) == Decimal(marks)


@pytest.mark.parametrize("text", ["2.01", "-0.5", "1/4", "nan", "1e0", "0.333", "", "two"])
def test_marks_that_are_refused(text):
    with pytest.raises(UserError):
        parse_marks(text, exam_of(use("pick")).forms[0].questions[0].items[0])


def test_one_absent_student_does_not_end_the_list():
    exam = exam_of(use("pick"), use("tick"))
    right = right_answers(exam)["S2"]
    results = results_for(exam, {"S2": {"1": right["1"]}})
    assert [each.percent for each in results] == [None, 40, None, None]


def test_the_latest_of_several_decisions_wins():
    exam = exam_of(use("pick"))
    one, half = decided("mark", "1", 1), decided("mark", "1", "0.5")
    gift = decided("give-everyone", "1", student=None)
    cases = [(one, gift, half), (gift, one, gift)]
    assert [first(exam, {"1": ""}, *each).total for each in cases] == [Decimal("0.5"), 2]
    in_force = DecisionsInForce([one, half, gift])
    assert [in_force.latest(x, "1") for x in ("S1", 0, "S2")] == [half, gift, None]


@pytest.mark.parametrize(
    ("typed", "then", "automatic", "flags"),
    [
        ("40", "40 ", 0, ()),
        ("41", "40", 0, ("answer-changed",)),
        ("", None, 0, ()),
        ("right", "right", 0, ("below-automatic",)),
        ("right", "right", 2, ()),
    ],
)
def test_a_hand_mark_is_looked_at_again_only_if_its_grounds_change(typed, then, automatic, flags):
    exam = exam_of(use("bar"))
    texts = {"right": right_answers(exam)["S1"]["1a"]}
    given = replace(decided("mark", "1a", 1), typed=texts.get(then, then), automatic=automatic)
    line = first(exam, {"1a": texts.get(typed, typed)}, given).lines["1a"]
    assert (line.marks, line.flags, line.needs_review) == (1, flags, bool(flags))
    assert line.reason == "Marked by hand: Because."


def test_follow_through_lost_to_an_unread_answer_is_listed_once_that_has_its_mark():
    exam = exam_of(use("bar"), use("motor"))
    answers = {"1a": "6 or 7", "1b": "1.234", "2a": "6 or 7", "1d": ""}
    given = replace(decided("mark", "1a", 1), typed="6 or 7")
    assert [line.label for line in first(exam, answers).to_review] == ["1a", "2a"]
    assert [line.label for line in first(exam, answers, given).to_review] == ["1b", "2a"]


def test_of_two_attempts_the_better_counts_though_the_other_awaits_a_person():
    exam = exam_of(either("bar", "essay"))
    result = first(exam, right_answers(exam)["S1"] | {"2": "Slow strain"})
    assert (result.total, result.lines["2"].flags) == (6, ("written", "not-counted"))


def test_a_fraction_of_one_mark_and_a_negative_mark():
    exam = exam_of(use("pick", "marks = 1"), section="negative = 0.5")
    item = exam.forms[0].questions[0].items[0]
    assert [parse_marks(x, item) for x in ("1/4", "-0.5")] == [Decimal("0.25"), Decimal("-0.5")]
