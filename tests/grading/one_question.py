"""Marking one student's answers to one question."""

from decimal import Decimal

from examwright.exams.model import Rules
from examwright.grading.autograder import mark_answers
from examwright.questions.variants.chosen_givens import solve_with
from tests.grading.samples import BAR, template_of

HALF = Decimal("0.5")
# The key is P = 48.4 kN, a_min = 22 mm, a = 25 mm and sigma = 77.44 MPa.
BAR_GIVENS = {"W": 24.2, "n": 2, "S": 100}
# The key is 4 kW taken, 40 % and 24 kWh.
MOTOR_GIVENS = {"I": 20, "V": 200, "out": 1.6, "t": 10}


def marks_for(text, givens, answers, **rules):
    template = template_of(text)
    typed = dict(zip((part.name for part in template.parts), answers, strict=False))
    [marked] = mark_answers(template, [solve_with(template, givens)], [typed], Rules(**rules))
    return list(marked.values())[: len(answers)]


def bar(*answers, **rules):
    return marks_for(BAR, BAR_GIVENS, answers, **rules)


def verdicts(marked):
    return " ".join(each.verdict for each in marked)


def chain(*steps, given="x = 8"):
    """A template whose steps are each (name, formula, further lines), and all asked."""
    tables = (f'[[step]]\nname = "{a}"\nformula = "{b}"\nask = "?"\n{c}\n' for a, b, c in steps)
    return f'title = "T"\ntext = "{{{{ x }}}}"\n[given]\n{given}\n{"".join(tables)}'
