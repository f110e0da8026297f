"""A step's period: the one that its author wrote, or the one that its formula implies."""

import math
from collections.abc import Mapping

from examwright.errors import UserError
from examwright.formulas import tree
from examwright.formulas.evaluation import evaluate
from examwright.formulas.formula import Formula
from examwright.formulas.functions import FUNCTIONS
from examwright.formulas.parser import parse_quantity
from examwright.formulas.tree import Name, Node, Operation
from examwright.formulas.units import PLAIN, Unit
from examwright.questions.model import NumericStep

NO_PERIOD = "none"
_DIRECTIONS = tuple(name for name, each in FUNCTIONS.items() if each.is_periodic)


def stated_period(text: str, unit: Unit) -> float:
    """The author's period in the step's unit; 0 for "none"."""
    if text == NO_PERIOD:
        return 0.0
    example = "360 deg" if not unit.dimension else f"24 {unit.spelling}"
    mend = f"""Write an amount like "{example}", or "{NO_PERIOD}"."""
    try:
        amount = parse_quantity(text)
    except UserError:
        raise UserError(f"The period '{text[:40]}' cannot be read.", mend) from None
    if not 0 < amount.value < math.inf:
        raise UserError("The period must be more than zero.", mend)
    if amount.unit.dimension != unit.dimension or (amount.unit == PLAIN and unit != PLAIN):
        raise UserError(f"The period '{text}' does not suit the step's unit.", mend)
    return _without_noise(amount.value * amount.unit.scale / unit.scale)


def implied_period(formula: Formula, earlier: Mapping[str, NumericStep]) -> float:
    """A full turn for a direction, also one that is shifted; half a turn for half of one; or 0."""
    periods = {
        name: step.period * step.unit.scale / formula.numbers_in[name].scale
        if name in formula.numbers_in
        else step.period * step.unit.arithmetic_scale
        for name, step in earlier.items()
        if step.period and name in formula.inputs
    }
    period = _period_of(formula.tree, periods)
    if formula.unit.dimension:  # an arc's length, say, in which a further turn counts
        return 0.0
    return _without_noise(period if formula.plain_out else period / formula.unit.arithmetic_scale)


def _period_of(node: Node, periods: Mapping[str, float]) -> float:
    match node:
        case Name(name):
            return periods.get(name, 0.0)
        case Operation(operator) if operator in _DIRECTIONS:
            return math.tau
        case Operation("neg" | "%" | "nearest", (angle, *_)):
            return _period_of(angle, periods)
        case Operation("+" | "-", operands) | Operation("if", (_, *operands)):
            found = {_without_noise(_period_of(each, periods)) for each in operands} - {0.0}
            return max(_period_of(each, periods) for each in operands) if len(found) == 1 else 0.0
        case Operation("*" | "/"):
            above, below = tree.factors(node)
            varying = [each for each in above if tree.free_names(each)]
            if len(varying) == 1 and not any(map(tree.free_names, below)):
                scale = math.prod(_size(x) for x in above if x is not varying[0])
                divisor = math.prod(map(_size, below)) or math.inf
                return _period_of(varying[0], periods) * scale / divisor
    return 0.0


def _size(constant: Node) -> float:
    return abs(float(evaluate(constant, {})))


def _without_noise(number: float) -> float:
    return float(f"{number:.14g}") if math.isfinite(number) else 0.0
