"""Givens whose unit may not be what their author meant, which would make every key wrong.

Each of these has an innocent use too, so the template still loads.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from examwright.formulas import tree
from examwright.formulas.formula import Formula
from examwright.formulas.functions import TRIGONOMETRY
from examwright.formulas.tree import Constant, Name, Node, Operation
from examwright.formulas.units import PLAIN, Array, Unit
from examwright.questions.dependencies import key_formulas, student_wordings
from examwright.questions.model import Template
from examwright.questions.solver import derive, solve

# By its usual names and values. With one of these a temperature can only be absolute.
_GAS_CONSTANT = re.compile(r"R|R_?(u|gas|air|bar|specific)|k_?B|8\.31\d*|287(\.\d+)?|1\.38\d*e-23")
_OF_A_CHANGE = (
    r"\b(by|through|(rise|fall|drop|change|difference|increase|decrease|superheat) (of|is))"
    r"\s+(\$[^$]*\$\s*=?\s*)?"
)


class UnitDoubt(NamedTuple):
    says: str
    is_fault: bool = False  # for `bank check`, until the author says which is meant


def unit_warnings(template: Template) -> list[str]:
    return [each.says for each in unit_doubts(template)]


def unit_doubts(template: Template) -> list[UnitDoubt]:
    formulas = key_formulas(template)
    angles = {name for formula in formulas for name in _taken_as_radians(formula)}
    doubts = [
        UnitDoubt(
            f"The given '{name}' has no unit, so its sine, cosine or tangent takes it as"
            ' radians. Give it unit = "deg" or "rad".'
        )
        for name, given in template.givens.items()
        if name in angles and not given.formula
    ]
    products = [each for formula in formulas for each in _taken_from_absolute_zero(formula)]
    text = " ".join(" ".join(each.text.split()) for each in student_wordings(template))
    for name in [*template.givens, *template.numeric_steps]:
        if not template.unit_of(name).offset:
            continue
        is_called_a_change = re.search(rf"{_OF_A_CHANGE}{{{{ ?{name} ?}}}}", text, re.I)
        factors = [factor for each, factor in products if each == name]
        if factors or is_called_a_change:
            is_gas_law = all(map(_GAS_CONSTANT.fullmatch, factors))
            is_fault = bool(is_called_a_change) or not (is_gas_law or _zero_cancels(template))
            doubts.append(UnitDoubt(_which_is_meant(template, name), is_fault))
    return doubts


def _which_is_meant(template: Template, name: str) -> str:
    what, spelling = "given" if name in template.givens else "step", template.unit_of(name).spelling
    rise = "delta_degF" if template.unit_of(name).scale < 1 else "delta_degC"
    return (
        f"The {what} '{name}' is in {spelling}, so it counts from absolute zero. Say which is"
        f" meant. For a rise or a fall, declare it in {rise}. To count from 0 {spelling}, write"
        f" ({name} - '0 {spelling}'). To count from absolute zero, write ({name} - '0 K'), or"
        " convert it to K in a step."
    )


def _zero_cancels(template: Template) -> bool:
    """Whether the answers are the same from whichever zero the temperatures count."""
    givens = {name: np.array([each[-1]]) for x in template.axes for name, each in x.columns.items()}
    givens = derive(template, givens, 1)

    def warmer(name: str, value: Array) -> Array:
        unit = template.unit_of(name)
        return value + 100 / unit.scale if unit.offset else value

    before = solve(template, givens, 1)
    after = solve(template, {name: warmer(name, x) for name, x in givens.items()}, 1)
    asked = [name for name, step in template.numeric_steps.items() if step.ask]
    return bool(asked) and all(np.allclose(warmer(x, before[x]), after[x], atol=0) for x in asked)


def _taken_as_radians(formula: Formula) -> Iterator[str]:
    for node in tree.walk(formula.tree):
        if isinstance(node, Operation) and node.operator in TRIGONOMETRY:
            [angle] = node.operands
            if all(_is_bare(formula, each) for each in tree.walk(angle)):
                yield from tree.free_names(angle)


def _is_bare(formula: Formula, node: Node) -> bool:
    """Whether the node may be part of an angle that has no unit.

    A pi, a unit or an inverse sine beside a number shows that it is not the angle itself.
    """
    match node:
        case Name(name):
            return _unit(formula, name) == PLAIN
        case Constant(_, unit):
            return unit == PLAIN
    return isinstance(node, Operation) and node.operator in ("+", "-", "*", "/", "neg")


def _taken_from_absolute_zero(formula: Formula) -> Iterator[tuple[str, str]]:
    """Each name that multiplies something per degree, such as a specific heat, with that thing.

    To divide by a thermal resistance is to multiply by something per degree.
    """
    if formula.unit.offset:  # a weighted mean
        return
    for above, below in _products(formula.tree):
        names = [x.name for x in above if isinstance(x, Name) and x.name not in formula.numbers_in]
        for factors, power in ((above, -1), (below, 1)):
            for factor in (each for each in factors if isinstance(each, Name | Constant)):
                unit = _unit(formula, factor.name) if isinstance(factor, Name) else factor.unit
                dimension = dict(unit.dimension)
                if dimension.get("[temperature]") == power and (power < 0 or len(dimension) > 1):
                    label = factor.name if isinstance(factor, Name) else f"{factor.value:g}"
                    yield from ((name, label) for name in names)


def _products(node: Node) -> Iterator[tuple[list[Node], list[Node]]]:
    """What multiplies and what divides, in each whole product."""
    above, below = tree.factors(node)
    yield above, below
    for factor in above + below:
        for child in tree.children(factor):
            yield from _products(child)


def _unit(formula: Formula, name: str) -> Unit:
    return formula.inputs.get(name, PLAIN)  # or it is the variable of a search
