"""Small templates, and a clock, for tests of drills."""

from datetime import UTC, datetime, timedelta

from examwright.questions.variants.options import key_letters

BEAM = """
title = "A tie"
text = "A force of {{ F }} acts on {{ A }}."
[given]
F = { from = 101, to = 900, unit = "N" }
A = "7 mm**2"

[[step]]
name = "p"
says = "Twice the force"
formula = "2 * F"
unit = "N"
marks = 1

[[step]]
name = "sigma"
says = "Direct stress"
formula = "p / (2 * A)"
unit = "MPa"
marks = 1
ask = "Find the stress."
mistake = [{ formula = "p / A", says = "The two was forgotten." }]

[[step]]
name = "tau"
says = "Greatest shear"
formula = "sigma / 2"
unit = "MPa"
marks = 2
ask = "Find the greatest shear stress."
"""

EVERY_KIND = """
title = "Every kind"
text = "A rod is {{ L }} long."
[given]
L = { from = 10, to = 90, unit = "mm" }

[[step]]
name = "double"
formula = "2 * L"
unit = "mm"
ask = "Double it."

[[step]]
name = "treble"
formula = "3 * L"
unit = "mm"
choices = 4
ask = "Treble it."

[[step]]
name = "metal"
ask = "Which is a metal?"
options = [{ text = "Iron", correct = true }, "Oak", "Slate", "Wool"]

[[step]]
name = "woods"
ask = "Which are woods?"
several = true
options = [{ text = "Ash", correct = true }, { text = "Elm", correct = true }, "Tin", "Zinc"]

[[step]]
name = "symbols"
ask = "Match the symbols."
pairs = [["Gold", "Au"], ["Lead", "Pb"], ["Silver", "Ag"]]

[[step]]
name = "creep"
ask = "Define creep."
answer = "Slow strain under a steady load."
rubric = [{ says = "It is slow", marks = 1 }, { says = "The load is steady", marks = 2 }]
"""


class Clock:
    """It starts a day ahead, so what was stored by the real clock is always in its past."""

    def __init__(self):
        self.now = datetime.now(UTC) + timedelta(days=1)

    def __call__(self):
        self.now += timedelta(seconds=1)
        return self.now

    def wait(self, **time):
        self.now += timedelta(**time)


def right_answer(drill_try, part):
    if part.kind == "numeric":
        return repr(drill_try.variant.answers[part.name])
    if part.kind == "written":
        return "It is slow."
    return key_letters(part.step, drill_try.variant.options[part.name])


def answer_rightly(drill, drill_try):
    """Every part that is left, claiming all the marks for a written one."""
    while part := drill_try.current:
        drill_try = drill.answer(drill_try.id, part.name, right_answer(drill_try, part))
        if part.kind == "written":
            claims = {at: f"{float(line.marks):g}" for at, line in enumerate(part.step.rubric)}
            drill_try = drill.self_mark(drill_try.id, part.name, claims)
    return drill_try
