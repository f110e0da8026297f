import re
from decimal import Decimal
from pathlib import Path

import pytest

from examwright.course.exams.blueprints import (
    blueprint_from_text,
    bundled_blueprints,
    read_blueprint,
)
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.folder import open_course
from examwright.errors import UserError
from examwright.exams.blueprint import fileformat
from examwright.files.toml import StrictTable
from tests.course.sample_course import blueprint, choice, issue, numeric, put, written

MANUAL = (Path(__file__).parents[2] / "docs" / "blueprints.md").read_text(encoding="utf-8")
USE = 'use = "own/a"'


@pytest.fixture
def course(bare_course):
    put(bare_course.folder, a=numeric(4), b=numeric(6), c=choice(3), w=written())
    return bare_course


def marks(question):
    return {item.label: float(item.out_of) for item in question.items}


@pytest.mark.parametrize("text", re.findall(r"```toml\n(.*?)```", MANUAL, re.S), ids=len)
def test_the_manuals_examples_build(folder, text):
    with open_course() as course:
        exam = issue(course, text, seed="1")
    assert {form.marks for form in exam.forms} == {int(re.search(r"max_marks = (\d+)", text)[1])}


def test_the_manual_has_every_key():
    models = [
        x for x in vars(fileformat).values() if isinstance(x, type) and issubclass(x, StrictTable)
    ]
    keys = {key for model in models for key in model.model_fields}
    assert {key for key in keys if not re.search(rf"[`\[. ]{key}(`|\]| =)", MANUAL)} == set()


@pytest.mark.parametrize("name", bundled_blueprints())
def test_the_bundled_blueprints_build(folder, name):
    with open_course() as course:
        exam = issue_exam(course, read_blueprint(course, name), 4, BuildOptions(seed="1"))
    form = exam.forms[0]
    items = sum(len(question.items) for question in form.questions)
    promised = {"class-test": form.marks == 40, "final": form.marks == 80, "objective": items == 30}
    assert promised.get(name, len(exam.papers) == 4)


def test_items_are_labelled_through_sub_questions_and_alternatives(course):
    text = blueprint(
        'use = "own/c"',
        'marks = 10\nsub = [{ use = "own/w", marks = 2.5 }, { use = "own/a" }]',
        'marks = 5\neither = [{ use = "own/b" }, { use = "own/b", parts = ["tau"] }]',
        top="max_marks = 18",
    )
    assert [marks(each) for each in issue(course, text).forms[0].questions] == [
        {"1": 3},
        {"2a": 2.5, "2b": 5.5, "2c": 2},
        {"3a": 4, "3b": 1},
        {"4": 5},
    ]


def test_a_choice_counts_the_best_questions(course):
    section = "answer_any = 2\nmarks_each = 5"
    [form] = issue(course, blueprint("pick = {}\ncount = 4", section=section)).forms
    assert (len(form.questions), form.marks) == (4, 10)


def test_ranges_can_be_overridden(course):
    exam = issue(course, blueprint(f"{USE}\ngiven.F = {{ from = 2000, to = 2100 }}"), 20)
    assert all(2000 <= paper.variants[0].givens["F"] <= 2100 for paper in exam.papers)


def test_negative_marks_are_inherited_and_fall_only_on_choice_items(course):
    questions = ('use = "own/c"', USE, 'use = "own/b"\nchoices = 4', 'use = "own/c"\nnegative = 0')
    [form] = issue(course, blueprint(*questions, top='[marking]\nnegative = "1/3"')).forms
    lost = [str(item.negative) for question in form.questions for item in question.items]
    assert lost == ["1", "0", "0", "1.66", "0.33", "0"]


def test_dates_times_and_shares_need_no_quotes(course):
    top = "date = 2030-03-04\ntime = 09:30:00\nsemester = 5\nweightage = 20\n[marking]\n"
    plan = blueprint_from_text(course, blueprint(USE, top=f"{top}follow_through = false"))
    said = plan.heading
    assert (said.date, said.time, said.semester) == ("4 March 2030", "09:30", "5")
    assert (said.weightage, plan.rules.follow_through) == ("20 %", Decimal(0))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (blueprint('use = "own/aa"'), "question 1: There is no template 'own/aa'. Did you mean"),
        (
            blueprint(f"{USE}\nmark = 3"),
            "question 1: 'mark' is not a key here. Did you mean 'marks'",
        ),
        (blueprint(f"{USE}\nmarks = 3.3"), "question 1, marks: 3.3 is not a number of half marks"),
        (blueprint(f"{USE}\nmarks = 0.5"), "question 1: 0.5 marks cannot give each of the 2 parts"),
        (blueprint(f"{USE}\npick = {{}}"), "question 1: It has both use and pick"),
        (blueprint(f"{USE}\ncount = 2"), "question 1: 'count' would ask the same template"),
        (blueprint(USE, f"{USE}\nparts = ['sgma']"), "question 2: .* Did you mean 'sigma'"),
        (blueprint(f"{USE}\ngiven.G = 3"), "question 1: The template has no given 'G'"),
        (blueprint("marks = 2"), "question 1: It names no template"),
        (blueprint("pick = {}\nparts = ['a']"), "'parts' refers to one template's names"),
        (blueprint("pick = {}\nfirst_parts = 1"), "has no marks of its own"),
        (blueprint("pick = {}\ncount = 200", USE), "past the limit of 200"),
        (blueprint(USE, top="max_marks = 5"), "max_marks: It is 5, but the questions add up to 4"),
        (blueprint(USE, section="answer_any = 2"), "section 1: answer_any is 2, but it has only 1"),
        (blueprint(f'either = [{{ {USE} }}, {{ use = "own/b" }}]'), "worth 4 and 6 marks"),
        (blueprint(f"marks = 4\nsub = [{{ {USE}, marks = 3 }}]"), "sub-questions add up to 3"),
        (blueprint(f"marks = 4\nsub = [{{ {USE} }}, {{ {USE} }}]"), "Give each of them marks"),
        (blueprint(USE, top="format = 2"), "format: 2 is not allowed"),
        (blueprint(USE, top='[marking]\nnegative = "1/0"'), "negative: '1/0' is not a share"),
        (blueprint(USE, top="[marking]\nnegative = -1"), "negative: -1 will not do"),
        (blueprint(USE, top="[layout]\ntarget_split.easy = 50"), "The shares add up to 50"),
        (blueprint(USE, top='logo = "crest.png"'), "logo: 'crest.png': There is no such file"),
        (blueprint(USE, top='logo = "../crest.png"'), "logo: .* outside the course's folder"),
        (blueprint(USE, top='logo = "question_templates/own/a.toml"'), "logo: .*PNG"),
        (blueprint(USE, top='institution = "\\beta"'), "institution: It holds a control character"),
        (numeric(), "This is a template, not a blueprint"),
        (blueprint(), "section 1: 'question' is missing"),
        *(
            (blueprint(USE, exam_id=name), "id: .* cannot be the name of a folder")
            for name in ("../up", "a/b", "", ".", "NUL", "com1.x", "a.", "a~1", "c:", "x" * 81)
        ),
    ],
    ids=lambda each: "" if "\n" in each else each,
)
def test_a_fault_is_named_with_its_place(course, text, said):
    with pytest.raises(UserError, match=f"^The blueprint: .*{said}"):
        issue(course, text)
