"""How far honest rounding can move an answer of which only a part is worked out.

A given is copied and a product is worked out. So in `m + t * s / sqrt(n)` only the second term
needs room, and a logarithm needs only the room of what it is the logarithm of.
"""

from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from examwright.formulas import tree
from examwright.formulas.evaluation import evaluate
from examwright.formulas.functions import FUNCTIONS
from examwright.formulas.numbers import is_short, to_figures
from examwright.formulas.tree import Constant, Name, Node, Operation, Pi
from examwright.formulas.units import PLAIN, Array
from examwright.questions.acceptance import STUDENT_FIGURES, half_unit
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.nodes import (
    DISCRETE,
    SELECTIONS,
    SUMS,
    apply_operator,
    is_power_of_ten,
)

# The room for anything that is worked out, as a share of it. The route is the student's own.
WORKED_ROOM = 0.01
# Each rounding to three figures, when several are added in quadrature. The worst one is 0.005.
_ONE_ROUNDING = 0.006
# Enough for log(a * b) to be found as log(a) + log(b), each to two decimals.
_LOGARITHM_ROOM = 0.012
_LOGARITHMS = tuple(name for name, each in FUNCTIONS.items() if each.is_logarithm)
_LEVELLING_OFF = ("exp", "erf", "tanh")
_NEAR_ONE = (0.8, 1.25)


class _Bound(NamedTuple):
    value: Array
    error: Array  # before the value is itself rounded


class ErrorBounds:
    """The bounds for some variants' steps, each in its step's unit."""

    def __init__(self, template: Template, values: Mapping[str, Array]) -> None:
        self.template, self.values = template, values
        self._errors: dict[str, Array] = {}

    def before_rounding(self, step: NumericStep) -> Array:
        if step.name not in self._errors:
            with np.errstate(all="ignore"):
                error = _FormulaBounds(self, step).error()
            self._errors[step.name] = np.where(np.isnan(error), np.inf, error)
        return self._errors[step.name]

    def as_written(self, name: str) -> Array:
        """The error in a given or an earlier step, as a later step takes it up."""
        value = self.values[name]
        step = self.template.numeric_steps.get(name)
        if step is None or step.tolerance.kind == "exact":
            return _shortening(value)
        return _rounded(_Bound(value, self.before_rounding(step)), 1.0)


def may_be_narrow(step: NumericStep) -> bool:
    """Whether to look closer: a plain product, as most answers are, needs all the usual room."""
    node = step.formula.tree
    if not step.formula.inputs or not isinstance(node, Operation | Name):
        return False
    if isinstance(node, Name) or not step.unit.dimension:
        return True
    if node.operator not in ("*", "/"):
        return node.operator in (*SUMS, *SELECTIONS, *_LOGARITHMS, "%", "if")
    above, below = tree.factors(node)
    inputs = step.formula.inputs
    measured = [x for x in above + below if isinstance(x, Name) and inputs[x.name].dimension]
    return len(measured) <= 1


def written_error(values: Array, errors: Array) -> Array:
    """How far from `values` a result with such an error is, to three figures or to more."""
    with np.errstate(invalid="ignore"):
        low, high = (to_figures(values + x * errors, STUDENT_FIGURES) - values for x in (-1, 1))
        to_more = errors + half_unit(values, STUDENT_FIGURES + 1) * (errors > 0)
        return np.asarray(np.maximum(np.maximum(np.abs(low), np.abs(high)), to_more))


def _shortening(value: Array) -> Array:
    return np.abs(to_figures(value, STUDENT_FIGURES) - value)


def _rounded(bound: _Bound, scale: float) -> Array:
    """The error once the value has been written to three figures, in a unit of that scale."""
    shown = bound.value / scale
    is_exact = (bound.error == 0) & is_short(shown, STUDENT_FIGURES)
    return np.where(is_exact, 0.0, bound.error + half_unit(shown) * scale)


class _FormulaBounds:
    """Errors inside one formula, in the units in which its tree works."""

    def __init__(self, bounds: ErrorBounds, step: NumericStep) -> None:
        self._bounds, self._formula = bounds, step.formula
        self._scope = step.formula.scope(bounds.values)
        self._scale = 1.0 if step.formula.plain_out else step.unit.arithmetic_scale

    def error(self) -> Array:
        return self._bound(self._formula.tree, self._scale).error / self._scale

    def _bound(self, node: Node, scale: float) -> _Bound:
        """The node's value and its error.

        `scale` is that of the unit in which a student would write the node's value.
        """
        match node:
            case Name(name) if is_power_of_ten(self._scale_of(name) / scale):
                return _Bound(self._scope[name], self._name_error(name))
            case Constant(value, unit) if is_power_of_ten(unit.arithmetic_scale / scale):
                error = _shortening(np.array(value)) * (not value.is_integer())
                return _Bound(self._value(node), error * unit.arithmetic_scale)
            case Operation(operator, operands) if operator in (*SUMS, "%"):
                a, b = (self._term(each, scale) for each in operands)
                return _Bound(apply_operator(operator, [a.value, b.value]), a.error + b.error)
            case Operation(operator, operands) if operator in SELECTIONS:
                values, errors = zip(*(self._bound(each, scale) for each in operands), strict=True)
                return _Bound(apply_operator(operator, values), reduce(np.maximum, errors))
            case Operation("if", (test, *outcomes)):
                a, b = (self._bound(each, scale) for each in outcomes)
                holds = self._value(test) == 1
                return _Bound(np.where(holds, a.value, b.value), np.where(holds, a.error, b.error))
            case Operation(operator, (operand,)) if operator in _LOGARITHMS + _LEVELLING_OFF:
                inner = self._worked(operand, _LOGARITHM_ROOM)
                low, result, high = (
                    apply_operator(operator, [inner.value + x * inner.error]) for x in (-1, 0, 1)
                )
                return _Bound(result, np.maximum(np.abs(low - result), np.abs(high - result)))
            case Operation("**", (base, exponent)) if self._is_plain(base):
                return self._power(node, base, exponent)
            case Operation("*" | "/"):
                return self._product(node, scale)
        return self._worked(node)

    def _written(self, node: Node, scale: float) -> _Bound:
        bound = self._bound(node, scale)
        is_copied = isinstance(node, Name | Constant)
        return bound if is_copied else _Bound(bound.value, _rounded(bound, scale))

    def _term(self, node: Node, scale: float) -> _Bound:
        """A term's value and its error as written.

        Givens are added up in one go, so a sum of them is not rounded half-way.
        """
        if isinstance(node, Operation) and node.operator in SUMS:
            bound = self._bound(node, scale)
            return _Bound(bound.value, _rounded(bound, scale) * (bound.error != 0))
        return self._written(node, scale)

    def _factor(self, node: Node) -> _Bound:
        """A factor near 1 as it may be written. Whoever makes 1.004 into 1 has left it out."""
        value, error = self._bound(node, 1.0)
        if isinstance(node, Name | Constant):
            return _Bound(value, error)
        is_lost = to_figures(value, STUDENT_FIGURES) == 1
        return _Bound(value, np.where(is_lost, error, written_error(value, error)))

    def _name_error(self, name: str) -> Array:
        template = self._bounds.template
        if name in template.givens and not _is_fixed(template, name):
            return np.array(0.0)
        error = self._bounds.as_written(name) * self._scale_of(name)
        is_whole_given = self._bounds.values[name] % 1 == 0 if name in template.givens else False
        return np.where(is_whole_given, 0.0, error)

    def _power(self, node: Node, base: Node, exponent: Node) -> _Bound:
        """A power of a number near 1, such as a reliability or a rate of growth."""
        worked, inner = self._worked(node), self._written(base, 1.0)
        share = np.abs(self._value(exponent)) * inner.error / inner.value
        share = share + _LOGARITHM_ROOM * np.abs(np.log(worked.value))
        narrow = np.minimum(share * worked.value, worked.error)
        return _Bound(worked.value, np.where(_is_near_one(inner.value), narrow, worked.error))

    def _product(self, node: Node, scale: float) -> _Bound:
        worked = self._worked(node)
        above, below = tree.factors(node)
        varying = [each for each in above if not self._is_multiplier(each)]
        if not all(map(self._is_multiplier, below)):
            return self._share(worked, above[0], below[0]) if len(above + below) == 2 else worked
        if len(varying) == 1 and self._is_scalable(varying[0]):
            # A mean, or twenty times a logarithm.
            inner = self._written(varying[0], 1.0 if self._is_plain(varying[0]) else scale)
            error = np.abs(worked.value * inner.error / inner.value)
            return _Bound(worked.value, np.fmin(error, worked.error))
        others = [each for each in above if not self._is_plain(each)]
        is_given = all(
            isinstance(x, Name) and x.name in self._bounds.template.givens for x in others
        )
        if below or others[1:] or not is_given:
            return worked
        # Probabilities near 1, or a given times a factor near 1.
        factors = [self._factor(each) for each in above if each not in others]
        share = sum((x.error / x.value for x in factors), np.zeros(1))
        share = share + sum((half_unit(x.value) / x.value for x in factors[1:]), np.zeros(1))
        if others and self._bound(others[0], scale).error.any():
            return worked
        is_narrow = reduce(np.logical_and, (_is_near_one(each.value) for each in factors))
        narrow = np.minimum(np.abs(share * worked.value), worked.error)
        return _Bound(worked.value, np.where(is_narrow, narrow, worked.error))

    def _share(self, worked: _Bound, part: Node, whole: Node) -> _Bound:
        """The bound of a quotient.

        An efficiency, say. One division of exact numbers is judged on what it falls short by.
        """
        if self._formula.unit.dimension or self._formula.plain_out:
            return worked
        scales = {self._scale_of(name) for x in (part, whole) for name in tree.free_names(x)}
        if not all(map(is_power_of_ten, scales)):
            return worked
        a, b = (self._written(each, 1.0) for each in (part, whole))
        is_exact = (a.error == 0) & (b.error == 0)
        is_exact &= is_short(a.value, STUDENT_FIGURES) & is_short(b.value, STUDENT_FIGURES)
        is_narrow = is_exact & (worked.value >= 0.5) & (worked.value < 1)
        narrow = WORKED_ROOM * (1 - worked.value)
        return _Bound(worked.value, np.where(is_narrow, narrow, worked.error))

    def _is_multiplier(self, node: Node) -> bool:
        """Whether it is a short plain number or a given count, by which one scales exactly."""
        if isinstance(node, Constant):
            return node.unit == PLAIN and not _shortening(np.array(node.value))
        is_given = isinstance(node, Name) and node.name in self._bounds.template.givens
        return isinstance(node, Name) and is_given and _is_count(self._bounds.template, node.name)

    def _is_scalable(self, node: Node) -> bool:
        if isinstance(node, Name):
            step = self._bounds.template.numeric_steps.get(node.name)
            return step is not None and step.tolerance.kind != "exact"
        return isinstance(node, Operation) and node.operator in (*SUMS, *_LOGARITHMS, "neg")

    def _is_plain(self, node: Node) -> bool:
        """Whether nothing that has a dimension goes into it, but through a function."""
        match node:
            case Name(name):
                return name in self._formula.numbers_in or not self._formula.inputs[name].dimension
            case Constant(_, unit):
                return not unit.dimension
            case Operation(operator) if operator in _LOGARITHMS + _LEVELLING_OFF:
                return True
            case Operation(operator, operands) if operator in SUMS:
                return any(map(self._is_plain, operands))
            case Operation(_, operands):
                return all(map(self._is_plain, operands))
        return isinstance(node, Pi)

    def _worked(self, node: Node, room: float = WORKED_ROOM) -> _Bound:
        value, error = self._propagated(node, is_rounded=False)
        return _Bound(value, np.maximum(error, room * np.abs(value)))

    def _propagated(self, node: Node, is_rounded: bool = True) -> _Bound:
        """The error when every operation is rounded to three figures."""
        if isinstance(node, Name):
            return _Bound(
                self._scope[node.name],
                self._bounds.as_written(node.name) * self._scale_of(node.name),
            )
        if not isinstance(node, Operation) or node.operator in (*DISCRETE, "if"):
            value = self._value(node)
            is_exact = isinstance(node, Constant) or getattr(node, "operator", "") in DISCRETE
            share = 0.0 if is_exact else 0.001 if isinstance(node, Pi) else WORKED_ROOM
            return _Bound(value, share * np.abs(value))
        operands = [self._propagated(each) for each in node.operands]
        values = [each.value for each in operands]
        value = apply_operator(node.operator, values)
        is_rounded = is_rounded and node.operator not in SELECTIONS
        squares = (_ONE_ROUNDING * value * is_rounded) ** 2
        for at, each in enumerate(operands):
            if each.error.any():
                moved = [*values[:at], each.value + each.error, *values[at + 1 :]]
                squares = squares + (apply_operator(node.operator, moved) - value) ** 2
        return _Bound(value, np.sqrt(squares))

    def _value(self, node: Node) -> Array:
        return evaluate(node, self._scope)

    def _scale_of(self, name: str) -> float:
        unit, plain = self._formula.inputs[name], self._formula.numbers_in.get(name)
        return unit.scale / plain.scale if plain else unit.arithmetic_scale


def _is_near_one(value: Array) -> Array:
    return np.asarray((_NEAR_ONE[0] <= value) & (value <= _NEAR_ONE[1]))


def _column(template: Template, given: str) -> tuple[float | str, ...]:
    return next((x.columns[given] for x in template.axes if given in x.columns), ())


def _is_fixed(template: Template, given: str) -> bool:
    """Whether it is a constant, such as 101.325 kPa, which a student may know by heart as 101."""
    return len(_column(template, given)) == 1


def _is_count(template: Template, given: str) -> bool:
    values = _column(template, given)
    is_whole = bool(values) and all(isinstance(x, float) and x.is_integer() for x in values[:50])
    return is_whole and template.givens[given].unit == PLAIN
