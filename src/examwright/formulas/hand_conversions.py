"""The check for a formula whose dimensions agree but whose author is thinking in other units.

Formulas work in SI, with angles in radians and percentages as fractions. Each pattern here would
otherwise give a wrong key without a word.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from examwright.errors import UserError
from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, ROUNDINGS, SEARCHES, TRIGONOMETRY
from examwright.formulas.tree import Constant, Name, Node, Operation, Pi, Search
from examwright.formulas.units import PLAIN, Unit
from examwright.formulas.working_units import is_coherent

DEGREES, PERCENT = "°", "%"
# Past these, a bare number is surely not meant as radians or as a fraction.
_LARGEST_BARE = {DEGREES: 6.3, PERCENT: 2.0}
_READ_AS = {DEGREES: ("radians", "deg"), PERCENT: ("a fraction", "percent")}
_LARGEST_MULTIPLE = 10  # by more, an angle or a percentage is being converted
_INVERSES = [name for name, each in FUNCTIONS.items() if each.units.gives_angle]
_KEEPING_UNIT = [name for name, each in FUNCTIONS.items() if each.units.keeps_unit]
_LIKE_TERMS = ("+", "-", "neg", "%", "if", *_KEEPING_UNIT, *tree.COMPARISONS)
_FACTORS = (60, 3600, 3.6, 60_000, 100, 1e-2, *(1e3**n for n in (-3, -2, -1, 1, 2, 3, 4)))
_PER_TEMPERATURE = (("[temperature]", Fraction(-1)),)


def check_conversions(
    node: Node, inputs: Mapping[str, Unit], plain: Mapping[str, Unit], unit: Unit | None
) -> None:
    """Refuse a formula that converts units by hand.

    `plain` names go in as bare numbers. `unit` is None if the result is no quantity.
    """
    inputs = {name: PLAIN if name in plain else own for name, own in inputs.items()}
    gives = unit.pretty if unit else ""
    for each in tree.walk(node):
        _check_product(each, inputs, gives if each is node else "")
        if isinstance(each, Operation):
            _check_operation(each, inputs, plain)
    _check_bare(node, gives)
    marked = _marking_factors(node)
    by_hand = unit and marked != node and is_coherent(marked, inputs, unit)
    if unit and by_hand and not is_coherent(node, inputs, unit):
        raise UserError(
            "Units convert by themselves, so its conversion factor would be applied twice.",
            "Leave the factor out, or list the formula's names in numbers_in.",
        )


def kind_of(node: Node, inputs: Mapping[str, Unit]) -> str:
    """DEGREES or PERCENT, if its author is likely to think of it in those."""
    kinds: list[str] = []
    match node:
        case Name(name) if name in inputs:
            kinds = [inputs[name].pretty]
        case Constant(_, unit):
            kinds = [unit.pretty]
        case Operation(operator) if operator in _INVERSES:
            return DEGREES
        case Operation("*" | "/" as operator, (a, b)):
            scaled = a if _is_small(b) else b if operator == "*" and _is_small(a) else None
            return kind_of(scaled, inputs) if scaled else ""
        case Operation():
            kinds = [kind_of(each, inputs) for each in _like_terms(node)]
    return next((kind for kind in kinds if kind in _READ_AS), "")


def _is_small(node: Node) -> bool:
    return abs(tree.constant(node) or math.inf) <= _LARGEST_MULTIPLE


def _like_terms(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Search) and not SEARCHES[node.function].gives_body:
        return node.bounds
    if isinstance(node, Operation) and node.operator in _LIKE_TERMS:
        return node.operands[node.operator == "if" :]
    return ()


def _bare_terms(node: Node) -> Iterator[float]:
    """The numbers without a unit that stand for the same kind of thing as the whole."""
    above, below = tree.factors(node)
    if (value := tree.constant(node)) is not None:
        yield value
    elif above[0] in (Constant(180), Constant(360)) and below and Pi() not in below:
        yield tree.constant(above[0]) or 0  # a share of a circle
    for each in _like_terms(node) if value is None else ():
        yield from _bare_terms(each)


def _check_bare(node: Node, kind: str) -> None:
    for value in _bare_terms(node) if kind in _READ_AS else ():
        if abs(value) > _LARGEST_BARE[kind]:
            taken, spelling = _READ_AS[kind]
            cause = f"The bare {value:g} would be taken as {taken}."
            raise UserError(cause, f"Write '{value:g} {spelling}', with the quotes.")


def _check_operation(
    node: Operation, inputs: Mapping[str, Unit], plain: Mapping[str, Unit]
) -> None:
    name, first, kind = node.operator, node.operands[0], kind_of(node, inputs)
    if name in _LIKE_TERMS:
        _check_bare(node, kind)
    multiple = node.operands[1] if node.operands[1:] else Constant(1)
    if name in ROUNDINGS and kind and (tree.constant(multiple) or 0) >= 1:
        taken, spelling = _READ_AS[kind]
        mend = f"Give the multiple its unit, as in {name}(x, '1 {spelling}')."
        raise UserError(f"{name}() would round it as {taken}.", mend)
    if name in TRIGONOMETRY:
        _check_bare(first, DEGREES)
        if kind_of(first, plain) == DEGREES and not kind_of(first, {}):
            cause = f"{name}() would take a plain number of degrees as radians."
            raise UserError(cause, "Leave the angle out of numbers_in.")


def _check_product(node: Node, inputs: Mapping[str, Unit], gives: str) -> None:
    above, below = tree.factors(node)
    named = {x.name: inputs[x.name] for x in above if isinstance(x, Name) and x.name in inputs}
    units = [*named.values(), *(x.unit for x in above if isinstance(x, Constant))]
    read = {unit.pretty for unit in named.values()}
    if (PERCENT in read and Constant(100) in below) or (
        gives == PERCENT and Constant(100) in above
    ):
        cause = "A percentage converts by itself, so the 100 would be applied twice."
        raise UserError(cause, "Leave the 100 out.")
    by_hand = DEGREES in read and (Constant(180) in below or Constant(360) in below)
    if by_hand or (gives == DEGREES and Constant(180) in above and Pi() in below):
        cause = "Degrees convert by themselves, so the 180 or 360 would be applied twice."
        raise UserError(cause, "Leave the conversion out, or divide by '360 deg'.")
    reading = next((name for name, unit in named.items() if unit.offset), None)
    if reading and any(unit.dimension == _PER_TEMPERATURE for unit in units):
        raise UserError(
            f"{reading} is a temperature, so it would be counted from absolute zero.",
            f"Declare a rise or a fall in delta_degC, or write ({reading} - '0 degC').",
        )


def _marking_factors(node: Node) -> Node:
    """The tree with each number that may be a conversion factor given the unit that undoes it."""
    if not isinstance(node, Operation):
        return node
    is_product = node.operator in ("*", "/")
    operands = ((is_product and _as_factor(x)) or _marking_factors(x) for x in node.operands)
    return replace(node, operands=tuple(operands))


def _as_factor(node: Node) -> Constant | None:
    value = tree.constant(node)
    if isinstance(node, Operation) and node.operator == "**" and node.operands[0] == Constant(10):
        value = 10.0 ** min(tree.constant(node.operands[1]) or 0, 99)
    if value and any(math.isclose(value, each) for each in _FACTORS):
        return Constant(value, replace(PLAIN, scale=1 / value))
    return None
