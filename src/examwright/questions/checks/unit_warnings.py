"""Givens whose unit may not be what their author meant, which would make every key wrong.

Each of these has an innocent use too, so it is a warning and the template still loads.
"""

import re
from collections.abc import Iterator

from examwright.formulas import tree
from examwright.formulas.formula import Formula
from examwright.formulas.functions import TRIGONOMETRY
from examwright.formulas.tree import Constant, Name, Node, Operation
from examwright.formulas.units import PLAIN, Unit
from examwright.questions.dependencies import key_formulas, student_wordings
from examwright.questions.model import Template

_OF_A_CHANGE = (
    r"\b(by|through|(rise|fall|drop|change|difference|increase|decrease|superheat) (of|is))"
    r"\s+(\$[^$]*\$\s*=?\s*)?"
)


def unit_warnings(template: Template) -> list[str]:
    formulas = key_formulas(template)
    angles = {name for formula in formulas for name in _taken_as_radians(formula)}
    rises = {name for formula in formulas for name in _taken_from_absolute_zero(formula)}
    text = " ".join(" ".join(each.text.split()) for each in student_wordings(template))
    doubts = []
    for name, given in template.givens.items():
        if name in angles and not given.formula:
            doubts.append(
                f"The given '{name}' has no unit, so its sine, cosine or tangent takes it as"
                ' radians. Give it unit = "deg" or "rad".'
            )
        if given.unit.offset and (
            name in rises or re.search(rf"{_OF_A_CHANGE}{{{{ ?{name} ?}}}}", text, re.I)
        ):
            doubts.append(
                f"The given '{name}' is in {given.unit.spelling}, so it counts from absolute zero."
                " If it is a rise or a fall, declare it in delta_degC or delta_degF. If not, say"
                " that it is a temperature, and convert it to K in a step before multiplying."
            )
    return doubts


def _taken_as_radians(formula: Formula) -> Iterator[str]:
    for node in tree.walk(formula.tree):
        if isinstance(node, Operation) and node.operator in TRIGONOMETRY:
            [angle] = node.operands
            if all(_is_bare(formula, each) for each in tree.walk(angle)):
                yield from tree.free_names(angle)


def _is_bare(formula: Formula, node: Node) -> bool:
    """A pi, a unit or an inverse sine beside a number shows that it is not the angle itself."""
    match node:
        case Name(name):
            return _unit(formula, name) == PLAIN
        case Constant(_, unit):
            return unit == PLAIN
    return isinstance(node, Operation) and node.operator in ("+", "-", "*", "/", "neg")


def _taken_from_absolute_zero(formula: Formula) -> Iterator[str]:
    """Temperatures that multiply something per degree, such as a specific heat."""
    if formula.unit.offset:  # a weighted mean
        return
    for above in _products(formula.tree):
        names = [x.name for x in above if isinstance(x, Name) and x.name not in formula.numbers_in]
        units = [_unit(formula, name) for name in names]
        units += [each.unit for each in above if isinstance(each, Constant)]
        if any(dict(unit.dimension).get("[temperature]") == -1 for unit in units):
            yield from names


def _products(node: Node) -> Iterator[list[Node]]:
    """What multiplies, in each whole product. What divides is left out, as in a gas law."""
    above, below = tree.factors(node)
    yield above
    for factor in above + below:
        for child in tree.children(factor):
            yield from _products(child)


def _unit(formula: Formula, name: str) -> Unit:
    return formula.inputs.get(name, PLAIN)  # or it is the variable of a search
