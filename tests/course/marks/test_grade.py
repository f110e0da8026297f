import json
import subprocess
import sys
from pathlib import Path

import pytest

from examwright.course.marks import grade
from examwright.course.marks.history import history
from examwright.course.marks.results import load_result
from tests.course.marks.saved_answers import save_answers, saved_answers
from tests.grading.samples import (
    graded,
    in_force,
    right_answers,
    stored_exam,
    totals,
    use,
    write_answers,
)

QUESTIONS = (use("bar"), use("pick"))


@pytest.fixture
def answers(folder):
    return right_answers(stored_exam(*QUESTIONS))


def test_grading_stores_verbatim_answers_and_twice_changes_nothing(run, db):
    answers = right_answers(stored_exam(*QUESTIONS, db=db))
    del answers["S4"]
    answers["S2"] |= {"1a": " 1 or 2 ", "2": ""}
    rows = graded(run, answers)
    assert rows["S2", "1a"] == {
        **{"student": "S2", "item": "1a", "typed": " 1 or 2 ", "verdict": "review"},
        **{"marks": 0, "out_of": 2, "flags": ["ambiguous"], "counts": True},
        "reason": rows["S2", "1a"]["reason"],
    }
    assert len(rows) == 15
    assert totals(run) == [8, 4, 8, None]
    before = in_force(run)
    assert [x["status"] for x in before.values()] == ["complete", "pending", "complete", "absent"]
    assert graded(run, answers) == rows
    assert in_force(run) == before
    assert json.loads(run("mark", "quiz", "--history", "--json").stdout) == []


def test_a_dry_run_shows_the_marks_and_stores_nothing(run, answers):
    dry = graded(run, answers, "--dry-run")
    assert totals(run) == [None] * 4
    assert dry == graded(run, answers)


def test_what_needs_a_person_is_listed_on_standard_error(run, answers):
    answers["S2"]["1a"] = "1 or 2"
    answers["S9"] = answers.pop("S3")
    result = run("grade", "quiz", write_answers(answers))
    assert "Graded 3 students" in result.stdout
    for words in ("Review: S2 1a '1 or 2'", "S9", "row 5", "Absent, with no mark: S3"):
        assert words in result.stderr


def test_later_files_add_students_and_items(run, answers):
    graded(run, {"S1": {"1a": "67.6"}}, name="first.csv")
    graded(run, {"S1": dict.fromkeys(answers["S1"], ""), "S2": answers["S2"]}, name="second.csv")
    side = str(float(answers["S1"]["1b"]) * (67.6 / float(answers["S1"]["1a"])) ** 0.5)
    rows = graded(run, {"S1": {"1a": "", "1b": side, "2": answers["S1"]["2"]}}, name="third.csv")
    assert (rows["S1", "1a"]["typed"], rows["S1", "1b"]["verdict"]) == ("67.6", "follow-through")
    assert totals(run) == [4, 8, None, None]


def test_a_replaced_answer_is_kept_and_its_mark_by_hand_is_pointed_out(run, answers):
    right, answers["S1"]["1a"] = answers["S1"]["1a"], "7"
    graded(run, answers)
    run("mark", "quiz", "S1", "1a", "1", "--why", "Method")
    answers["S1"]["1a"], answers["S2"]["2"] = right, ""
    result = run("grade", "quiz", write_answers(answers))
    assert "S1 1a '7' by" in result.stderr
    assert "given by hand when the answer was '7'" in result.stderr
    assert totals(run) == [7, 6, 8, 8]
    events = json.loads(run("mark", "quiz", "S1", "1a", "--history", "--json").stdout)
    assert [(x["action"], x["typed"]) for x in events] == [("mark", "7"), ("replaced", "7")]


def test_a_killed_run_stores_nothing(run, answers):
    dying = (
        "import os, sys\n"
        "from examwright.course.marks.exam_marks import ExamMarks\n"
        "from examwright.cli.main import main\n"
        "save = ExamMarks.save\n"
        "ExamMarks.save = lambda *given: (save(*given), os._exit(9))\n"
        "main()"
    )
    command = [sys.executable, "-c", dying, "grade", "quiz", write_answers(answers)]
    assert subprocess.run(command, check=False).returncode == 9
    assert totals(run) == [None] * 4


@pytest.mark.parametrize(
    ("exam", "content", "words"),
    [
        ("quizz", "id,1a\nS1,5\n", "Did you mean 'quiz'?"),
        ("quiz", "id,1a\n", "There are no answers in it"),
        ("quiz", "id,1a\nX7,5\n", "Check that the file is for this exam"),
    ],
)
def test_bad_input_is_named(run, answers, exam, content, words):
    Path("bad.csv").write_text(content, "utf-8")
    assert words in run("grade", exam, "bad.csv", ok=False).stderr
    assert totals(run) == [None] * 4


def test_declaring_the_decimal_mark_settles_answers(run, answers):
    answers["S1"]["1a"] = f"{float(answers['S1']['1a']):.3f}".replace(".", ",")
    assert graded(run, answers)["S1", "1a"]["verdict"] != "correct"
    Path("examwright.toml").write_text('decimal_mark = ","', "utf-8")
    assert graded(run, answers)["S1", "1a"]["verdict"] == "correct"


def test_a_copier_is_flagged_and_keeps_their_marks(run, folder):
    answers = right_answers(stored_exam(use("bar"), use("motor"), use("pick"), count=30))
    answers["S2"] = answers["S1"] | {"3": answers["S2"]["3"]}
    rows = graded(run, answers)
    assert {student for (student, _), row in rows.items() if row["flags"]} == {"S2"}
    assert "possible-copy:S1" in rows["S2", "1a"]["flags"]
    assert rows["S2", "3"]["marks"] == 2


def test_answers_saved_one_at_a_time_are_marked_at_the_close(any_course, db):
    answers = right_answers(stored_exam(*QUESTIONS, use("essay"), db=db))["S1"]
    for label, text in [("1a", "1"), ("1a", answers["1a"]), ("1b", "a\0b"), ("2", answers["2"])]:
        save_answers(any_course, "quiz", "S1", {label: text})
    assert saved_answers(any_course, "quiz", "S1")["1a"] == answers["1a"]
    assert load_result(any_course, "quiz", "S1")[1].total == 4

    marks = grade.mark_saved(any_course, "quiz", ["S1", "S2"])
    assert [each.total for each in marks.results] == [4, 0, None, None]
    assert [line.label for _, line in marks.review_queue] == ["1b"]
    assert history(any_course, "quiz") == []


def test_a_header_in_another_unit_than_the_box_is_reported(run, answers):
    headers = "id,1a (N),1b. Find the least side in mm.,1c [m],1d (N/mm2)"
    Path("a.csv").write_text(f"{headers}\nS1,1,2,3,4", encoding="utf-8")
    warnings = [x for x in run("grade", "quiz", "a.csv").stderr.splitlines() if "another unit" in x]
    assert [x.split("'")[1] for x in warnings] == ["1a (N)", "1c [m]"]
