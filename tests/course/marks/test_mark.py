import json
from pathlib import Path

import pytest

from tests.grading.samples import graded, in_force, right_answers, stored_exam, totals, use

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
