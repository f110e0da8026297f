"""Small templates and exams for the tests of marking."""

import json
from decimal import Decimal
from functools import cache
from pathlib import Path

from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.folder import open_course
from examwright.exams.blueprint.parser import parse_blueprint
from examwright.exams.issue import IssueOptions, issue
from examwright.exams.model import Student
from examwright.exchange.spreadsheets.writer import write_table
from examwright.grading.autograder import mark_papers
from examwright.grading.totals import results_of
from examwright.questions.model import Source
from examwright.questions.template_file.loader import UNCHANGED, load_template
from examwright.questions.variants.options import key_letters

BAR = """
title = "Tie bar"
text = "A square bar carries {{ n }} loads of {{ W }} at a stress of {{ S }}."
[given]
W = { from = 5, to = 60, step = 0.1, unit = "kN" }
n = { choose = [2, 3, 4] }
S = { from = 80, to = 160, step = 1, unit = "MPa" }
[[step]]
name = "P"
formula = "n * W"
unit = "kN"
marks = 2
ask = "Find the pull."
mistake = [{ formula = "W", says = "Only one of the $n$ loads was counted." }]
[[step]]
name = "A"
formula = "P / S"
unit = "mm**2"
marks = 1
mistake = [{ formula = "P / (2 * S)", says = "The stress was doubled.", credit = 0.5 }]
[[step]]
name = "a_min"
formula = "sqrt(A)"
unit = "mm"
marks = 1
ask = "Find the least side."
[[step]]
name = "a"
formula = "up(a_min, '5 mm')"
unit = "mm"
ask = "Round it up to a multiple of 5 mm."
[[step]]
name = "sigma"
formula = "P / a**2"
unit = "MPa"
ask = "Find the stress in that bar."
"""
MOTOR = """
title = "Motor"
text = "A motor takes {{ I }} at {{ V }} and gives {{ out }}, for {{ t }}."
[given]
I = { from = 10, to = 40, step = 0.1, unit = "A" }
V = { choose = [200, 220, 240, 400], unit = "V" }
out = { from = 1, to = 1.9, step = 0.01, unit = "kW" }
t = { from = 2, to = 30, step = 0.5, unit = "hour" }
[[step]]
name = "taken"
formula = "V * I"
unit = "kW"
ask = "Find the power taken."
[[step]]
name = "eta"
formula = "out / taken"
unit = "percent"
possible = { from = 0, to = 100 }
ask = "Find the efficiency."
[[step]]
name = "lost"
formula = "out * t * (1 / eta - 1)"
unit = "kWh"
ask = "Find the energy lost."
"""
PICK = """
title = "One of four"
[[step]]
name = "metal"
ask = "Which is a metal?"
marks = 2
options = [
  { text = "Iron", correct = true },
  { text = "Glass", says = "Glass is a ceramic." },
  "Nylon",
  "Oak",
]
"""
TICK = """
title = "Several of five"
[[step]]
name = "metals"
ask = "Which are metals?"
marks = 3
shuffle = false
options = [
  { text = "Iron", correct = true }, { text = "Tin", correct = true }, "Oak", "Wax", "Clay",
]
"""
PAIR = """
title = "Pairs"
[[step]]
name = "units"
ask = "Match each with its unit."
marks = 3
pairs = [["Force", "newton"], ["Power", "watt"], ["Energy", "joule"]]
extra = ["pascal"]
"""
ESSAY = """
title = "Creep"
[[step]]
name = "creep"
ask = "What is creep?"
answer = "Slow strain under a steady load."
rubric = [{ says = "Slow", marks = 3 }, { says = "Steady load", marks = 3 }]
"""
TEXTS = {"bar": BAR, "motor": MOTOR, "pick": PICK, "tick": TICK, "pair": PAIR, "essay": ESSAY}


@cache
def template_of(text):
    return load_template(Source("own/test", text))


def use(name, *lines):
    return "\n".join(["[[section.question]]", f'use = "own/{name}"', *lines, ""])


def either(*names):
    alternatives = ", ".join(f'{{ use = "own/{name}" }}' for name in names)
    return f"[[section.question]]\neither = [{alternatives}]\n"


def blueprint_text(*questions, top="", section=""):
    return f'id = "quiz"\ntitle = "Quiz"\n{top}\n[[section]]\n{section}\n{"".join(questions)}'


def students(count):
    return [Student(f"S{n}", f"Student {n}", f"s{n}@example.org") for n in range(1, count + 1)]


def exam_of(*questions, count=4, seed="1", **where):
    """An exam that is not stored."""

    def load(template_id, changes=UNCHANGED):
        return load_template(Source(template_id, TEXTS[template_id[4:]]), changes)

    blueprint = parse_blueprint(blueprint_text(*questions, **where), "quiz.toml", bytes)
    return issue(blueprint, students(count), (), load, IssueOptions(seed))


def stored_exam(*questions, count=4, db=None, texts=None, **where):
    """An exam in the working folder's course."""
    for name, text in (TEXTS | (texts or {})).items():
        write_template(name, text)
    text = blueprint_text(*questions, **where)
    Path("quiz.toml").write_text(text, encoding="utf-8")
    with open_course(db) as course:
        blueprint = blueprint_from_text(course, text)
        return issue_exam(course, blueprint, students(count), BuildOptions("1"))


def write_template(name, text):
    path = Path("question_templates", "own", f"{name}.toml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def right_answers(exam):
    """By student id and label. Written parts are left out."""
    answers = {}
    for paper in exam.papers:
        own = answers[paper.student.id] = {}
        for piece in exam.forms[paper.form].pieces:
            variant = paper.variants[piece.index]
            for item in piece.items:
                if item.part.kind == "numeric":
                    own[item.label] = f"{variant.answers[item.part.name]:.6g}"
                elif item.part.kind == "choice":
                    own[item.label] = key_letters(item.part.step, variant.options[item.part.name])
    return answers


def wrong_letter(right):
    return "A" if right != "A" else "B"


def results_for(exam, typed, decisions=()):
    return results_of(exam, typed, mark_papers(exam, typed), decisions)


def write_answers(answers, name="answers.csv"):
    labels = list(dict.fromkeys(label for own in answers.values() for label in own))
    rows = [[student, *map(own.get, labels)] for student, own in answers.items()]
    write_table(Path(name), ["id", *labels], rows)
    return name


def graded(run, answers, *options, name="answers.csv"):
    """The rows of `grade --json`, by student and item."""
    result = run("grade", "quiz", write_answers(answers, name), "--json", *options)
    return {(row["student"], row["item"]): row for row in json.loads(result.stdout)}


def in_force(run):
    """The rows of `results --json`, by student."""
    rows = json.loads(run("results", "quiz", "--json").stdout, parse_float=Decimal)
    return {row["student"]: row for row in rows}


def totals(run):
    return [row["total"] for row in in_force(run).values()]
