"""Why a formula has no value, in words for its author."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from examwright.formulas import tree
from examwright.formulas.evaluation import MAX_TERMS, evaluate
from examwright.formulas.formula import Formula
from examwright.formulas.functions import FUNCTIONS
from examwright.formulas.tree import Lookup, Node, Operation, Search
from examwright.formulas.units import Array


class Cause(NamedTuple):
    says: str  # a clause
    mend: str = "Change that, or the ranges of the givens that it depends on."
    is_limit: bool = False  # whether the formula is sound, and only beyond what can be worked out


def why_undefined(formula: Formula, values: Mapping[str, Array], row: int) -> Cause:
    """The first thing that goes wrong in the formula, for one variant in which it has no value."""
    own = {name: values[name][row] for name in formula.inputs}
    if lost := [name for name, value in own.items() if not np.isfinite(value)]:
        return Cause(f"'{lost[0]}' has none")
    return _cause(formula.tree, formula.scope(own))


def _cause(node: Node, scope: Mapping[str, Array]) -> Cause:
    inner = node.bounds if isinstance(node, Search) else tree.children(node)
    if isinstance(node, Operation) and node.operator == "if":
        inner = (inner[0], inner[1] if evaluate(inner[0], scope) == 1 else inner[2])
    operands = [float(evaluate(each, scope)) for each in inner]
    for each, value in zip(inner, operands, strict=True):
        if not np.isfinite(value):
            return _cause(each, scope)
    match node:
        case Lookup(function, table, _, key):
            ends = f"{key.values[0]:g} to {key.values[-1]:g}{key.unit.suffix}"
            return Cause(
                f"{function}() is beyond table '{table.name}', whose '{key.name}' runs from {ends}",
                "Add rows to the table, or change the ranges of the givens.",
            )
        case Search():
            return _search_cause(node, operands, scope)
        case Operation(operator):
            return _operation_cause(operator, operands)
    return Cause("a number in it is too large")


def _search_cause(node: Search, bounds: list[float], scope: Mapping[str, Array]) -> Cause:
    name = f"{node.function}()"
    if node.table:
        mend = "Add rows to the table, or change the ranges of the givens."
        return Cause(f"no row of table '{node.table.name}' meets the condition of {name}", mend)
    first, last = bounds
    if node.function != "root" and last - first >= MAX_TERMS:
        mend = f"Use a closed formula, or split it into several of up to {MAX_TERMS} terms each."
        return Cause(f"{name} has more than its limit of {MAX_TERMS} terms", mend, is_limit=True)
    if node.function != "root" and last < first:
        return Cause(f"{name} has no terms, as its last count is below its first")
    for value in bounds if node.function == "root" else np.arange(first, last + 0.5):
        trial = {**scope, node.variable: np.array(value)}
        if not np.isfinite(evaluate(node.body, trial)):
            return _cause(node.body, trial)
    if node.function == "root":
        mend = "Give it a bracket with just one root inside."
        return Cause(f"the two sides in {name} do not cross once within its bracket", mend)
    return Cause(f"{name} gives too large a number")


def _operation_cause(operator: str, operands: list[float]) -> Cause:
    first, last = operands[0], operands[-1]
    if (operator in ("/", "%") and last == 0) or (operator == "**" and first == 0):
        return Cause("it divides by zero")
    if operator == "**" and first < 0 and not last.is_integer():
        return Cause("it takes a fractional power of a negative number")
    if operator == "sqrt":
        return Cause("it takes the square root of a negative number")
    if operator in FUNCTIONS and FUNCTIONS[operator].is_logarithm:
        return Cause("it takes the logarithm of zero or of a negative number")
    if operator in ("asin", "acos"):
        return Cause(f"{operator}() is given a number outside -1 to 1")
    if operator in ("factorial", "comb"):
        if last < 0 or last > first or not all(round(x, 6).is_integer() for x in operands):
            return Cause(f"{operator}() is given a number that cannot be such a count")
        mend = "Use smaller counts, or cancel the common factors, as comb() does."
        limit = (
            "its limit of 170"
            if operator == "factorial"
            else "the largest number there is room for"
        )
        return Cause(f"{operator}() is beyond {limit}", mend, is_limit=True)
    if operator in ("*", "**", "exp", "sinh", "cosh"):
        return Cause("a number in it grows too large")
    return Cause(f"{operator}() is not defined for what it is given")
