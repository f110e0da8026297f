import json

import pytest

from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import open_course
from examwright.course.marks.regrade import regrade
from examwright.errors import UserError
from examwright.grading.corrected_key import rekey
from examwright.questions.model import Changes, Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.options import option_texts
from tests.grading.samples import (
    BAR,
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
        preview = regrade(course, "quiz")
        write_template("bar", BAR.replace("P / a**2", "3 * P / a**2"))
        with pytest.raises(UserError, match="changed since the preview"):
            regrade(course, "quiz", confirm=preview.token, by="me")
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
        (BAR, "Find the pull.", "Find the push."),
        (BAR, 'unit = "kN"\nmarks = 2', 'unit = "N"\nmarks = 2'),
        (BAR, "marks = 2", "marks = 3"),
        (BAR, 'step = 0.1, unit = "kN"', 'step = 0.1, unit = "N"'),
        (BAR, 'ask = "Find the least side."', ""),
        (BAR, 'ask = "Find the pull."', 'ask = "Find the pull."\nchoices = 4'),
        (BAR.replace("{ choose = [2, 3, 4] }", "2"), "n = 2", "n = 3"),
        (PICK, '"Nylon"', '"Steel"'),
        (PAIR, '"Force"', '"Weight"'),
    ],
)
def test_edits_that_a_student_would_have_seen(text, was, now):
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
