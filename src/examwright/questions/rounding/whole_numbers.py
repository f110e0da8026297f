"""Where a step is a whole number from whole numbers, which leaves nothing to round."""

from collections.abc import Mapping
from functools import reduce
from itertools import combinations

import numpy as np

from examwright.formulas import tree
from examwright.formulas.evaluation import evaluate
from examwright.formulas.formula import Formula
from examwright.formulas.functions import FUNCTIONS, LOOKUPS, ROUNDINGS
from examwright.formulas.numbers import TRUE_FIGURES, is_short, to_figures
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Search
from examwright.formulas.units import CURRENCIES, PLAIN, Array, Unit
from examwright.questions.acceptance import STUDENT_FIGURES, Flags
from examwright.questions.model import Template
from examwright.questions.rounding.nodes import SELECTIONS, SUMS, has_pi, is_power_of_ten

_MOST_FACTORS = 5
_NEVER = np.array(False)
_ALWAYS = np.array(True)
_COUNTING = tuple(x for x, each in FUNCTIONS.items() if each.is_discrete and x not in ROUNDINGS)


def is_counted(unit: Unit) -> bool:
    """Whether it is for a count or for money, in which long numbers are written out."""
    return unit.pretty in ("", "cycles", *CURRENCIES)


def is_whole(numbers: Array) -> Flags:
    clean = to_figures(numbers, TRUE_FIGURES + 2)
    return np.asarray((clean == np.round(clean)) & (np.abs(clean) < 10.0**TRUE_FIGURES))


def whole_steps(template: Template, values: Mapping[str, Array]) -> dict[str, Flags]:
    """For each step that is so in some variant, the variants in which it is."""
    found: dict[str, Flags] = {}
    for name, step in template.numeric_steps.items():
        if step.tolerance.kind == "exact":
            whole = _ALWAYS
        elif step.formula.inputs and _keeps_figures(step.formula):
            whole = _WholeFormula(template, step.formula, values, found).is_whole(step.formula.tree)
        else:
            continue
        if whole.any() and (whole := whole & is_whole(values[name])).any():
            found[name] = whole
    return found


def _keeps_figures(formula: Formula) -> bool:
    """Whether it can be worked with no conversion but a shift of the decimal point."""
    nodes = list(tree.walk(formula.tree))
    constants = (each.unit for each in nodes if isinstance(each, Constant))
    units = {formula.unit, *formula.inputs.values(), *formula.numbers_in.values(), *constants}
    if has_pi(formula.tree):
        return False
    if any(each.offset for each in units):
        is_sum = all(x.operator in SUMS + SELECTIONS for x in nodes if isinstance(x, Operation))
        return is_sum and len({each.scale for each in units}) == 1
    scales = {each.scale for each in units - {PLAIN}}
    return all(map(is_power_of_ten, scales)) or scales == {formula.unit.scale}


class _WholeFormula:
    def __init__(
        self,
        template: Template,
        formula: Formula,
        values: Mapping[str, Array],
        earlier: Mapping[str, Flags],
    ) -> None:
        self._template, self._formula, self._values = template, formula, values
        self._earlier = earlier

    def is_whole(self, node: Node) -> Flags:
        match node:
            case Constant(value):
                return np.array(value.is_integer())
            case Name(name) if name in self._formula.inputs and self._is_fraction(name):
                return _NEVER
            case Name(name) if name in self._template.givens:
                return is_whole(self._values[name])
            case Name(name) if name in self._template.numeric_steps:
                return self._earlier.get(name, _NEVER)
            case Name():
                return _ALWAYS  # the counter of a series
            case Operation(operator) if operator in (*ROUNDINGS, "sign"):
                return _ALWAYS
            case Lookup(function):
                return np.array(LOOKUPS[function].is_discrete)
            case Search(function, _, body) if function != "root":
                operators = {x.operator for x in tree.walk(body) if isinstance(x, Operation)}
                is_plain = is_counted(self._formula.unit) and "/" not in operators
                return self.is_whole(body) if is_plain and not node.column else _NEVER
            case Operation("if", (_, *operands)):
                return self._all_whole(operands)
            case Operation("*" | "/"):
                return self._is_whole_product(node)
            case Operation("**", (_, exponent)) if not _may_be_negative(exponent):
                return self._all_whole(list(node.operands))
            case Operation(operator, operands) if operator in (*SUMS, *SELECTIONS, *_COUNTING, "%"):
                return self._all_whole(list(operands))
        return _NEVER

    def _is_fraction(self, name: str) -> bool:
        """Whether it is a percentage or the like, which this formula takes as 0.05 and not as 5."""
        unit = self._formula.inputs[name]
        is_kept = name in self._formula.numbers_in or unit.scale == self._formula.unit.scale
        return not unit.dimension and unit.scale < 1 and not is_kept

    def _is_whole_product(self, node: Node) -> Flags:
        above, below = tree.factors(node)
        # In a * b / c, one who starts with a / c may have to round.
        divisors = [x for x in below if not (is_counted(self._formula.unit) and _is_count(x))]
        if divisors and above[1:]:
            return _NEVER
        whole = self._all_whole(above + below)
        if below and whole.any():
            whole = whole & is_short(self._value(node), TRUE_FIGURES - 2)
        if len(above) > 2 and whole.any() and not is_counted(self._formula.unit):
            if len(above) > _MOST_FACTORS:
                return _NEVER
            # The student may start with any of them.
            values = list(map(self._value, above))
            for some in (x for count in range(2, len(above)) for x in combinations(values, count)):
                whole = whole & is_short(reduce(np.multiply, some), STUDENT_FIGURES)
        return whole

    def _all_whole(self, nodes: list[Node]) -> Flags:
        whole = _ALWAYS
        for node in nodes:
            whole = whole & self.is_whole(node)
            if not whole.any():
                return _NEVER
            is_step = isinstance(node, Name) and node.name in self._template.numeric_steps
            if is_step or (isinstance(node, Operation) and node.operator in ("*", "/", "**")):
                whole = whole & self._is_never_rounded(node)
        return whole

    def _is_never_rounded(self, node: Node) -> Flags:
        """Where a student uses the value as it is.

        A long measurement is rounded before it is used; a long count is not.
        """
        if is_counted(self._formula.unit):
            return _ALWAYS
        value = self._values[node.name] if isinstance(node, Name) else self._value(node)
        return is_short(value, STUDENT_FIGURES)

    def _value(self, node: Node) -> Array:
        return evaluate(node, self._formula.scope(self._values))


def _may_be_negative(exponent: Node) -> bool:
    return isinstance(exponent, Operation) and exponent.operator in ("neg", "/")


def _is_count(node: Node) -> bool:
    return isinstance(node, Constant) or (
        isinstance(node, Operation) and node.operator in _COUNTING
    )
