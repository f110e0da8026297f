"""The value of a tree over arrays, with one element for each variant. Values are in SI."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, LOOKUPS, ROUNDINGS, SEARCHES
from examwright.formulas.functions.searches import BISECTIONS
from examwright.formulas.functions.searches import MAX_TERMS as MAX_TERMS
from examwright.formulas.numbers import is_short
from examwright.formulas.operators import OPERATORS
from examwright.formulas.tables import TableColumn
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search
from examwright.formulas.units import Array, Unit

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
    """The tree's value; NaN where it has none, such as past the end of a table."""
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
        case Search():
            return _search(node, values, how)
        case Operation(operator, operands):
            each = [_evaluate(operand, values, how) for operand in operands]
            if operator in ROUNDINGS:
                each[0] = _nudged(each[0], how, each[1] if each[1:] else 1.0)
            apply = OPERATORS.get(operator) or FUNCTIONS[operator].apply
            return np.asarray(apply(*each), dtype=np.float64)


def _nudged(x: Array, how: Arithmetic, multiple: Array | float | None = None) -> Array:
    """`x`, nudged unless it is exact: a quarter of 32 mm is 8 mm for everybody."""
    if not how.nudge:
        return x
    most = MAX_NUDGE * np.abs(multiple) if multiple is not None else np.inf
    shift = np.clip(np.abs(x) * how.nudge, -most, most)
    return np.where(is_short(x if multiple is None else x / multiple, 5), x, x + shift)


def _look_up(node: Lookup, x: Array, how: Arithmetic) -> Array:
    function = LOOKUPS[node.function]
    x = _nudged(x, how) if function.is_discrete else x
    return function.apply(entries(node.key), entries(node.wanted), x)


def _search(node: Search, values: Mapping[str, Array], how: Arithmetic) -> Array:
    def at(part: Node, variable: Array) -> Array:
        return _evaluate(part, {**values, node.variable: variable}, how)

    bounds = [_evaluate(bound, values, how) for bound in node.bounds]
    among = [entries(node.column)] if node.column else bounds
    return SEARCHES[node.function].apply(node.body, at, *among)
