"""The lowest and the highest answer that honest rounding can lead to.

To round everything is not the worst case, because errors cancel. So students are simulated who
round only where that lowers an answer, or only where that raises it.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial, reduce
from itertools import product
from typing import cast

import numpy as np

from examwright.formulas.evaluation import Arithmetic, evaluate
from examwright.formulas.numbers import TRUE_FIGURES, is_short, to_figures
from examwright.formulas.tree import Name, Node, Operation, walk
from examwright.formulas.units import Array
from examwright.questions.acceptance import STUDENT_FIGURES, half_unit
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.nodes import DISCRETE, SELECTIONS, SUMS, apply_operator, has_pi
from examwright.questions.rounding.students import STUDENT_PI, from_short_zero, zero_error
from examwright.questions.solver import Columns

_DOWN_AND_UP = (-1.0, 1.0)
_PIS = (STUDENT_PI, 3.142)
# Each step that is tried every way triples the number of students. With more, a bound serves.
_MOST_TRIED_EVERY_WAY = 2
# The relative change by which a slope is found. A size only moves with a large one.
_SMALL, _LARGE = 1e-6, 0.03
_CHOOSING = (*SELECTIONS, "if")


class WorstRounding:
    """The extreme answers for some variants. `key` holds their givens and exact steps."""

    def __init__(self, template: Template, key: Columns, count: int) -> None:
        self._steps, self._key, self._count = template.numeric_steps, key, count
        self._slopes: dict[str, Columns] = {}
        self._workings = {name: _Working(step, key) for name, step in self._steps.items()}

    def answers(self, last: NumericStep) -> Array:
        """Students by variants. They all adopt the key's sizes and counts before `last`."""
        with np.errstate(all="ignore"):
            slopes, opposed = self._total_slopes(last)
            steps = [each for name, each in self._steps.items() if name in slopes]
            worked = [each for each in steps if each is last or not _is_exact(each)]
            shared = [x.name for x in worked if x.name in opposed]
            unsettled: set[str] = set()
            if len(shared) > _MOST_TRIED_EVERY_WAY:
                shared, unsettled = [], _resting_on(shared, worked) - {last.name}
            direction, pi, is_zero_short, *tried = _students(worked, len(shared))
            how, values = Arithmetic(cast(float, pi)), dict(self._key)
            for step in steps:
                name, way = step.name, direction * np.sign(slopes[step.name])
                own_way = tried[shared.index(name)] if name in shared else way
                if not _is_exact(step):
                    rounded = _moved_most if name in unsettled else _rounded
                    working = self._workings[name]
                    result = working.result(values, how, is_zero_short, own_way, rounded)
                    values[name] = rounded(result, own_way)
                elif step is last:
                    values[name] = to_figures(step.formula.evaluate(values, how), TRUE_FIGURES)
                elif step.formula.tables:
                    values[name] = _rounded(values[name], way)
        return np.broadcast_to(values[last.name], (len(direction), self._count))

    def _total_slopes(self, last: NumericStep) -> tuple[Columns, set[str]]:
        """How `last` moves with each step before it, and the steps whose routes to it may oppose.

        No slope tells which way to round those, as later rounding may undo one route only.
        """
        total: Columns = {last.name: np.ones(1)}
        opposed: set[str] = set()
        for name, step in reversed(list(self._steps.items())):
            if name in total and (step is last or not _is_exact(step)):
                opposed |= _read_twice(step)
                for source, slope in self._own_slopes(step).items():
                    others, route = total.get(source, 0.0), total[name] * slope
                    total[source] = others + route
                    if (others * route < 0).any():
                        opposed.add(source)
        return total, opposed

    def _own_slopes(self, step: NumericStep) -> Columns:
        def with_input(name: str, value: Array) -> Array:
            return step.formula.evaluate(self._key | {name: value})

        if step.name not in self._slopes:
            change = _LARGE if _is_exact(step) else _SMALL
            self._slopes[step.name] = {
                name: _slope(partial(with_input, name), self._key[name], change)
                for name in step.formula.inputs
                if name in self._steps
            }
        return self._slopes[step.name]


def _read_twice(step: NumericStep) -> set[str]:
    uses = Counter(node.name for node in walk(step.formula.tree) if isinstance(node, Name))
    return {name for name, count in uses.items() if count > 1}


def _resting_on(names: list[str], steps: list[NumericStep]) -> set[str]:
    found: set[str] = set()
    for step in steps:
        if step.formula.inputs.keys() & {*names, *found}:
            found.add(step.name)
    return found


def _students(steps: list[NumericStep], shared: int) -> Array:
    """A column for each choice, and in it a row for each student.

    The choices are the direction, pi, whether 0 °C is 273 K, and a direction for each shared step.
    """
    uses_pi = any(has_pi(step.formula.tree) for step in steps)
    uses_zero = any(unit.offset for step in steps for unit in step.formula.inputs.values())
    choices = [_DOWN_AND_UP, _PIS[: 1 + uses_pi], (0.0, 1.0)[: 1 + uses_zero]]
    return np.array(list(product(*choices, *[(0.0, *_DOWN_AND_UP)] * shared))).T[..., None]


class _Working:
    """One formula, worked an operation at a time."""

    def __init__(self, step: NumericStep, key: Columns) -> None:
        self._formula, self._exact = step.formula, step.formula.scope(key)
        self._signs: dict[tuple[int, int], Array] = {}

    def result(
        self,
        values: Columns,
        how: Arithmetic,
        is_zero_short: Array,
        way: Array,
        rounded: Callable[[Array, Array], Array],
    ) -> Array:
        """The result, rounded inside wherever that moves it in the direction of `way`."""
        formula = self._formula
        scope = from_short_zero(formula, values, is_zero_short)

        def work(node: Node, way: Array | None, is_rounded: bool = True) -> Array:
            if way is None or not isinstance(node, Operation) or node.operator in DISCRETE:
                return evaluate(node, scope, how)
            each = [
                work(
                    operand,
                    self._way_of(node, at, way),
                    is_rounded or node.operator not in _CHOOSING,
                )
                for at, operand in enumerate(node.operands)
            ]
            result = apply_operator(node.operator, each)
            is_copied = node.operator in (*SUMS, *_CHOOSING)
            # A temperature in °F is worked out in degrees Rankine.
            scale = formula.unit.scale if node is formula.tree else 1.0
            return rounded(result / scale, way) * scale if is_rounded and not is_copied else result

        is_from_kelvin = bool(formula.unit.offset) and not formula.plain_out
        result = work(formula.tree, way, is_from_kelvin)
        return formula.result(result - zero_error(formula.unit) * is_from_kelvin * is_zero_short)

    def _way_of(self, node: Operation, at: int, way: Array) -> Array | None:
        """The direction in which to round an operand; None for one that nobody rounds."""
        is_kept = (node.operator, at) in (("if", 0), ("**", 1))
        if is_kept or not isinstance(node.operands[at], Operation):
            return None
        if (id(node), at) not in self._signs:
            each = [evaluate(operand, self._exact) for operand in node.operands]
            slope = _slope(
                lambda x: apply_operator(node.operator, [*each[:at], x, *each[at + 1 :]]),
                each[at],
                _SMALL,
            )
            self._signs[id(node), at] = np.sign(slope)
        return way * self._signs[id(node), at]


def _is_exact(step: NumericStep) -> bool:
    return step.tolerance.kind == "exact"


def _slope(function: Callable[[Array], Array], at: Array, change: float) -> Array:
    shift = change * np.abs(np.atleast_1d(at))
    low, high = function(at - shift), function(at + shift)
    slope = (high - low) / (2 * shift)
    return np.where(np.isfinite(slope), slope, 0.0)


def _moved_most(numbers: Array, way: Array) -> Array:
    """Each number moved that way by the most that rounding to three figures can do."""
    return numbers + way * half_unit(numbers) * ~is_short(numbers, STUDENT_FIGURES)


def _rounded(numbers: Array, way: Array) -> Array:
    """Each number as it is, or to three or four figures: whichever lies furthest that way."""
    forms = (to_figures(numbers, STUDENT_FIGURES + more) for more in (0, 1))
    return reduce(lambda best, x: np.where((x - best) * way > 0, x, best), forms, numbers)
