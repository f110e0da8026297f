"""Evaluating a tree over arrays, one element for each variant. Values are in SI."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, NOISE, OPERATORS, ROUNDINGS
from examwright.formulas.numbers import is_short
from examwright.formulas.tables import TableColumn
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search
from examwright.formulas.units import Array, Unit

BISECTIONS = 64
MAX_TERMS = 100
# Of the multiple being rounded to. Without it, every value would be near the edge of a fine rule.
MAX_NUDGE = 0.1


@dataclass(frozen=True)
class Arithmetic:
    """How the arithmetic is done: exactly, or as some student would.

    `nudge` moves whatever is about to be rounded or looked up by that fraction, to find the
    variants that lie near the edge of a rule.
    """

    pi: float = math.pi
    nudge: float = 0.0


EXACTLY = Arithmetic()


def into_si(numbers: Array, unit: Unit) -> Array:
    return numbers * unit.arithmetic_scale + unit.offset


def out_of_si(numbers: Array, unit: Unit) -> Array:
    if unit.offset:
        numbers = OPERATORS["-"](numbers, np.float64(unit.offset))
    return numbers / unit.arithmetic_scale


def evaluate(node: Node, values: Mapping[str, Array], how: Arithmetic = EXACTLY) -> Array:
    """Whatever has no answer, such as a look-up past the end of a table, is NaN."""
    with np.errstate(all="ignore"):
        return _evaluate(node, values, how)


def cost(node: Node) -> int:
    """How many operations one evaluation takes, at most."""
    total = 1 + sum(map(cost, tree.children(node)))
    if not isinstance(node, Search):
        return total
    return total * (len(node.column.values) if node.column else max(BISECTIONS, MAX_TERMS))


def entries(column: TableColumn) -> Array:
    return into_si(np.array(column.values), column.unit)


def _evaluate(node: Node, values: Mapping[str, Array], how: Arithmetic) -> Array:
    match node:
        case Name(name):
            return values[name]
        case Constant(value, unit):
            return into_si(np.array(value), unit)
        case Pi():
            return np.array(how.pi)
        case Lookup():
            return _look_up(node, _evaluate(node.operand, values, how), how)
        case Search(column=TableColumn() as column):
            return _search_column(node, column, values, how)
        case Search(function="root"):
            return _root(node, values, how)
        case Search():
            return _series(node, values, how)
        case Operation(operator, operands):
            each = [_evaluate(operand, values, how) for operand in operands]
            if operator in ROUNDINGS:
                each[0] = _nudged(each[0], how, each[1] if each[1:] else 1.0)
            apply = OPERATORS.get(operator) or FUNCTIONS[operator].apply
            return np.asarray(apply(*each), dtype=np.float64)


def _nudged(x: Array, how: Arithmetic, multiple: Array | float | None = None) -> Array:
    """A quarter of 32 mm is 8 mm for everybody, so what is exact is not nudged."""
    if not how.nudge:
        return x
    most = MAX_NUDGE * np.abs(multiple) if multiple is not None else np.inf
    shift = np.clip(np.abs(x) * how.nudge, -most, most)
    return np.where(is_short(x if multiple is None else x / multiple, 5), x, x + shift)


def _look_up(node: Lookup, x: Array, how: Arithmetic) -> Array:
    keys, wanted = entries(node.key), entries(node.wanted)
    noise = NOISE * np.abs(x)
    if node.function == "interpolate":
        inside = (x + noise >= keys[0]) & (x - noise <= keys[-1])
        return np.where(inside, np.interp(x, keys, wanted), np.nan)
    x = _nudged(x, how)
    if node.function == "lookup":
        row = np.searchsorted(keys, x - noise, side="left")
    else:
        row = np.searchsorted(keys, x + noise, side="right") - 1
    # One past either end of the table is the NaN added here.
    return np.where(np.isnan(x), np.nan, np.append(wanted, np.nan)[row])


def _search_column(
    node: Search, column: TableColumn, values: Mapping[str, Array], how: Arithmetic
) -> Array:
    found = np.array(np.nan)
    ordered = np.sort(entries(column))
    for entry in ordered if node.function == "largest" else ordered[::-1]:
        holds = _evaluate(node.body, {**values, node.variable: np.array(entry)}, how)
        found = np.where(holds == 1, entry, found)
    return found


def _root(node: Search, values: Mapping[str, Array], how: Arithmetic) -> Array:
    left, right = tree.children(node.body)

    def gap(x: Array) -> Array:
        trial = {**values, node.variable: x}
        return _evaluate(left, trial, how) - _evaluate(right, trial, how)

    low, high = (_evaluate(bound, values, how) for bound in node.bounds)
    at_low, at_high = gap(low), gap(high)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        beyond = np.sign(gap(middle)) * np.sign(at_low) > 0
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    # A change of sign across a pole or a jump is no root: the gap there has not closed.
    ends = np.fmax(*(np.where(np.isinf(end), np.nan, np.abs(end)) for end in (at_low, at_high)))
    closed = np.abs(gap(low)) <= 1e-7 * ends
    return np.where((np.sign(at_low) * np.sign(at_high) <= 0) & closed, low, np.nan)


def _series(node: Search, values: Mapping[str, Array], how: Arithmetic) -> Array:
    first, last = (np.round(_evaluate(bound, values, how), 9) for bound in node.bounds)
    count = np.floor(last - first) + 1
    usable = (count >= 1) & (count <= MAX_TERMS)
    combine = {"min_over": np.minimum, "max_over": np.maximum, "sum_over": np.add}[node.function]
    total = _evaluate(node.body, {**values, node.variable: first}, how)
    for index in range(1, int(np.where(usable, count, 0).max(initial=0))):
        term = _evaluate(node.body, {**values, node.variable: first + index}, how)
        total = np.where(index < count, combine(total, term), total)
    return np.where(usable, total, np.nan)
