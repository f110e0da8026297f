import csv
import json
import subprocess
from pathlib import Path

import openpyxl
import pytest

from tests.grading.samples import either, graded, right_answers, stored_exam, use

NASTY = '=HYPERLINK("x") <b>$y$</b>'


@pytest.fixture
def answers(run):
    exam = stored_exam(use("bar", 'outcome = "CO$1"'), use("pick"), either("tick", "pair"), count=5)
    answers = right_answers(exam)
    del answers["S4"]
    pull = exam.papers[0].variants[0].givens["W"]
    answers["S1"] |= {"1a": str(pull), "4": ""}
    answers["S2"]["1a"] = NASTY
    graded(run, answers, name="answers.xlsx")
    return answers


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def text_of(path):
    done = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True)
    return " ".join(done.stdout.decode().split())


def test_the_table_and_one_students_reasons(run, answers):
    lines = run("results", "quiz").stdout.splitlines()
    assert " ".join(lines[2].split()) == "S2 Student 2 9 / 11 81.8 awaits 1a"
    assert lines[4].split()[-1] == "absent"
    own = run("results", "quiz", "--student", "s1").stdout
    assert "Only one of the n loads was counted." in own
    assert own.endswith("Total: 9 / 11\n")


def test_spreadsheets_hold_no_formula_and_no_zero_for_the_absent(run, answers):
    run("results", "quiz", "-o", "marks.csv")
    header, *rows = rows_of("marks.csv")
    first, _, _, absent, _ = (dict(zip(header, row, strict=True)) for row in rows)
    assert [first[x] for x in ("total", "1a", "1b", "3", "4")] == ["9", "0", "2", "3", ""]
    assert (absent["total"], absent["status"]) == ("", "absent")

    run("results", "quiz", "-o", "marks.xlsx")
    book = openpyxl.load_workbook("marks.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == NASTY] == ["s"]
    assert book["Results"]["E2"].value == 9
    assert "End the name in" in run("results", "quiz", "-o", "marks.pdf", ok=False).stderr


def test_gradebooks_leave_out_the_absent_and_scale_to_one_maximum(run, answers):
    assert "still await a person" in run("results", "quiz", "--format", "moodle").stderr
    rows = rows_of("output/quiz/staff/moodle.csv")[1:]
    assert [(x[0], x[-1]) for x in rows] == [("S1", "9"), ("S2", "9"), ("S3", "11"), ("S5", "11")]
    run("mark", "quiz", "--drop", "3", "--why", "Flawed")
    assert "scaled to 11: S1" in run("results", "quiz", "--format", "canvas", "-o", "c.csv").stderr
    assert [row[-1] for row in rows_of("c.csv")[1:3]] == ["11", "8.25"]


def test_the_report_and_each_students_feedback(run, answers):
    commented = Path("output/quiz/feedback/S1.pdf")
    commented.parent.mkdir(parents=True)
    commented.write_bytes(b"/Producer(examwright) %%EOF See me %%EOF")
    assert "kept as output/quiz/S1.backup-1.pdf" in run("report", "quiz").stderr
    assert b"See me" in Path("output/quiz/S1.backup-1.pdf").read_bytes()
    report = text_of("output/quiz/staff/report.pdf")
    for words in ("1 total still awaits", "Cronbach", "loads was counted", "CO$1"):
        assert words in report
    sheets = sorted(Path("output/quiz/feedback").iterdir())
    assert [each.stem for each in sheets] == ["S1", "S2", "S3", "S5"]
    first, second = text_of(sheets[0]), text_of(sheets[1])
    for words in ("9 out of 11", "Only one of the n loads", "Not attempted", "Answer:"):
        assert words in first
    assert NASTY in second
    assert "Still to be marked: 1a" in second
    assert "Student 2" not in first
    assert not Path("output/quiz/students").exists()
    again = run("report", "quiz", "--no-feedback").stderr
    assert "is from before" in again
    assert "kept as" not in again
    assert json.loads(run("report", "quiz", "--json").stdout)["sat"] == 4


def test_there_is_no_report_before_grading(run, folder):
    stored_exam(use("pick"))
    assert "Grade the responses first" in run("report", "quiz", ok=False).stderr
    assert not Path("output").exists()
