"""Sheets of marks that come back after other marks have changed."""

import csv
import json
import re
from pathlib import Path

import pytest

from examwright.exchange.spreadsheets import read_table
from examwright.exchange.spreadsheets.writer import xlsx_bytes
from tests.grading.samples import (
    PICK,
    graded,
    in_force,
    right_answers,
    stored_exam,
    totals,
    use,
    write_template,
)

MISKEYED = PICK.replace(", correct = true", "").replace('"Oak"', '{ text = "Oak", correct = true }')


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def fill(name, cells, keep=None):
    """Type into a CSV, by student and header; `keep` names the only columns to save."""
    rows = rows_of(name)
    for (student, header), text in cells.items():
        next(row for row in rows if row["id"] == student)[header] = text
    with Path(name).open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, keep or list(rows[0]), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)


def by_hand(run):
    rows = (item for row in in_force(run).values() for item in row["items"])
    return {(x["student"], x["item"]): x["marks"] for x in rows if x["verdict"] == "manual"}


@pytest.fixture
def answers(run):
    """All right but for item 2, whose key is wrong; item 3 is written."""
    exam = stored_exam(use("bar"), use("pick"), use("essay"), texts={"pick": MISKEYED})
    answers = right_answers(exam)
    for paper in exam.papers:
        iron = list(paper.variants[1].options["metal"].order).index(0)
        answers[paper.student.id] |= {"2": "ABCD"[iron], "3": "It stretches."}
    graded(run, answers)
    return answers


def correct_the_key(run):
    write_template("pick", PICK)
    run("regrade", "quiz", "--yes")


@pytest.mark.parametrize("keep", [None, ["id", "1a", "1b", "1c", "1d", "2", "3"]])
def test_only_the_changed_cells_of_the_results_become_marks_by_hand(run, answers, keep):
    run("results", "quiz", "-o", "marks.csv")
    fill("marks.csv", {("S1", "1a"): "0.5", ("S2", "3"): "0"}, keep)
    assert "Warning" not in run("mark", "quiz", "--sheet", "marks.csv").stderr
    correct_the_key(run)
    assert totals(run) == [6.5, 8, 8, 8]

    fill("marks.csv", {("S3", "3"): "4"}, keep)
    assert "S1 2 (0, now 2)" in run("mark", "quiz", "--sheet", "marks.csv").stderr
    assert by_hand(run) == {("S1", "1a"): 0.5, ("S2", "3"): 0, ("S3", "3"): 4}


def test_a_cell_of_fresh_results_may_go_back_to_an_earlier_mark(run, answers):
    correct_the_key(run)
    run("results", "quiz", "-o", "marks.csv")
    fill("marks.csv", {("S1", "2"): "0"})
    run("mark", "quiz", "--sheet", "marks.csv")
    assert by_hand(run) == {("S1", "2"): 0}


def test_every_cell_can_still_be_entered_and_the_sheet_taken_back(run, answers):
    run("results", "quiz", "-o", "marks.csv")
    said = run("mark", "quiz", "--sheet", "marks.csv", "--every-cell").stderr
    assert len(by_hand(run)) == 20
    run("mark", "quiz", "S1", "2", "1", "--why", "Appeal")
    undone = run(*re.search("back: examwright (.*)", said)[1].split()).stdout
    assert "Took back 19 marks" in undone
    assert by_hand(run) == {("S1", "2"): 1}


def test_the_workbook_of_several_forms_is_changed_on_either_sheet(run, folder):
    exam = stored_exam(use("pick"), use("tick"), use("pair"), top="forms = 3", count=6)
    graded(run, right_answers(exam))
    run("results", "quiz", "-o", "marks.xlsx")
    book = {x.name: [row.cells for row in x.rows] for x in read_table(Path("marks.xlsx")).sheets}
    header = book["Results"][0]
    column = next(at for at, title in enumerate(header) if ":" in title)
    book["Results"][2][column], book["Answers"][1][5] = "1", "0.5"
    Path("marks.xlsx").write_bytes(xlsx_bytes({x: (y[0], y[1:]) for x, y in book.items()}))
    assert "Warning" not in run("mark", "quiz", "--sheet", "marks.xlsx").stderr
    own = re.search(rf"{exam.forms[exam.papers[1].form].name}:(\w+)", header[column])[1]
    assert by_hand(run) == {("S1", "1"): 0.5, ("S2", own): 1}


def test_a_review_sheet_does_not_overwrite_another_marker_unseen(run, answers):
    run("results", "quiz", "--review", "-o", "queue.csv")
    fill("queue.csv", {("S1", "marks"): "2", ("S2", "marks"): "3", ("S3", "marks"): "4"})
    for student in ("S1", "S2"):
        run("mark", "quiz", student, "3", "5", "--why", "Clear", "--by", "Ann")
    enter = ("mark", "quiz", "--sheet", "queue.csv", "--by", "Bo")
    refused = run(*enter, ok=False).stderr
    assert "Stored: 5 out of 6, by Ann: Clear" in refused
    assert "Yours:  2 out of 6" in refused
    assert by_hand(run) == {("S1", "3"): 5, ("S2", "3"): 5}
    run(*enter, "--conflicts", "ask", input="n\ny\n")
    assert by_hand(run) == {("S1", "3"): 5, ("S2", "3"): 3, ("S3", "3"): 4}
    run(*enter, "--conflicts", "replace")
    assert by_hand(run)["S1", "3"] == 2


def test_a_review_sheet_does_not_mark_an_answer_that_it_did_not_show(run, answers):
    run("results", "quiz", "--review", "-o", "queue.csv")
    fill("queue.csv", {("S1", "marks"): "1"})
    answers["S1"]["3"] = "Slow strain under a steady load."
    graded(run, answers)
    refused = run("mark", "quiz", "--sheet", "queue.csv", ok=False).stderr
    assert "now “Slow strain" in refused
    assert "For “It stretches.”" in refused


def test_a_markers_own_sheet_says_what_it_replaces_and_spares_equal_marks(run, answers):
    for student in ("S1", "S2"):
        run("mark", "quiz", student, "3", "--rubric", "2", "--by", "Ann")
    Path("own.csv").write_text("id,3\nS1,3\nS2,6\n", "utf-8")
    assert "3 out of 6, by Ann" in run("mark", "quiz", "--sheet", "own.csv").stderr
    events = json.loads(run("mark", "quiz", "--history", "--json").stdout)
    assert [(x["student"], x["ticks"]) for x in events] == [("S1", [2]), ("S2", [2]), ("S2", None)]


def test_a_filled_review_sheet_is_kept_when_it_is_written_again(run, answers):
    run("results", "quiz", "--review", "-o", "queue.csv")
    fill("queue.csv", {("S1", "marks"): "2"})
    assert "queue.backup-1.csv" in run("results", "quiz", "--review", "-o", "queue.csv").stderr
    assert rows_of("queue.backup-1.csv")[0]["marks"] == "2"


def test_a_mark_that_a_regrade_overtakes_is_reviewed_until_it_is_confirmed(run, answers):
    run("mark", "quiz", "S1", "2", "1", "--why", "Half right")
    run("mark", "quiz", "S2", "2", "2", "--why", "Right")
    run("mark", "quiz", "S3", "1a", "0", "--why", "No working")

    def overtaken():
        rows = (item for row in in_force(run).values() for item in row["items"])
        return [(x["student"], x["item"]) for x in rows if "below-automatic" in x["flags"]]

    assert overtaken() == []
    correct_the_key(run)
    assert overtaken() == [("S1", "2")]
    assert "would now get 2 automatically" in run("results", "quiz", "--review").stdout
    Path("old.csv").write_text("id,2\nS1,1\n", "utf-8")
    run("mark", "quiz", "--sheet", "old.csv")
    assert overtaken() == [("S1", "2")]
    run("mark", "quiz", "S1", "2", "1", "--why", "Half right")
    assert overtaken() == []


def test_the_zeros_of_unmarked_answers_in_an_old_workbook_replace_no_mark(run, answers):
    run("results", "quiz", "-o", "marks.xlsx")
    run("mark", "quiz", "S1", "3", "5", "--why", "Clear")
    assert "Entered 0 marks" in run("mark", "quiz", "--sheet", "marks.xlsx").stdout
    assert by_hand(run) == {("S1", "3"): 5}


def test_an_old_zero_does_not_settle_an_answer_that_has_since_come_up_for_review(run, answers):
    answers["S1"]["1a"] = "1e9"
    graded(run, answers)
    run("results", "quiz", "-o", "marks.csv")
    run("mark", "quiz", "S1", "1a", "--answer", "see over")
    assert "S1 1a (0, now to be marked)" in run("mark", "quiz", "--sheet", "marks.csv").stderr
    assert by_hand(run) == {}


def test_a_review_sheet_does_not_mark_an_answer_that_is_gone(run, answers):
    run("results", "quiz", "--review", "-o", "queue.csv")
    fill("queue.csv", {("S1", "marks"): "1"})
    run("absent", "quiz", "S1", "--yes")
    assert "Stored: Absent" in run("mark", "quiz", "--sheet", "queue.csv", ok=False).stderr


def test_a_review_sheet_does_not_mark_another_papers_number(run, answers):
    answers["S1"]["1a"] = "1,250"
    graded(run, answers)
    run("results", "quiz", "--review", "-o", "queue.csv")
    fill("queue.csv", {("S1", "marks"): "1", ("S1", "answer"): "4,710"})
    assert "For “4,710”" in run("mark", "quiz", "--sheet", "queue.csv", ok=False).stderr
    fill("queue.csv", {("S1", "answer"): "1250"})  # as a spreadsheet saves it
    run("mark", "quiz", "--sheet", "queue.csv")
    assert by_hand(run) == {("S1", "1a"): 1}
