import json
from decimal import Decimal
from pathlib import Path

import pytest

from examwright.course.folder import open_course
from examwright.course.marks.exam_marks import open_exam_marks
from examwright.course.marks.results import load_result
from examwright.errors import UserError
from examwright.grading.decisions import parse_marks
from tests.course.marks.saved_answers import save_answers
from tests.grading.samples import (
    ESSAY,
    TICK,
    either,
    exam_of,
    graded,
    in_force,
    right_answers,
    stored_exam,
    totals,
    use,
    write_answers,
    write_template,
)

QUESTIONS = (use("bar"), use("pick"), use("essay"))


@pytest.fixture
def answers(run):
    answers = right_answers(stored_exam(*QUESTIONS))
    del answers["S4"]
    graded(run, answers)
    return answers


def test_a_mark_by_hand_wins_is_recorded_and_can_be_undone(run, db):
    answers = right_answers(stored_exam(*QUESTIONS, db=db))
    graded(run, answers)
    assert in_force(run)["S1"]["pending"] == ["3"]
    run("mark", "quiz", "s1@example.org", "Q3", "4.5", "--why", "Good", "--by", "Ann")
    run("mark", "quiz", "S1", "3", "5", "--why", "Second look", "--by", "Bo")
    row = graded(run, answers)["S1", "3"]
    assert (row["verdict"], row["marks"]) == ("manual", 5)
    assert row["reason"] == "Marked by hand: Second look."
    assert in_force(run)["S1"]["status"] == "complete"

    assert "Total: 12.5 / 14 (was 13 / 14)" in run("mark", "quiz", "S1", "3", "--undo").stdout
    run("mark", "quiz", "S1", "3", "--undo", "--by", "Bo")
    assert in_force(run)["S1"]["pending"] == ["3"]
    events = json.loads(run("mark", "quiz", "--history", "--json").stdout)
    assert [(x["by"], x["marks"], x["why"]) for x in events[:2]] == [
        ("Ann", 4.5, "Good"),
        ("Bo", 5, "Second look"),
    ]
    assert run("mark", "quiz", "S1", "--history").stdout.count("undo") == 2


def test_bad_marks_are_refused(run, answers):
    refusals = {
        ("S1", "3", "7", "--why", "x"): "Give from 0 to 6",
        ("S1", "3", "1"): "No reason is given",
        ("S1", "1z", "1", "--why", "x"): "has no item '1z'",
        ("S77", "3", "1", "--why", "x"): "has no paper",
        ("S1", "3", "--undo"): "has no mark by hand",
        ("3", "--undo"): "neither dropped nor given",
        ("S1", "3"): "one of these ways",
        ("S1", "3", "1", "--why", "x", "--dry-run"): "go with --sheet",
    }
    for words, said in refusals.items():
        assert said in run("mark", "quiz", *words, ok=False).stderr
    assert totals(run) == [8, 8, 8, None]


def test_saying_what_an_answer_is_lets_later_parts_follow_through(run, answers):
    own = answers["S1"]
    pull = 1.5 * float(own["1a"])
    own |= {"1a": f"{pull:g} or 1", "1b": f"{float(own['1b']) * 1.5**0.5:g}"}
    assert graded(run, answers)["S1", "1b"]["verdict"] == "wrong"
    assert f"'{pull:g} or 1'" in run("results", "quiz", "--review").stdout
    assert "follow-through" in run("mark", "quiz", "S1", "1a", "--answer", f"{pull:g}").stdout
    assert in_force(run)["S1"]["pending"] == ["3"]
    assert graded(run, answers)["S1", "1a"]["typed"] == f"{pull:g}"
    own["1a"] = "5"
    assert graded(run, answers)["S1", "1a"]["typed"] == "5"


def test_the_review_queue_is_a_sheet_to_fill_in(run, answers):
    run("results", "quiz", "--review", "-o", "queue.csv")
    header, first, *rest = Path("queue.csv").read_text("utf-8-sig").splitlines()
    filled = first.removesuffix(",,") + ",5,Clear"
    Path("queue.csv").write_text("\n".join([header, filled, *rest]), "utf-8")
    assert "Warning" not in run("mark", "quiz", "--sheet", "queue.csv").stderr
    assert totals(run) == [13, 8, 8, None]


def test_a_sheet_is_entered_whole_or_not_at_all(run, answers):
    Path("marks.csv").write_text("id,3\nS1,4\nS2,60\n", "utf-8")
    assert "marks.csv: S2, item 3" in run("mark", "quiz", "--sheet", "marks.csv", ok=False).stderr
    Path("marks.csv").write_text("id,3\nS1,4\nS2,0\nS3,\nS4,2\n", "utf-8")
    run("mark", "quiz", "--sheet", "marks.csv", "--dry-run")
    assert totals(run) == [8, 8, 8, None]
    assert "now count as present: S4" in run("mark", "quiz", "--sheet", "marks.csv").stderr
    assert totals(run) == [12, 8, 8, 2]
    assert [x["pending"] for x in in_force(run).values()] == [[], [], ["3"], []]
    assert "Entered 0 marks; 3" in run("mark", "quiz", "--sheet", "marks.csv").stdout
    run("mark", "quiz", "S4", "3", "--undo")
    assert totals(run)[3] is None


def test_giving_everyone_the_marks_leaves_the_absent_absent(run, answers):
    run("mark", "quiz", "--give-everyone", "3", "--why", "Not taught")
    assert totals(run) == [14, 14, 14, None]
    run("mark", "quiz", "3", "--undo")
    assert totals(run) == [8, 8, 8, None]


def test_a_drop_follows_the_item_to_its_label_on_each_form(run, folder):
    exam = stored_exam(use("pick"), use("tick"), use("pair"), top="forms = 3", count=6)
    graded(run, right_answers(exam))
    labels = [
        next(piece.items[0].label for piece in form.pieces if piece.template.id == "own/pick")
        for form in exam.forms
    ]
    assert len(set(labels)) > 1
    refused = run("mark", "quiz", "--drop", labels[0], "--why", "Flawed", ok=False)
    assert f"A:{labels[0]} is metal of own/pick" in refused.stderr
    run("mark", "quiz", "--drop", f"A:{labels[0]}", "--why", "Flawed")
    assert {(x["total"], x["out_of"]) for x in in_force(run).values()} == {(6, 6)}
    own = labels[exam.papers[0].form]
    assert "has been dropped" in run("mark", "quiz", "S1", own, 1, "--why", "x", ok=False).stderr


def test_a_later_marker_is_shown_both_marks_and_chooses(run, answers):
    run("mark", "quiz", "S1", "3", "4", "--why", "Good", "--by", "Ann")
    later = ("mark", "quiz", "S1", "3", "50%", "--why", "Thin", "--by", "Bo")
    asked = run(*later, "--conflicts", "ask", input="n\n").stderr
    assert "Stored: 4 out of 6, by Ann: Good\n  Yours:  3 out of 6: Thin" in asked
    assert totals(run)[0] == 12
    assert "by Ann: Good" in run(*later).stderr
    assert "Took back the mark of 3 by Bo." in run("mark", "quiz", "S1", "3", "--undo").stdout
    assert "Took back the mark of 3 by Bo." in run("mark", "quiz", "--history").stdout


def test_what_an_answer_is_taken_as_is_explained_recorded_and_undone(run, answers):
    right, answers["S1"]["1a"] = answers["S1"]["1a"], "see over"
    graded(run, answers)
    for text in ("1", right):
        run("mark", "quiz", "S1", "1a", "--answer", text, "--why", "On the back", "--by", "Ann")
    assert in_force(run)["S1"]["items"][0]["reason"].startswith("Read by hand: On the back.")
    events = json.loads(run("mark", "quiz", "S1", "1a", "--history", "--json").stdout)
    assert [(x["typed"], x["new_typed"], x["new_marks"]) for x in events[1:]] == [
        ("see over", "1", 0),
        ("1", right, 2),
    ]
    said = run("mark", "quiz", "--history").stdout
    assert f"It is now '{right}': correct, 2. Why: On the back" in said
    for earlier in ("1", "see over"):
        assert "Took back the reading" in run("mark", "quiz", "S1", "1a", "--undo").stdout
        assert in_force(run)["S1"]["items"][0]["typed"] == earlier
    assert "1a" in in_force(run)["S1"]["pending"]

    run("mark", "quiz", "S4", "1a", "--answer", "7")
    assert "It is now '7': wrong, 0." in run("mark", "quiz", "S4", "--history").stdout
    run("mark", "quiz", "S4", "1a", "--undo")
    assert totals(run)[3] is None


def test_what_may_follow_from_an_unread_answer_is_reviewed_once_that_has_a_mark(run, answers):
    answers["S1"] |= {"1a": "see over", "1b": "3.21"}
    graded(run, answers)
    assert "'3.21'" not in run("results", "quiz", "--review").stdout
    run("mark", "quiz", "S1", "1a", "0", "--why", "Wrong")
    assert "'3.21'" in run("results", "quiz", "--review").stdout


def test_a_mark_is_not_stored_on_an_answer_that_has_changed_meanwhile(run, db):
    right = right_answers(stored_exam(*QUESTIONS, db=db))["S1"]["1a"]
    with open_course(db) as course:
        save_answers(course, "quiz", "S1", {"1a": right})
        with open_exam_marks(course, "quiz", writing=True) as exam_marks:
            changes = exam_marks.mark()
            exam_marks.book.save("S1", {"1a": "1"}, "another server", online=True)
            exam_marks.save("marked", changes)
        line = load_result(course, "quiz", "S1")[1].lines["1a"]
    assert (line.typed, line.marks) == ("1", 0)


def test_the_side_of_a_choice_that_was_not_taken_is_not_counted(run, folder):
    exam = stored_exam(either("pick", "tick"), texts={"tick": TICK.replace("= 3", "= 2")})
    answers = {"S1": {"1": right_answers(exam)["S1"]["1"], "2": "-"}}
    said = run("grade", "quiz", write_answers(answers)).output
    assert "1 correct" in said
    assert "blank" not in said


@pytest.mark.parametrize(
    ("worth", "text", "marks"),
    [
        (3, "50%", "1.5"),
        (3, "1 1/2", "1.5"),
        (3, "1.5/3.0", "1.5"),
        (3, "2¼", "2.25"),
        (1, "1/2", "0.5"),
        (3, "1/2", ""),
    ],
)
def test_fractions_are_taken_unless_they_could_mean_two_things(worth, text, marks):
    item = exam_of(use("pick", f"marks = {worth}")).forms[0].questions[0].items[0]
    if marks:
        assert parse_marks(text, item) == Decimal(marks)
    else:
        with pytest.raises(UserError, match="50% for half of the marks"):
            parse_marks(text, item)


def test_a_reweighted_rubric_brings_the_marks_that_it_changes_up_for_review(run, answers):
    run("mark", "quiz", "S1", "3", "--rubric", "1")
    run("mark", "quiz", "S2", "3", "--rubric", "1,2")
    run("mark", "quiz", "S3", "3", "2.5", "--rubric", "1")
    lines = '[{ says = "Steady load", marks = 2 }, { says = "Slow", marks = 4 }]'
    write_template("essay", ESSAY.partition("[{")[0] + lines)
    run("regrade", "quiz", "--yes")
    flags = [row["items"][-1]["flags"] for row in in_force(run).values() if row["items"]]
    assert flags == [["rubric-changed"], [], []]
    assert "ticks add up to 4 by" in " ".join(run("results", "quiz", "--review").stdout.split())
    run("mark", "quiz", "S1", "3", "--rubric", "2")
    assert "S1" not in run("results", "quiz", "--review").stdout
