"""The units for a substitution, chosen so that its bare numbers, keyed in, give the result."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, SEARCHES
from examwright.formulas.scales import DEGREE, ONE, IncoherentError, Scale, is_same, raised, shared
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Search
from examwright.formulas.unit_systems import in_system, systems_for
from examwright.formulas.units import PLAIN, Unit, parse_unit

_TIME = (("[time]", Fraction(1)),)


@dataclass(frozen=True)
class WorkingUnits:
    """The units of a line of working. A value whose own unit is `u` is printed in `shown[u]`."""

    shown: Mapping[Unit, Unit]
    result: Unit


def working_units(node: Node, inputs: Mapping[str, Unit], result: Unit) -> WorkingUnits:
    """The author's units if they work as they stand, or else the system nearest to them."""
    own = _own_units(node, inputs)
    # Each candidate differs from the author's units in one more way than the one before.
    fractions = {unit: PLAIN if unit.pretty == "%" else unit for unit in own}
    candidates = [
        WorkingUnits({unit: unit for unit in own}, result),
        WorkingUnits(fractions, result),
        WorkingUnits({unit: _in_radians(each) for unit, each in fractions.items()}, result),
    ]
    for system in systems_for(own):
        shown = {unit: found for unit in own if (found := in_system(unit, system))}
        if len(shown) == len(own) and (out := in_system(result, system)):
            kept = {unit: unit for unit in own if unit.pretty == "°" or unit.offset}
            for each in ({**shown, **kept}, shown):
                candidates += [WorkingUnits(each, result), WorkingUnits(each, out)]
    in_si = candidates[-1]
    if times := [unit for unit in own if unit.dimension == _TIME]:  # years, say, among months
        shortest = min(times, key=lambda unit: unit.scale)
        candidates.append(WorkingUnits({x: shortest if x in times else x for x in own}, result))
    working = [each for each in candidates if _works(node, inputs, each)]
    return min(working, key=lambda each: _changes(each, result), default=in_si)


def is_coherent(node: Node, inputs: Mapping[str, Unit], result: Unit) -> bool:
    """Whether arithmetic on the bare numbers, each in its own unit, gives the result in its own."""
    return _works(node, inputs, WorkingUnits({x: x for x in _own_units(node, inputs)}, result))


def _own_units(node: Node, inputs: Mapping[str, Unit]) -> list[Unit]:
    quoted = [each.unit for each in tree.walk(node) if isinstance(each, Constant)]
    return list(dict.fromkeys([*inputs.values(), *quoted]))


def _in_radians(unit: Unit) -> Unit:
    return parse_unit(re.sub(r"\bdeg(ree)?\b", "rad", unit.spelling))


def _changes(units: WorkingUnits, result: Unit) -> int:
    pairs = [*units.shown.items(), (result, units.result)]
    # A stress in Pa or kPa needs a row of zeros, so it is worth two other changes to avoid one.
    return sum(
        1 + 2 * (new.pretty in ("Pa", "kPa")) for own, new in pairs if own.pretty != new.pretty
    )


def _works(node: Node, inputs: Mapping[str, Unit], units: WorkingUnits) -> bool:
    angle = DEGREE if units.result.pretty == "°" else ONE
    names = {name: _of(units.shown[unit]) for name, unit in inputs.items()}
    try:
        found = _Scales(names, units.shown, angle).of(node)
    except (IncoherentError, ArithmeticError):
        return False
    return found is None or is_same(found, _of(units.result))


def _of(unit: Unit) -> Scale:
    return unit.arithmetic_scale, unit.offset


@dataclass(frozen=True)
class _Scales:
    names: Mapping[str, Scale | None]
    shown: Mapping[Unit, Unit]
    angle: Scale  # the calculator's mode, for what an inverse function returns

    def of(self, node: Node) -> Scale | None:
        match node:
            case Constant(value, unit):
                return _of(self.shown[unit]) if value or unit != PLAIN else None
            case Name(name):
                return self.names[name]
            case Lookup():
                if isinstance(node.operand, Operation):
                    shared([self.of(node.operand), _of(node.key.unit)])
                return _of(node.wanted.unit)
            case Search():
                bounds = shared([self.of(bound) for bound in node.bounds])
                x = _of(node.column.unit) if node.column else bounds
                inner = _Scales({**self.names, node.variable: x}, self.shown, self.angle)
                body = inner.of(node.body)
                return body if SEARCHES[node.function].gives_body else x
            case Operation():
                return self._operation(node, [self.of(each) for each in node.operands])
        return ONE

    def _operation(self, node: Operation, each: list[Scale | None]) -> Scale | None:
        operator, a, b = node.operator, each[0] or ONE, each[-1] or ONE
        if operator in FUNCTIONS:
            return FUNCTIONS[operator].units.scale(each, self.angle)
        if operator in ("+", "-"):
            scale = shared([one and (one[0], 0.0) for one in each])
            return scale and (scale[0], a[1] + b[1] if operator == "+" else a[1] - b[1])
        if operator in ("*", "/"):
            return _product(node, a, b)
        if operator == "if":
            return shared(each[1:])
        if operator in ("neg", "%"):
            return shared(each)
        if operator != "**":
            shared(each)
            return ONE
        power = tree.constant(node.operands[1])
        return shared([ONE, *each]) if power is None else raised(a, power)


def _product(node: Operation, a: Scale, b: Scale) -> Scale:
    divisor = tree.constant(node.operands[1]) if node.operator == "/" else None
    if divisor:  # the mean of two temperatures
        return a[0], a[1] / divisor
    if a[1] or b[1]:
        raise IncoherentError
    return (a[0] * b[0] if node.operator == "*" else a[0] / b[0]), 0.0
