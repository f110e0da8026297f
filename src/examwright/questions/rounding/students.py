"""Simulated students who make no mistake, but round as people do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from examwright.formulas.evaluation import Arithmetic, evaluate
from examwright.formulas.formula import Formula
from examwright.formulas.numbers import to_figures
from examwright.formulas.tree import Node, Operation
from examwright.formulas.units import Array, Unit
from examwright.questions.acceptance import STUDENT_FIGURES
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.nodes import DISCRETE, SELECTIONS, SUMS, apply_operator
from examwright.questions.solver import Columns, solve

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
TERM_ROUNDERS = (
    RoundingStudent(Arithmetic(), lambda step: True, rounds_terms=True),
    RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: True, True, rounds_factors=True),
)


def work_as(
    student: RoundingStudent, template: Template, givens: Mapping[str, Array], count: int
) -> tuple[Columns, Columns]:
    """What the student writes down, and the sizes and counts that they adopt on the way."""
    adopted: Columns = {}
    written = dict(givens)

    def carry(step: NumericStep, result: Array) -> Array:
        is_exact = step.tolerance.kind == "exact"
        if is_exact:
            adopted[step.name] = result
        elif student.rounds_terms:
            result = np.broadcast_to(_worked_in_pieces(step.formula, written, student), (count,))
        if student.rounds(step) and (not is_exact or step.formula.tables):
            result = to_figures(result, STUDENT_FIGURES)
        written[step.name] = result
        return result

    return solve(template, givens, count, student.how, carry), adopted


def _worked_in_pieces(formula: Formula, values: Columns, student: RoundingStudent) -> Array:
    scope = formula.scope(values)
    for name, unit in formula.inputs.items():
        if unit.offset and name not in formula.numbers_in:
            scope[name] = scope[name] + _offset_error(unit)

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
        return formula.result(result - _offset_error(formula.unit) * is_from_kelvin)


def _offset_error(unit: Unit) -> float:
    """In kelvin, what taking 273 for 273.15, or 460 for 459.67, adds to a temperature."""
    return float(to_figures(np.array(unit.offset / unit.scale), 3)) * unit.scale - unit.offset
