"""`grade` checks a table against the key, and loses nothing that is on record."""

import json
from itertools import pairwise
from pathlib import Path

import pytest
import xlsxwriter

from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.folder import open_course
from examwright.grading.autograder import mark_papers
from examwright.grading.key_check.moved import moved_answers
from examwright.grading.key_check.rescaled import rescaled_answers
from examwright.grading.key_check.table import MarkedTable
from examwright.grading.simulated_answers import simulate_answers
from tests.grading.samples import (
    PICK,
    exam_of,
    graded,
    in_force,
    right_answers,
    stored_exam,
    students,
    totals,
    use,
    write_answers,
)

QUESTIONS = (use("bar"), use("motor"))
FULL = 9


@pytest.fixture
def exam(folder):
    return stored_exam(*QUESTIONS)


@pytest.fixture
def answers(exam):
    return right_answers(exam)


@pytest.fixture(scope="module")
def large():
    return exam_of(*QUESTIONS, count=60)


def held(run):
    rows = in_force(run).values()
    return {(x["student"], y["item"]) for x in rows for y in x["items"] if "held" in y["flags"]}


def found_in(exam, typed):
    table = MarkedTable(exam, typed, mark_papers(exam, typed), list(typed))
    return {x for each in (*moved_answers(table), *rescaled_answers(table)) for x in each.cells}


def shifted(own, start=0):
    texts = list(own.values())
    return dict(zip(own, [*texts[:start], *texts[start + 1 :], ""], strict=True))


def times(text, factor):
    return f"{float(text) * factor:.6g}"


def rescaled(answers, label, factor, whose=None):
    changed = {x: {label: times(answers[x][label], factor)} for x in whose or answers}
    return {student: own | changed.get(student, {}) for student, own in answers.items()}


def renamed(answers, label, header):
    return {
        x: {header if y == label else y: z for y, z in own.items()} for x, own in answers.items()
    }


def test_a_shifted_row_waits_through_regrades_until_it_is_put_right(run, answers):
    slipped = answers | {"S2": shifted(answers["S2"], 2)}
    said = run("grade", "quiz", write_answers(slipped)).stderr
    assert "Held for review, 5 answers (S2)" in said
    waiting = {("S2", label) for label in ("1c", "1d", "2a", "2b", "2c")}
    run("regrade", "quiz", "--follow-through", "0.5", "--yes")
    graded(run, slipped)
    graded(run, {"S2": {"2a": slipped["S2"]["2a"]}}, name="part.csv")
    assert held(run) == waiting
    assert in_force(run)["S2"]["status"] == "pending"
    assert "one column too far to the left" in run("results", "quiz", "--review").stdout
    graded(run, answers)
    assert (held(run), totals(run)) == (set(), [FULL] * 4)


def test_a_person_may_say_that_held_answers_are_as_they_were_written(run, answers):
    slipped = rescaled(answers, "2c", 1000)
    assert "1000 times too large" in graded(run, slipped)["S1", "2c"]["reason"]
    run("mark", "quiz", "S1", "2c", "--answer", slipped["S1"]["2c"])
    graded(run, slipped)
    assert held(run) == {(student, "2c") for student in ("S2", "S3", "S4")}
    graded(run, slipped, "--as-typed")
    graded(run, slipped)
    assert (held(run), totals(run)) == (set(), [FULL - 1] * 4)
    run("grade", "quiz", "--undo", "--yes")
    assert len(held(run)) == 3


def test_patterns_that_slips_do_not_make_are_found(large):
    right = right_answers(large)
    ids = list(right)
    lower = {x: right[x] | {"2c": right[y]["2c"]} for y, x in pairwise(ids)}
    swapped = {x: own | {"1d": own["2c"], "2c": own["1d"]} for x, own in right.items()}
    assert found_in(large, rescaled(right, "2c", 60, ids[40:])) == {(x, "2c") for x in ids[40:]}
    assert found_in(large, swapped) == {(x, y) for x in ids for y in ("1d", "2c")}
    assert found_in(large, right | lower) >= {(x, "2c") for x in ids[2:]}
    for change in (
        {"S7": right["S8"], "S8": right["S7"]},
        {"S7": {label: times(text, 1000) for label, text in right["S7"].items()}},
    ):
        assert {student for student, _ in found_in(large, right | change)} == set(change)


def test_weak_students_copiers_and_a_popular_slip_are_not_held(large):
    right = right_answers(large)
    for seed in range(4):
        assert not found_in(large, simulate_answers(large, seed, (0.3, 0.95)))
    assert not found_in(large, rescaled(right, "2c", 1000, list(right)[::2]))
    slipped = right["S8"] | dict.fromkeys(("2a", "2b", "2c"), "1")
    assert not found_in(large, right | {"S7": right["S8"], "S8": slipped})
    assert not found_in(large, right | {"S7": right["S8"], "S9": dict.fromkeys(right["S9"], "40")})


def test_a_shifted_row_of_choices_is_found_and_a_guesser_is_not(folder):
    exam = exam_of(*[use("pick")] * 20, count=6)
    right = right_answers(exam)
    typed = right | {"S1": shifted(right["S1"]), "S2": dict.fromkeys(right["S2"], "C")}
    assert {student for student, _ in found_in(exam, typed)} == {"S1"}


def test_a_popular_wrong_option_is_not_taken_for_another_items_answer(folder):
    texts = {"pick": PICK.replace("marks = 2", "shuffle = false")}
    texts["tick"] = (
        texts["pick"].replace(", correct = true", "").replace("says =", "correct = true, says =")
    )
    exam = stored_exam(use("pick"), use("tick"), count=40, texts=texts)
    typed = {x: {"1": "bB"[at % 2], "2": "C"} for at, x in enumerate(right_answers(exam))}
    assert not found_in(exam, typed)


def test_a_unit_in_a_header_is_applied_however_it_is_written(run, answers):
    in_newtons = rescaled(answers, "1a", 1000)
    for header in (
        *("1a(N)", "1a [N] *", "1a, N", "1a / N", "1a newtons", "Pull in N (1a)"),
        *("1a. Pull in N (2 marks)", "Q1(a) Pull (N) [2 marks]", "1a (x10^-3 kN)"),
    ):
        rows = graded(run, renamed(in_newtons, "1a", header), "--dry-run")
        assert {each["verdict"] for each in rows.values()} == {"correct"}, header
    rows = graded(run, renamed(in_newtons, "1a", "1a (N)"), "--as-typed")
    assert (rows["S1", "1a"]["typed"], rows["S1", "1a"]["verdict"]) == (
        in_newtons["S1"]["1a"],
        "wrong",
    )


def test_a_number_that_is_right_only_in_the_less_used_unit_is_held(run, answers):
    for odd, newtons in (("S1", ["S2", "S3", "S4"]), ("S2", ["S2"])):
        rows = graded(
            run, renamed(rescaled(answers, "1a", 1000, newtons), "1a", "1a (N)"), "--dry-run"
        )
        assert {cell for cell, x in rows.items() if x["verdict"] != "correct"} == {(odd, "1a")}
        assert rows[odd, "1a"]["flags"] == ["held"]


def test_units_in_a_format_a_row_or_a_column_of_their_own(run, answers):
    pull = [float(own["1a"]) for own in answers.values()]
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["id", "S1", "S2"])
        sheet.write(0, 1, "1a")
        newtons = book.add_format({"num_format": '0" N"'})
        sheet.write_column(1, 1, [pull[0] * 1000, pull[1]], newtons)
    Path("row.csv").write_text(f"id,1a,1b\n,N,mm\nS1,{pull[0] * 1000},", "utf-8")
    Path("long.csv").write_text(f"id,item,answer,unit\nS1,1a,{pull[0] * 1000},N", "utf-8")
    for name, verdicts in (
        ("a.xlsx", "correct review"),
        ("row.csv", "correct"),
        ("long.csv", "correct"),
    ):
        rows = json.loads(run("grade", "quiz", name, "--dry-run", "--json").stdout)
        assert [x["verdict"] for x in rows if x["item"] == "1a"] == verdicts.split()


def test_an_answer_left_out_of_a_second_submission_waits_for_a_person(run, answers):
    Path("a.csv").write_text("Time,id,1a,2a\n9:00,S1,5,6\n9:30,S1,,7\n9:30,S2,1,2", "utf-8")
    run("grade", "quiz", "a.csv")
    assert held(run) == {("S1", "1a")}
    rows = json.loads(run("grade", "quiz", "a.csv", "--as-typed", "--json").stdout)
    assert (rows[0]["typed"], held(run)) == ("", set())


def test_a_file_of_corrections_erases_nothing_unless_asked(run, answers):
    graded(run, answers)
    fixes = {"S1": {"1a": answers["S1"]["1a"], "2c": ""}, "S2": {"2c": answers["S2"]["2c"]}}
    said = run("grade", "quiz", write_answers(fixes)).stderr
    assert "These answers stand, although their cells are empty: S1 2c, S2 1a." in said
    assert totals(run) == [FULL] * 4
    graded(run, fixes, "--erase-empty")
    assert totals(run) == [FULL - 1, FULL - 2, FULL, FULL]


def test_a_file_is_undone_and_what_it_replaced_comes_back(run, db):
    answers = right_answers(stored_exam(*QUESTIONS, db=db))
    graded(run, {"S1": answers["S1"]}, name="first.csv")
    graded(run, {"S1": {"2c": "1"}, "S2": answers["S2"]}, name="second.csv")
    assert "Undo second.csv first" in run("grade", "quiz", "first.csv", "--undo", ok=False).stderr
    assert "These will be absent: S2." in run("grade", "quiz", "--undo", ok=False).stdout
    assert totals(run) == [FULL - 1, FULL, None, None]
    run("grade", "quiz", "--undo", "--yes")
    assert totals(run) == [FULL, None, None, None]
    events = json.loads(run("mark", "quiz", "S1", "2c", "--history", "--json").stdout)
    assert [(x["action"], x["typed"]) for x in events][-1] == ("undone", "1")
    graded(run, {"S2": answers["S2"]}, name="second.csv")
    assert totals(run) == [FULL, FULL, None, None]


def test_a_student_is_made_absent_and_brought_back_whole(run, db):
    answers = right_answers(stored_exam(*QUESTIONS, db=db))
    graded(run, answers | {"S4": shifted(answers["S4"], 2)})
    run("mark", "quiz", "S4", "1a", "0.5", "--why", "No working")
    before = in_force(run)
    for row in ("absent", ""):
        said = run("grade", "quiz", write_answers({"S4": {"1a": row}}, "b.csv")).stderr
        assert "S4" in said
        assert "counts as" not in said
    assert "1 mark by hand will be taken back" in run("absent", "quiz", "S4", ok=False).stdout
    assert in_force(run) == before
    run("absent", "quiz", "s4@example.org", "--yes")
    assert in_force(run)["S4"]["status"] == "absent"
    run("absent", "quiz", "S4", "--undo")
    assert in_force(run) == before


def test_answers_to_replaced_papers_are_not_marked_against_the_new_ones(run, exam, answers):
    with open_course() as course:
        blueprint = blueprint_from_text(course, Path("quiz.toml").read_text("utf-8"))
        new = issue_exam(course, blueprint, students(4), BuildOptions("2", on_change="replace"))
    coded = {x.student.id: {"paper": x.code, **answers[x.student.id]} for x in exam.papers}
    for table in (coded, answers, {x: {"2c": own["2c"]} for x, own in answers.items()}):
        assert "'quiz~1'" in run("grade", "quiz", write_answers(table), ok=False).stderr
    assert totals(run) == [None] * 4
    rows = graded(run, right_answers(new) | {"S3": answers["S3"]})
    assert "the paper of 'quiz~1'" in rows["S3", "1a"]["reason"]
    assert {student for student, _ in held(run)} == {"S3"}
    assert "28 correct" in run("grade", "quiz~1", write_answers(coded)).stdout


def test_a_row_changed_to_absent_takes_only_what_that_file_gave(run, db):
    answers = right_answers(stored_exam(*QUESTIONS, db=db))
    graded(run, {x: answers[x] for x in ("S1", "S2")})
    graded(run, {"S3": answers["S3"]}, name="make-up.csv")
    before = in_force(run)
    file = write_answers({"S1": answers["S1"], "S2": {"1a": "absent"}, "S3": {"1a": "absent"}})
    assert "now says that S2 is absent" in run("grade", "quiz", file, "--dry-run").stderr
    assert in_force(run) == before
    assert "S3 is absent, but the answers" in run("grade", "quiz", file).stderr
    assert totals(run) == [FULL, None, FULL, None]
    run("grade", "quiz", "--undo", "--yes")
    assert in_force(run) == before


def test_ids_that_were_sorted_without_their_rows(large):
    answers = right_answers(large)
    typed = dict(zip(answers, reversed(answers.values()), strict=True))
    assert len({student for student, _ in found_in(large, typed)}) > len(answers) * 0.8


def test_a_hidden_repeat_does_not_count_unseen(run, exam, answers):
    with xlsxwriter.Workbook("hidden.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([("id", "1a"), ("S1", answers["S1"]["1a"]), ("S1", "1")]):
            sheet.write_row(at, 0, row)
        sheet.set_row(2, options={"hidden": True})
    run("grade", "quiz", "hidden.xlsx")
    assert held(run) == {("S1", "1a")}
    run("grade", "quiz", "hidden.xlsx", "--as-typed")
    assert not held(run)
