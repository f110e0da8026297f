"""The name of a dimension, in a coherent system for working or in an author's own units."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import product

from examwright.formulas.measures import TURN, measure_of, multiply
from examwright.formulas.units import CURRENCIES, PLAIN, Dimension, Unit, parse_unit

# Within each list, arithmetic on the bare numbers gives the right number in the list's own unit.
_SYSTEMS = {
    "lbf-in": "in in**2 in**3 in**4 lbf psi lbf*in lbf/in s in/s rev/s rad/s",
    "kip-ft": "ft ft**2 ft**3 ft**4 kip kip*ft kip/ft s ft/s ft/s**2 rev/s rad/s",
    "mol-L": "L mol mol/L g g/mol g/L 1/mol",
    "N-mm": "mm mm**2 mm**3 mm**4 N MPa N*mm N/mm 1/MPa 1/mm s mm/s rev/s rad/s",
    "kN-m": "m m**2 m**3 m**4 kN kPa kN*m kN/m kW s m/s rad/s rev/s",
    "SI": (
        "m m**2 m**3 m**4 kg s N Pa N*m W N/m m/s m/s**2 rad/s rad/s**2 rev/s rev K kg/m kg/s "
        "kg/m**3 kg*m**2 m**3/s Pa*s 1/Pa J/(kg*K) J/kg J/K W/(m**2*K) W/(m*K) W/m**2 W/K N*s/m "
        "A V ohm F H C T Wb S V/m ohm*m mol mol/m**3 kg/mol J/mol J/(mol*K) N/m**3"
    ),
}
_ENERGIES = ("J", "eV", "Wh", "cal", "Btu")
_BASE = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[temperature]": "K",
    "[current]": "A",
    "[substance]": "mol",
    "[luminosity]": "cd",
    TURN: "rev",
    **{f"[{currency}]": currency for currency in CURRENCIES},
}
# These are offered only to an author who uses such a unit.
_CUSTOMARY = r"\b(in|ft|lbf|kip|psi|ksi)\b"
_SIGNS = {"lbf-in": _CUSTOMARY, "kip-ft": _CUSTOMARY, "mol-L": r"L\b"}


def systems_for(units: Iterable[Unit]) -> list[str]:
    """The systems that the author of these units would work in. SI is the last."""
    printed = " ".join(unit.pretty for unit in units)
    return [name for name in _SYSTEMS if re.search(_SIGNS.get(name, ""), printed)]


@cache
def _named(system: str) -> dict[Dimension, Unit]:
    units = map(parse_unit, _SYSTEMS[system].split())
    return {measure_of(unit).dimension: unit for unit in units}


def in_system(unit: Unit, system: str) -> Unit | None:
    """The system's unit for the same kind of quantity, if it has one. SI always has."""
    dimension = measure_of(unit).dimension
    if not dimension:
        is_angle = unit.pretty in ("°", "rad")
        return parse_unit("rad") if is_angle else unit if unit.scale == 1 else PLAIN
    named = _named(system).get(dimension)
    if system == "SI":
        if unit.arithmetic_scale == 1 and not unit.offset:
            return unit  # J stays J, and Hz stays Hz
        if unit.pretty.endswith(_ENERGIES) and named and named.spelling == "N*m":
            return parse_unit("J")
        if unit.pretty.endswith("Hz"):
            return parse_unit("Hz")
        return named or parse_unit(_spell(dimension, _BASE))
    # These systems have no name for an energy or a frequency, only for a moment and a rotation.
    return None if unit.pretty.endswith((*_ENERGIES, "Hz")) else named


def describe(dimension: Dimension, nearby: Iterable[Unit]) -> str:
    """A dimension in the units that the author was thinking in: mm^2 beside a step in mm."""
    if not dimension:
        return "a plain number"
    units = [unit for unit in nearby if unit.dimension]
    for power, unit in product((1, 2, 3, 4, -1), units):
        fits = multiply((), measure_of(unit).dimension, Fraction(power)) == dimension
        if fits and (power == 1 or unit.spelling.isalpha()):
            return unit.spelling if power == 1 else f"{unit.spelling}^{power}"
    named = _named("SI").get(dimension)
    return (named.spelling if named else _spell(dimension, _BASE)).replace("**", "^")


def _spell(dimension: Dimension, names: dict[str, str]) -> str:
    def factor(name: str, power: Fraction) -> str:
        exponent = str(power) if power.denominator == 1 else f"({power})"
        return names.get(name, name) + ("" if power == 1 else f"**{exponent}")

    above = [factor(name, power) for name, power in dimension if power > 0]
    below = [factor(name, -power) for name, power in dimension if power < 0]
    under = f"/({'*'.join(below)})" if len(below) > 1 else "".join(f"/{each}" for each in below)
    return ("*".join(above) or "1") + under
