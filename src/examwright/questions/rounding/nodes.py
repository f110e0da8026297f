"""Working on a formula one operation at a time."""

import math
from collections.abc import Sequence

from examwright.formulas.evaluation import evaluate
from examwright.formulas.functions import FUNCTIONS
from examwright.formulas.tree import Name, Node, Operation, Pi, walk
from examwright.formulas.units import Array

# A student works these out by counting or comparing, so nothing inside them is rounded on the way.
DISCRETE = ("%", "sign", *(name for name, each in FUNCTIONS.items() if each.is_discrete))
SUMS = ("+", "-")
# These give one of their operands, at most with another sign.
SELECTIONS = ("neg", "abs", "min", "max", "turns")


def apply_operator(operator: str, operands: Sequence[Array]) -> Array:
    scope = {str(at): each for at, each in enumerate(operands)}
    return evaluate(Operation(operator, tuple(map(Name, scope))), scope)


def has_pi(node: Node) -> bool:
    return any(isinstance(each, Pi) for each in walk(node))


def is_power_of_ten(scale: float) -> bool:
    """Whether converting by it leaves a number's figures as they are."""
    return math.isclose(scale, 10.0 ** round(math.log10(scale)))
