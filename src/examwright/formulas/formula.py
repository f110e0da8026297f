"""A formula that has been parsed and checked, ready to evaluate."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from examwright.errors import UserError, did_you_mean
from examwright.formulas import dimensions, tree
from examwright.formulas.evaluation import EXACTLY, Arithmetic, cost, evaluate, into_si, out_of_si
from examwright.formulas.hand_conversions import DEGREES, check_conversions, kind_of
from examwright.formulas.measures import (
    TURN,
    TURNS_MEND,
    Measure,
    Mismatch,
    measure_of,
    without_turns,
)
from examwright.formulas.parser import parse
from examwright.formulas.tables import Table
from examwright.formulas.tree import Lookup, Name, Node, Search
from examwright.formulas.unit_systems import describe
from examwright.formulas.units import PLAIN, Array, Dimension, Unit, convert, parse_unit

MAX_COST = 30_000
_UNITS_MEND = "Check the formula and the units; quote a constant with its unit, as in '13 mm'."


@dataclass(frozen=True, eq=False)
class Formula:
    text: str
    tree: Node
    inputs: Mapping[str, Unit]  # each name that it reads, with the unit that its values come in
    unit: Unit  # of the result
    numbers_in: Mapping[str, Unit]  # names that it reads as plain numbers, in these units
    plain_out: bool = False  # whether its plain result is to be read as being in `unit`

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        nodes = (each for each in tree.walk(self.tree) if isinstance(each, Lookup | Search))
        return tuple({each.table.name: each.table for each in nodes if each.table}.values())

    def scope(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Its inputs as the tree wants them."""
        return {
            name: convert(values[name], unit, self.numbers_in[name])
            if name in self.numbers_in
            else into_si(values[name], unit)
            for name, unit in self.inputs.items()
        }

    def result(self, computed: Array) -> Array:
        """What the tree gave, in the formula's unit."""
        return computed if self.plain_out else out_of_si(computed, self.unit)

    def evaluate(self, values: Mapping[str, Array], how: Arithmetic = EXACTLY) -> Array:
        """The result in its own unit, from values in theirs. A condition is 1 or 0.

        A formula that reads no names gives one number, for the caller to broadcast.
        """
        with np.errstate(all="ignore"):
            return self.result(evaluate(self.tree, self.scope(values), how))


def compile_formula(
    text: str,
    units: Mapping[str, Unit],
    unit: Unit | None,
    tables: Mapping[str, Table] | None = None,
    numbers_in: Mapping[str, str] | None = None,
    *,
    is_mistake: bool = False,
) -> Formula:
    """Check `text` against the names in `units`. With `unit` None it must be a condition.

    A mistake may convert wrongly on purpose.
    """
    node = parse(text, tables or {})
    if cost(node) > MAX_COST:
        cause = "The formula would take too long to work out."
        raise UserError(cause, "Give each root or search a step of its own.")
    names = tree.free_names(node)
    plain = {k: v for k, v in _plain_inputs(numbers_in or {}, units).items() if k in names}
    inputs = {name: units[name] for name in names if name in units}
    nearby = [unit or PLAIN, *inputs.values()]
    known = {name: Measure() if name in plain else measure_of(units[name]) for name in units}
    try:
        found = dimensions.measure(node, known)
    except Mismatch as error:
        cause = error.cause.format(describe(error.first, nearby), describe(error.second, nearby))
        raise UserError(cause, _mend(error.first, error.second)) from None
    if found.is_condition != (unit is None):
        if unit is None:
            raise UserError("This is not a condition.", "Compare two things, as in d > '20 mm'.")
        raise UserError("The formula gives true or false.", "Write 'a if condition else b'.")
    if unit and isinstance(node, Name) and not plain and _is_rotation(inputs[node.name], unit):
        return _converted(text, node, inputs[node.name], unit)
    plain_out = bool(unit and plain and not found.dimension)
    if plain_out and kind_of(node, {k: v for k, v in inputs.items() if k not in plain}) == DEGREES:
        plain_out = False  # an inverse sine is an angle whatever went into it
    if unit and not plain_out and not _counts_turns(node, found, unit, inputs):
        _check_result(found, unit, nearby, bool(plain))
    if not is_mistake:
        check_conversions(node, inputs, plain, None if plain_out else unit)
    return Formula(text, node, inputs, unit or PLAIN, plain, plain_out)


def _is_rotation(source: Unit, target: Unit) -> bool:
    """Whether they are two ways to count the same turning, such as rpm and rad/s or Hz."""
    ways = {(each.turns, each.has_angle, "Hz" in each.pretty) for each in (source, target)}
    counted = source.turns or target.turns or ways == {(0, True, False), (0, False, True)}
    return source.dimension == target.dimension and len(ways) > 1 and bool(counted)


def _converted(text: str, node: Name, source: Unit, target: Unit) -> Formula:
    """A bare name in another unit. A revolution is 2 pi radians, but one cycle of a frequency."""
    if not (source.turns or target.turns):
        cause = f"It converts {source.spelling} to {target.spelling}, which needs a 2 pi."
        raise UserError(cause, "Write 2 * pi * f, or omega / (2 * pi).")
    if source.has_angle or target.has_angle:
        return Formula(text, node, {node.name: source}, target, {node.name: target}, True)
    return Formula(text, node, {node.name: source}, target, {})


def _counts_turns(node: Node, found: Measure, unit: Unit, inputs: Mapping[str, Unit]) -> bool:
    """Whether it is a plain count in turns, such as a spring's coils, with no angle in it."""
    if found.dimension or unit.dimension or unit.turns != 1 or unit.arithmetic_scale != 1:
        return False
    return not any(each.has_angle for each in inputs.values()) and not kind_of(node, inputs)


def _plain_inputs(numbers_in: Mapping[str, str], units: Mapping[str, Unit]) -> dict[str, Unit]:
    plain = {name: parse_unit(spelling) for name, spelling in numbers_in.items()}
    for name, unit in plain.items():
        if name not in units:
            cause = f"numbers_in names '{name}', which is not a given or an earlier step."
            raise UserError(cause, did_you_mean(name, units))
        own = units[name]
        if unit.dimension != own.dimension:
            cause = f"numbers_in wants {name} in {unit.spelling}, but it is in '{own.spelling}'."
            raise UserError(cause, "Name a unit of the same kind.")
        if own.turns and not unit.turns and "rad" not in unit.spelling:
            cause = f"{name} in '{unit.spelling}' could count revolutions or radians."
            raise UserError(cause, "Write 'rev/s' or 'rad/s'.")
        if {measure_of(each).temperature for each in (unit, own)} == {"reading", "difference"}:
            cause = f"numbers_in mixes a temperature with a temperature difference for {name}."
            raise UserError(cause, f"Use '{own.spelling}' or 'K'.")
    return plain


def _mend(first: Dimension, second: Dimension) -> str:
    turns_differ = dict(first).get(TURN) != dict(second).get(TURN)
    only_turns = turns_differ and without_turns(first) == without_turns(second)
    return TURNS_MEND if only_turns else _UNITS_MEND


def _check_result(found: Measure, unit: Unit, nearby: list[Unit], handbook: bool) -> None:
    declared = measure_of(unit)
    if found.dimension != declared.dimension and not found.is_zero:
        said = f"in {unit.spelling}" if unit.spelling else "without a unit"
        cause = f"It is declared {said} but its formula gives {describe(found.dimension, nearby)}."
        listed = "List every name that has a unit in numbers_in."
        raise UserError(cause, listed if handbook else _mend(found.dimension, declared.dimension))
    if (declared.temperature, found.temperature) == ("reading", "difference"):
        cause = f"It is declared in {unit.spelling} but its formula gives a temperature difference."
        raise UserError(cause, "Declare it in delta_degC or K.")
    if (declared.temperature, found.temperature) == ("difference", "reading"):
        cause = f"It is declared in {unit.spelling} but its formula gives a temperature."
        raise UserError(cause, "Declare it in degC or K.")
    from_kelvin = any(each.spelling in ("K", "kelvin") for each in nearby)
    if declared.temperature == "reading" and not (found.temperature or from_kelvin):
        cause = f"It is declared in {unit.spelling} but its formula starts from no temperature."
        mend = "Declare a rise in delta_degC; work out an absolute temperature in K first."
        raise UserError(cause, mend)
