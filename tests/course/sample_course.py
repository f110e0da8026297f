"""Small templates, blueprints and rosters for tests of the bank and of building."""

from pathlib import Path

from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.exams.model import Student


def numeric(marks=2, *, to=900, top="", text="A force of {{ F }} acts on {{ A }}."):
    """Two parts, worth `marks` together. It has `to` - 100 variants."""
    return f"""
title = "Stress"
text = "{text}"
{top}
[given]
F = {{ from = 101, to = {to}, unit = "N" }}
A = "7 mm**2"

[[step]]
name = "sigma"
formula = "F / A"
unit = "MPa"
marks = {marks - 1}
ask = "Find the stress."

[[step]]
name = "tau"
formula = "sigma / 2"
unit = "MPa"
ask = "Find the greatest shear stress."
"""


def choice(marks=1, *, top=""):
    return f"""
title = "Metals"
{top}
[[step]]
name = "metal"
ask = "Which is a metal?"
marks = {marks}
options = [{{ text = "Iron", correct = true }}, "Oak", "Slate", "Wool"]
"""


def written(marks=3, *, top=""):
    return f"""
title = "Creep"
{top}
[[step]]
name = "creep"
ask = "Define creep."
answer = "Slow strain under a steady load."
rubric = [{{ says = "Says so", marks = {marks} }}]
"""


def put(folder, **templates):
    """Write templates of the topic "own" into a course's folder."""
    target = Path(folder, "question_templates", "own")
    target.mkdir(parents=True, exist_ok=True)
    for name, text in templates.items():
        (target / f"{name}.toml").write_text(text, encoding="utf-8")


def blueprint(*questions, top="", section="", exam_id="quiz"):
    body = "".join(f"\n[[section.question]]\n{each}\n" for each in questions)
    return f'id = "{exam_id}"\ntitle = "Quiz"\n{top}\n[[section]]\n{section}\n{body}'


def students(count):
    return [Student(f"S{n:03}", f"Sample {n}") for n in range(1, count + 1)]


def issue(course, text, sitters=3, **options):
    sitters = students(sitters) if isinstance(sitters, int) else sitters
    return issue_exam(course, blueprint_from_text(course, text), sitters, BuildOptions(**options))


def ids(form):
    return [piece.template.id for piece in form.pieces]
