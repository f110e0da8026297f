import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import open_course
from examwright.course.marks.regrade import regrade_exam
from examwright.errors import UserError
from examwright.grading.corrected_key import rekey
from examwright.questions.model import Changes, Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.options import option_texts
from examwright.questions.variants.variant import Band
from tests.grading.samples import (
    BAR,
    ESSAY,
    PAIR,
    PICK,
    blueprint_text,
    graded,
    right_answers,
    stored_exam,
    template_of,
    totals,
    use,
    write_template,
)

FAULTY = BAR.replace("P / a**2", "2 * P / a**2")


def issue_faulty(run, db=None):
    """S1 and S3 work it rightly, and S2 as the faulty key does."""
    answers = right_answers(stored_exam(use("bar"), texts={"bar": FAULTY}, count=3, db=db))
    for student in ("S1", "S3"):
        answers[student]["1d"] = str(float(answers[student]["1d"]) / 2)
    graded(run, answers)
    return answers


def test_a_corrected_formula_is_previewed_and_then_saved(run, db):
    answers = issue_faulty(run, db)
    run("mark", "quiz", "S3", "1d", "0.5", "--why", "Method")
    write_template("bar", BAR)
    assert graded(run, answers)["S2", "1d"]["verdict"] == "correct"

    preview = run("regrade", "quiz")
    assert "Students who gain: 1. Students who lose: 1." in preview.stdout
    assert "the mark by hand stands" in preview.stdout
    assert "Nothing was saved" in preview.stderr
    assert totals(run) == [5, 6, 5.5]

    moves = json.loads(run("regrade", "quiz", "--yes", "--json").stdout)
    assert [(x["before"], x["after"]) for x in moves] == [(5, 6), (6, 5), (5.5, 5.5)]
    assert totals(run) == [6, 5, 5.5]
    key = {(x["student"], x["item"]): x for x in json.loads(run("key", "quiz", "--json").stdout)}
    assert key["S1", "1d"]["value"] == pytest.approx(float(answers["S1"]["1d"]), rel=1e-5)
    [event] = json.loads(run("mark", "quiz", "S2", "--history", "--json").stdout)
    assert (event["action"], event["marks"]) == ("marked-again", 1)
    assert "No template, rule or mark would change" in run("regrade", "quiz", "--yes").stdout


def test_an_edit_to_the_question_is_refused_and_nothing_changes(run):
    issue_faulty(run)
    write_template("bar", BAR.replace("A square bar", "A round bar"))
    refused = run("regrade", "quiz", "--yes", ok=False).stderr
    assert "bar.toml" in refused
    assert "was 'A square bar" in refused
    assert totals(run) == [5, 6, 5]


def test_only_what_was_previewed_is_saved(run):
    issue_faulty(run)
    write_template("bar", BAR)
    with open_course() as course:
        preview = regrade_exam(course, "quiz")
        write_template("bar", BAR.replace("P / a**2", "3 * P / a**2"))
        with pytest.raises(UserError, match="changed since the preview"):
            regrade_exam(course, "quiz", confirm=preview.token, by="me")
    assert totals(run) == [5, 6, 5]


def test_other_rules_can_be_applied(run, folder):
    answers = right_answers(stored_exam(use("bar"), count=2))
    answers["S1"]["1d"] = f"-{answers['S1']['1d']}"
    graded(run, answers)
    assert "from 0 to 1" in run("regrade", "quiz", "--slip-credit", "nan", ok=False).stderr
    run("regrade", "quiz", "--slip-credit", "0.5", "--yes")
    assert totals(run) == [5.5, 6]
    with open_course() as course:
        assert load_exam(course, "quiz").rules.slip_credit == 0.5


def test_a_regraded_rule_stands_until_the_blueprint_edits_that_rule(run, folder):
    stored_exam(use("bar"), count=2)
    run("regrade", "quiz", "--slip-credit", "0.5", "--yes")
    for marking, expected in (("mistake_credit = 0.25", 0.5), ("slip_credit = 0.75", 0.75)):
        text = blueprint_text(use("bar"), top=f"[marking]\n{marking}")
        with open_course() as course:
            blueprint = blueprint_from_text(course, text)
            exam = issue_exam(course, blueprint, None, BuildOptions(on_change="update"))
            assert load_exam(course, "quiz").rules == exam.rules
        assert exam.rules.slip_credit == expected


def rekeyed(old_text, new_text):
    old, new = template_of(old_text), template_of(new_text)
    variants = draw(old, 4, seed=1)
    return variants, rekey(old, new, variants)


@pytest.mark.parametrize(
    ("text", "was", "now"),
    [
        (BAR, "{{ W }}", "a weight"),
        (BAR, 'unit = "kN"\nmarks = 2', 'unit = "N"\nmarks = 2'),
        (BAR, "marks = 2", "marks = 3"),
        (BAR, 'step = 0.1, unit = "kN"', 'step = 0.1, unit = "N"'),
        (BAR, 'ask = "Find the least side."', ""),
        (BAR, 'ask = "Find the pull."', 'ask = "Find the pull."\nchoices = 4'),
        (BAR.replace("{ choose = [2, 3, 4] }", "2"), "n = 2", "n = 3"),
        (PICK, '"Nylon"', '"Nylon", "Steel"'),
        (PAIR, '["Force", "newton"], ["Power", "watt"]', '["Power", "watt"], ["Force", "newton"]'),
    ],
)
def test_visible_edits_other_than_of_wording_are_refused(text, was, now):
    assert was in text
    with pytest.raises(UserError, match="changes what the students were asked"):
        rekeyed(text, text.replace(was, now))


def test_edits_that_no_student_sees_keep_the_givens_and_the_key():
    edited = BAR.replace("to = 60", "to = 6").replace("Tie bar", "Bar").replace("Only one", "One")
    before, after = rekeyed(BAR, edited)
    assert after == before


def test_a_corrected_tolerance_widens_the_band():
    _, after = rekeyed(BAR, BAR.replace("marks = 2", 'marks = 2\ntolerance = "5%"'))
    assert all(x.accepts("P", 1.049 * x.answers["P"]) for x in after)


def test_a_formula_without_a_value_is_refused():
    with pytest.raises(UserError, match="no value for 4 of the 4"):
        rekeyed(BAR, BAR.replace("sqrt(A)", "sqrt(-A)"))


def test_another_right_option_keeps_the_printed_order():
    edited = PICK.replace('{ text = "Iron", correct = true }', '"Oak"').replace(
        '"Nylon",\n  "Oak"', '"Iron",\n  { text = "Nylon", correct = true }'
    )
    for before, after in zip(*rekeyed(PICK, edited), strict=True):
        printed = option_texts(template_of(PICK).steps[0], before)
        assert option_texts(template_of(edited).steps[0], after) == printed
        assert printed[after.options["metal"].correct[0]].filled() == "Nylon"


def test_numeric_options_must_still_hold_the_key():
    def posed(text):
        return load_template(Source("own/bar", text), Changes(("P",), choices=4))

    variants = draw(posed(BAR), 4, seed=1)
    assert rekey(posed(BAR), posed(BAR), variants) == variants
    with pytest.raises(UserError, match="no right option"):
        rekey(posed(BAR), posed(BAR.replace('"n * W"', '"99 * n * W"')), variants)


def test_a_typo_is_mended_on_the_same_numbers_and_recorded(run):
    exam = stored_exam(use("bar"), use("pick"), use("pair"), count=3)
    graded(run, right_answers(exam))
    before = run("key", "quiz", "--json").stdout, totals(run)
    write_template("bar", BAR.replace("Find the pull.", "Find the total pull."))
    write_template("pick", PICK.replace('"Nylon"', '"Polyamide"'))
    write_template("pair", PAIR.replace('"Force"', '"Weight"').replace('"watt"', '"Watt"'))
    assert "pass --reword" in run("regrade", "quiz", "--yes", ok=False).stderr
    said = run("regrade", "quiz", "--reword", "--yes", "--by", "Dr Sample").stdout
    assert "was 'Find the pull.' and is now 'Find the total pull.'" in said
    assert (run("key", "quiz", "--json").stdout, totals(run)) == before
    with open_course() as course:
        after = load_exam(course, "quiz")
    assert after.papers == exam.papers
    assert after.forms[0].pieces[0].items[0].part.step.ask.text == "Find the total pull."
    history = json.loads(run("mark", "quiz", "S2", "--history", "--json").stdout)
    assert [(x["item"], x["action"], x["by"]) for x in history] == [
        (label, "reworded", "Dr Sample") for label in ("1a", "2", "3", "3")
    ]


@pytest.mark.parametrize(
    ("edited", "said"),
    [
        (FAULTY.replace("Find the stress", "Find twice the stress"), "key is different too"),
        (BAR.replace("Find the pull.", "Find $x^{$."), "bar.toml"),
    ],
    ids=["key", "maths"],
)
def test_new_wording_with_a_new_key_or_broken_maths_is_refused(run, edited, said):
    stored_exam(use("bar"), count=2)
    write_template("bar", edited)
    assert said in run("regrade", "quiz", "--reword", "--yes", ok=False).stderr


@pytest.mark.parametrize("other", [PICK.replace("Which is", "What is"), "broken ="])
def test_an_edit_to_one_question_does_not_block_regrading_another(run, other):
    answers = right_answers(stored_exam(use("bar"), use("pick"), texts={"bar": FAULTY}, count=1))
    answers["S1"]["1d"] = str(float(answers["S1"]["1d"]) / 2)
    graded(run, answers)
    write_template("bar", BAR)
    write_template("pick", other)
    assert "'own/pick' stays as it was issued" in run("regrade", "quiz", "--yes").stderr
    assert totals(run) == [8]


def test_steps_with_the_same_key_keep_the_ranges_that_were_issued():
    def widened(variant):
        bands = {x: (Band(key, key / 2, key * 2),) for x, key in variant.answers.items()}
        return replace(variant, bands=bands)

    issued = list(map(widened, draw(template_of(FAULTY), 4, seed=1)))
    for before, after in zip(
        issued, rekey(template_of(FAULTY), template_of(BAR), issued), strict=True
    ):
        assert [x for x in before.bands if before.bands[x] != after.bands[x]] == ["sigma"]


def test_a_bundled_template_that_a_release_changed_is_taken_only_by_name(run, no_bundled_bank):
    issue_faulty(run)
    Path("question_templates/own/bar.toml").unlink()
    (no_bundled_bank / "own").mkdir()
    (no_bundled_bank / "own" / "bar.toml").write_text(BAR, "utf-8")
    assert "pass --only own/bar" in run("regrade", "quiz", "--yes").stderr
    assert totals(run) == [5, 6, 5]
    run("regrade", "quiz", "--only", "own/bar", "--yes")
    assert totals(run) == [6, 5, 6]


def test_a_tolerance_that_a_release_narrowed_is_never_taken(run, no_bundled_bank):
    stored_exam(use("bar"), texts={"bar": BAR}, count=1)
    key = run("key", "quiz", "--json").stdout
    Path("question_templates/own/bar.toml").unlink()
    (no_bundled_bank / "own").mkdir()
    narrower = BAR.replace('"P / a**2"', '"P / a**2"\ntolerance = "0.01%"')
    (no_bundled_bank / "own" / "bar.toml").write_text(narrower, "utf-8")
    assert "its ranges stay" in run("regrade", "quiz", "--only", "own/bar", "--yes").stderr
    assert run("key", "quiz", "--json").stdout == key


@pytest.mark.parametrize(("lines", "marks"), [(3, "1"), (2, "0.5"), (7, "0.5"), (12, "0.5")])
def test_no_rubric_line_is_rescaled_to_nothing(lines, marks):
    rubric = ", ".join(f'{{ says = "Point", marks = {n + 1} }}' for n in range(lines))
    text = ESSAY.partition("rubric")[0] + f"rubric = [{rubric}]"
    [step] = load_template(Source("own/essay", text), Changes(marks=Decimal(marks))).steps
    assert all(line.marks > 0 for line in step.rubric)
    assert sum(line.marks for line in step.rubric) == Decimal(marks)


def test_new_wording_changes_no_range_or_mark_of_an_exam_from_the_first_release(run, folder):
    shutil.copytree(Path(__file__).parents[2] / "released" / "1.0", folder, dirs_exist_ok=True)
    with closing(sqlite3.connect("examwright.db")) as database:
        database.executescript(Path("examwright.sql").read_text("utf-8"))

    def state():
        rows = json.loads(run("results", "old", "--json").stdout)
        return run("key", "old", "--json").stdout, [row["total"] for row in rows]

    before = state()
    for path in folder.glob("question_templates/old/*.toml"):
        path.write_text(path.read_text("utf-8").replace('ask = "', 'ask = "Now: '), "utf-8")
    assert "Reworded" in run("regrade", "old", "--reword", "--yes").stdout
    assert state() == before
