import pytest

from examwright.grading.analysis.copy_detection import find_copying
from examwright.grading.simulated_answers import simulate_answers
from tests.grading.samples import exam_of, results_for, right_answers, use

QUESTIONS = (use("bar"), use("motor"), use("pick"))


def pairs(exam, typed):
    found = find_copying(exam, results_for(exam, typed))
    return [(each.paper.student.id, each.source.student.id) for each in found]


@pytest.mark.parametrize("top", ["", "[marking]\nfollow_through = 0"])
def test_copiers_are_caught_and_honest_slips_are_not(top):
    exam = exam_of(*QUESTIONS, count=200, top=top)
    typed, right = simulate_answers(exam, 1, (0, 0.8)), simulate_answers(exam, 1, (0, 0))
    copiers = [(f"S{n + 1}", f"S{n}") for n in range(1, 200, 20)]
    assert pairs(exam, typed | {copier: right[source] for copier, source in copiers}) == copiers


def test_of_two_who_share_slips_only_the_copier_is_flagged():
    exam = exam_of(*QUESTIONS, count=60)
    typed = right_answers(exam)
    typed["S1"] |= {"1a": "123.4", "1b": "45.67", "1d": "31.27"}
    typed["S2"] = typed["S1"]
    [found] = find_copying(exam, results_for(exam, typed))
    assert (found.paper.student.id, found.source.student.id) == ("S2", "S1")
    assert {x.label: x.theirs for x in found.matches if not x.is_key}["1a"] == "123.4"


def test_a_source_with_nothing_right_is_told_from_the_copier_by_the_named_slips():
    exam = exam_of(*QUESTIONS[:2], count=60)
    typed = right_answers(exam)
    typed["S1"] = typed["S2"] = {label: f"-{text}" for label, text in typed["S1"].items()}
    assert pairs(exam, typed) == [("S2", "S1")]


def test_students_who_write_the_same_nonsense_have_not_copied_a_paper():
    exam = exam_of(*QUESTIONS, count=60)
    typed = right_answers(exam)
    typed["S1"] = typed["S2"] = dict.fromkeys(typed["S1"], "999")
    assert pairs(exam, typed) == []


def test_one_question_alone_is_not_evidence():
    exam = exam_of(*QUESTIONS, count=60)
    typed = right_answers(exam)
    typed["S2"] |= {label: text for label, text in typed["S1"].items() if label[0] == "1"}
    assert pairs(exam, typed) == []


def test_copying_by_label_from_another_form():
    exam = exam_of(*QUESTIONS[:2], count=60, top="forms = 2")
    typed = right_answers(exam)
    assert exam.papers[0].form != exam.papers[1].form
    assert pairs(exam, typed | {"S2": typed["S1"]}) == [("S2", "S1")]
