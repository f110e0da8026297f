"""Simulated students who make no mistake, but round as people do."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from examwright.formulas.evaluation import Arithmetic, evaluate
from examwright.formulas.formula import Formula
from examwright.formulas.numbers import TRUE_FIGURES, to_figures, without_noise
from examwright.formulas.tree import Node, Operation
from examwright.formulas.units import Array, Unit
from examwright.questions.acceptance import STUDENT_FIGURES
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.nodes import DISCRETE, SELECTIONS, SUMS, apply_operator, has_pi
from examwright.questions.solver import Columns

STUDENT_PI = 3.14


@dataclass(frozen=True)
class RoundingStudent:
    """A student who makes no mistake, but takes pi short and rounds some steps."""

    how: Arithmetic
    rounds: Callable[[NumericStep], bool]
    # Whether they also round inside a formula, and take 0 °C as 273 K.
    rounds_terms: bool = False
    rounds_factors: bool = False


ROUNDING_STUDENT = RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: True)
STEP_ROUNDERS = (
    ROUNDING_STUDENT,
    RoundingStudent(Arithmetic(), lambda step: True),
    RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: bool(step.ask)),
    RoundingStudent(Arithmetic(), lambda step: bool(step.ask)),
    RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: False),
)
_TERM_ROUNDERS = (
    RoundingStudent(Arithmetic(), lambda step: True, rounds_terms=True),
    RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: True, True, rounds_factors=True),
    RoundingStudent(Arithmetic(), lambda step: True, True, rounds_factors=True),
)


def students_for(template: Template) -> tuple[RoundingStudent, ...]:
    """Those who round whole steps, and then those who round terms."""
    if template.has_first_rules:
        return STEP_ROUNDERS
    uses_pi = any(has_pi(step.formula.tree) for step in template.numeric_steps.values())
    return STEP_ROUNDERS + tuple(x for x in _TERM_ROUNDERS if uses_pi or x.how.pi == math.pi)


def work_as(
    students: Sequence[RoundingStudent], template: Template, key: Columns, count: int
) -> tuple[Columns, Columns]:
    """What the students write for each step, and the sizes and counts that they adopt on the way.

    Each value is an array of students by variants. Those who round terms come last.
    """
    first_by_terms = sum(not each.rounds_terms for each in students)
    pis = np.array([[each.how.pi] for each in students[:first_by_terms]])
    how = Arithmetic(pi=cast(float, pis))  # which broadcasts, so that they all work at once
    written: Columns = {}
    adopted: Columns = {}
    for name, step in template.numeric_steps.items():
        formula, is_exact = step.formula, step.tolerance.kind == "exact"
        result = np.empty((len(students), count))
        if first_by_terms:
            own = _own(formula, key, written, slice(first_by_terms))
            result[:first_by_terms] = formula.evaluate(own, how)
        for at, student in list(enumerate(students))[first_by_terms:]:
            own = _own(formula, key, written, at)
            result[at] = (
                formula.evaluate(own, student.how)
                if is_exact
                else _worked_in_pieces(formula, own, student)
            )
        result = to_figures(result, TRUE_FIGURES) if is_exact else without_noise(result)
        if is_exact:
            adopted[name] = result.copy()
        if not is_exact or formula.tables:
            rounders = [each.rounds(step) for each in students]
            result[rounders] = to_figures(result[rounders], STUDENT_FIGURES)
        written[name] = result
    return written, adopted


def rounding_errors(step: NumericStep, written: Array, exact: Array) -> Array:
    """How far each answer is from the exact one; zero where a student has no answer."""
    with np.errstate(all="ignore"):
        errors = np.nan_to_num(np.abs(written - exact), posinf=0.0)
    if step.period:  # 359.9 degrees is near 0.1
        errors = np.abs(errors - step.period * np.round(errors / step.period))
    return np.asarray(errors)


def _own(formula: Formula, key: Columns, steps: Columns, rows: int | slice) -> Columns:
    return {name: steps[name][rows] if name in steps else key[name] for name in formula.inputs}


def _worked_in_pieces(formula: Formula, values: Columns, student: RoundingStudent) -> Array:
    scope = from_short_zero(formula, values, np.array(True))

    def work(node: Node, is_rounded: bool) -> Array:
        if not isinstance(node, Operation) or node.operator in DISCRETE:
            return evaluate(node, scope, student.how)
        operator, operands = node.operator, node.operands
        if operator == "if":
            each = [evaluate(operands[0], scope), *(work(x, is_rounded) for x in operands[1:])]
        elif operator == "**":
            each = [work(operands[0], True), evaluate(operands[1], scope)]
        elif operator in SELECTIONS:
            each = [work(x, is_rounded) for x in operands]
        else:
            is_term = student.rounds_factors or operator not in ("*", "/")
            each = [work(x, is_term) for x in operands]
        result = apply_operator(operator, each)
        # Nobody rounds 1 + 0.045, and a sum of rounded terms has no further figures.
        is_copied = operator in (*SUMS, *SELECTIONS, "if")
        return to_figures(result, STUDENT_FIGURES) if is_rounded and not is_copied else result

    is_from_kelvin = bool(formula.unit.offset) and not formula.plain_out
    with np.errstate(all="ignore"):
        result = work(formula.tree, is_from_kelvin)
        return formula.result(result - zero_error(formula.unit) * is_from_kelvin)


def from_short_zero(formula: Formula, values: Columns, where: Array) -> Columns:
    """The formula's scope for a student who takes 0 °C as 273 K, where `where` is true."""
    scope = formula.scope(values)
    for name, unit in formula.inputs.items():
        if unit.offset and name not in formula.numbers_in:
            scope[name] = scope[name] + zero_error(unit) * where
    return scope


def zero_error(unit: Unit) -> float:
    """In kelvin, what taking 273 for 273.15, or 460 for 459.67, adds to a temperature."""
    return float(to_figures(np.array(unit.offset / unit.scale), 3)) * unit.scale - unit.offset
