"""The contract that every kind of answer keeps. A new `AnswerKind` needs a row in `SAMPLES`."""

import json
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from html import unescape
from pathlib import Path

import openpyxl
import pytest

from examwright.course.accounts import access_codes
from examwright.course.exams.built_exams import load_exam
from examwright.course.marks.results import load_results
from examwright.course.online import sittings
from examwright.exams.model import Rules
from examwright.grading.autograder import mark_answers
from examwright.grading.simulated_answers import simulate_answers
from examwright.practice.hints import hints_for
from examwright.questions.answer_kinds import answer_of
from examwright.questions.model import AnswerKind
from examwright.web.app import create_app
from tests.course import sample_course
from tests.printing.pdf_contents import texts
from tests.web.servers import Visitor, words

ASK = "Give the sample answer."


@dataclass(frozen=True)
class Sample:
    kind: AnswerKind
    step: str
    change: Callable[[str], str] | None  # makes a key wrong; None if a person marks it
    control: str  # what a page must hold to take the answer


def next_letters(key):
    return re.sub("[A-D]", lambda found: "BCDA"["ABCD".index(found[0])], key)


def tripled(key):
    return str(3 * float(key.split()[0]))


NUMBER = 'formula = "F / 7"\nunit = "N"\n'
RIGHT = '{{ text = "{}", correct = true }}'.format
SAMPLES = {
    "number": Sample(AnswerKind.NUMBER, NUMBER, tripled, '<input id="answer-1"'),
    "number-with-options": Sample(
        AnswerKind.CHOICE, f"{NUMBER}choices = 4", next_letters, 'type="radio"'
    ),
    "choice": Sample(
        AnswerKind.CHOICE,
        f'options = [{RIGHT("Iron")}, "Oak", "Slate", "Wool"]',
        next_letters,
        'type="radio"',
    ),
    "several": Sample(
        AnswerKind.SEVERAL,
        f'options = [{RIGHT("Iron")}, {RIGHT("Tin")}, "Slate", "Wool"]',
        next_letters,
        'type="checkbox"',
    ),
    "matching": Sample(
        AnswerKind.MATCHING,
        'pairs = [["Force", "newton"], ["Power", "watt"], ["Stress", "pascal"]]\nextra = ["volt"]',
        next_letters,
        "<select",
    ),
    "written": Sample(AnswerKind.WRITTEN, 'answer = "Slow strain."', None, "<textarea"),
}


def test_every_kind_has_a_sample():
    assert {each.kind for each in SAMPLES.values()} == set(AnswerKind)


@pytest.fixture(params=SAMPLES)
def sample(request, bare_course):
    """One kind's sample, as the only question of the exam "quiz"."""
    sample = SAMPLES[request.param]
    template = f"""
title = "Sample"
text = "A force of {{{{ F }}}} acts."
given.F = {{ from = 101, to = 900, unit = "N" }}
[[step]]
name = "x"
marks = 3
ask = "{ASK}"
{sample.step}
"""
    sample_course.put(bare_course.folder, sample=template)
    Path("quiz.toml").write_text(sample_course.blueprint('use = "own/sample"'), "utf-8")
    return sample


@pytest.fixture
def exam(sample, bare_course):
    return sample_course.issue(bare_course, Path("quiz.toml").read_text("utf-8"), 2)


def part_of(exam):
    [part] = exam.forms[0].pieces[0].template.parts
    return part


def key_of(exam, paper=0):
    return answer_of(part_of(exam)).key_text(exam.papers[paper].variants[0])


def mark(exam, text):
    template, variants = exam.forms[0].pieces[0].template, exam.papers[0].variants
    [marks] = mark_answers(template, variants, [{"x": text}], Rules())
    return marks["x"]


def test_the_key_typed_back_is_right_and_a_changed_one_is_wrong(sample, exam):
    assert part_of(exam).answer_kind is sample.kind
    if sample.change is None:
        assert (key_of(exam), mark(exam, "It creeps.").verdict) == ("", "review")
        return
    right, wrong = mark(exam, key_of(exam)), mark(exam, sample.change(key_of(exam)))
    assert (right.verdict, right.marks) == ("correct", 3)
    assert wrong.verdict == "wrong"
    assert wrong.marks < 3


def test_a_blank_earns_nothing_and_nonsense_goes_to_a_person(exam):
    blank, nonsense = mark(exam, "-"), mark(exam, "ask my neighbour")
    assert (blank.verdict, blank.marks) == ("blank", 0)
    assert (nonsense.verdict, nonsense.marks) == ("review", 0)


def test_a_made_up_student_who_never_slips_is_right(sample, exam):
    typed = simulate_answers(exam, seed=1, slip_rates=(0, 0))["S001"]["1"]
    assert mark(exam, typed).verdict == ("correct" if sample.change else "blank")


def test_a_drill_has_hints_for_all_that_it_marks(sample, exam):
    hints = hints_for(part_of(exam), exam.papers[0].variants[0])
    assert bool(hints) == bool(sample.change)  # the written sample's rubric has only one line


def test_it_prints_and_its_answers_are_stored(sample, bare_course, run):
    run("build", "quiz.toml", "--copies", 2)
    exam, output = load_exam(bare_course, "quiz"), Path("output/quiz")
    paper, scheme = (" ".join(texts(next(output.rglob(f"{x}.pdf")))) for x in ("papers", "schemes"))
    assert ASK in paper
    assert (f"Answer: {key_of(exam)}" if sample.change else "Slow strain.") in scheme

    book = openpyxl.load_workbook(output / "staff/responses.xlsx")
    assert answer_of(part_of(exam)).column_hint in book.active["D1"].number_format
    typed = key_of(exam) or "It creeps."
    book.active["D2"] = typed
    book.save("filled.xlsx")
    run("grade", "quiz", "filled.xlsx")
    [item] = json.loads(run("results", "quiz", "--json").stdout)[0]["items"]
    assert (item["typed"], item["verdict"]) == (typed, "correct" if sample.change else "review")
    assert (json.loads(run("key", "quiz", "--json").stdout)[0]["value"] is None) == (
        sample.change is None
    )


def test_it_is_answered_on_the_web(sample, exam, bare_course):
    students = access_codes.choose_students(bare_course, "quiz")
    with access_codes.issuing_codes(bare_course, students) as issued:
        code = issued[0].code
    sittings.open_exam(bare_course, "quiz", closes=60)
    student = Visitor(create_app(bare_course)).as_student("S001", code).start()
    page = student.get("/exams/quiz")
    assert sample.control in page.text
    assert ASK in words(page)
    assert student.save({"1": key_of(exam) or "It creeps."}).status_code == 200
    student.submit()
    verdict = load_results(bare_course, "quiz").results[0].lines["1"].verdict
    assert verdict == ("correct" if sample.change else "review")


@pytest.mark.parametrize("system", ["moodle", "canvas", "qti"])
def test_an_export_carries_it_or_says_that_it_cannot(sample, run, system):
    path = Path("out.xml" if system == "moodle" else "out.zip")
    said = run("export", system, "own/sample", "-n", 1, "-o", path).output
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as package:
            content = "".join(package.read(name).decode() for name in package.namelist())
    else:
        content = path.read_text("utf-8")
    is_carried = ASK in unescape(unescape(content))
    assert is_carried or re.search("own/sample.*cannot", said)
