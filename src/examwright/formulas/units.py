"""Units. Pint is asked once about each spelling; after that a unit is a few plain numbers."""

import math
import re
import threading
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from examwright.errors import UserError, did_you_mean
from examwright.formulas.numbers import superscript

if TYPE_CHECKING:
    from pint import UnitRegistry

Array = NDArray[np.float64]
Dimension = tuple[tuple[str, Fraction], ...]
_Numbers = TypeVar("_Numbers", float, Array)

MAX_SPELLING = 60
CURRENCIES = ("USD", "EUR", "GBP", "INR")

_NAME = re.compile(r"[^\W\d²³¹⁴][^\W²³¹⁴]*|°[CF]?|%")
_POWER = re.compile(r"\s*(?:\*\*|\^)\s*(-?\d(?:\.\d+)?|\(-?\d(?:/\d)?\))(?!\s*(?:\*\*|\^|\d))")
_JOINTS = re.compile(r"1?([*/·() ]|⁻?[¹²³⁴](?![¹²³⁴]))*")
# Pint's cycle is 2 pi radians. An engineer's is a count.
_CYCLES = re.compile(r"\bcycles?\b")
_PER_TURN = {"turn", "revolutions_per_minute", "revolutions_per_second"}
_SYMBOLS = {
    "degree": "°",
    "delta_degree_Celsius": "°C",
    "delta_degree_Fahrenheit": "°F",
    "turn": "rev",
    "revolutions_per_second": "rev/s",
    "liter": "L",
    "year": "yr",
    "day": "day",
}
# Pint knows these, but not as what an engineer means by them.
_FALSE_FRIENDS = {"Nm": "N*m", "kNm": "kN*m", "MNm": "MN*m", "mNm": "mN*m", "Nmm": "N*mm"}
_COMMON = ("mm", "kN", "MPa", "GPa", "kPa", "kW", "kJ", "kg", "rpm", "Hz", "deg", "degC", "percent")
_SPELLING_MEND = "Spell units like 'N*m', 'kg/m**3' or 'USD'. A count of things has none."
_PINT_LOCK = threading.Lock()


@dataclass(frozen=True)
class Unit:
    """A unit. A number in it is `number * scale + offset` in SI, with angles in radians."""

    spelling: str
    pretty: str  # as printed: "N·m"
    scale: float = 1.0
    offset: float = 0.0
    dimension: Dimension = ()
    turns: int = 0  # the power of "revolution" in it: 1 for rpm

    @property
    def suffix(self) -> str:
        """What follows a number: the unit, after a non-breaking space where one belongs."""
        return self.pretty if self.pretty in ("", "°") or self.pretty[:2] == "°/" else f"\xa0{self}"

    @property
    def arithmetic_scale(self) -> float:
        """The scale that formulas use. They count revolutions, and never slip in a 2 pi."""
        return self.scale / math.tau**self.turns

    @property
    def has_angle(self) -> bool:
        return bool(re.search(r"rad|°(?![CF])", self.pretty))

    def __str__(self) -> str:
        return self.pretty


PLAIN = Unit("", "")
# A level in decibels is a plain number to a formula, which takes the logarithm itself.
_DECIBEL = Unit("dB", "dB")


@cache
def registry() -> "UnitRegistry[Any]":
    from pint import UnitRegistry

    units: UnitRegistry[Any] = UnitRegistry()
    units.define("@alias turn = rev")
    units.define("var = volt * ampere = _ = VAr = VAR")
    for currency in CURRENCIES:
        units.define(f"{currency} = [{currency}]")
    return units


@lru_cache(maxsize=4096)
def parse_unit(spelling: str) -> Unit:
    """The unit that an author spelled. Never pass it a student's raw text."""
    spelling = spelling.strip()
    if spelling in ("", "1", "-", "dimensionless"):
        return PLAIN
    if spelling == _DECIBEL.spelling:
        return _DECIBEL
    _check_spelling(spelling)
    with _PINT_LOCK:
        try:
            return _ask_pint(spelling)
        except UserError:
            raise
        except Exception:  # Pint's parser raises a dozen unrelated kinds.
            raise _not_a_unit(spelling) from None


def convert(number: _Numbers, source: Unit, target: Unit) -> _Numbers:
    """The same amount in another unit of the same dimension."""
    if source == target:
        return number
    return (number * source.scale + (source.offset - target.offset)) / target.scale


def _check_spelling(spelling: str) -> None:
    """Refuse all but names and small powers, since Pint does arithmetic on what it is given."""
    rest = _NAME.sub("", _POWER.sub("", spelling[:MAX_SPELLING]))
    if len(spelling) > MAX_SPELLING or not _JOINTS.fullmatch(rest) or "**" in rest:
        raise _not_a_unit(spelling)
    for name in _NAME.findall(spelling):
        if name in _FALSE_FRIENDS:
            raise UserError(f"'{name}' is not a unit.", f"Write '{_FALSE_FRIENDS[name]}'.")


def _not_a_unit(spelling: str) -> UserError:
    mend = did_you_mean(spelling, _COMMON, listed=0) or _SPELLING_MEND
    return UserError(f"'{spelling[:MAX_SPELLING]}' is not a unit.", mend)


def _ask_pint(spelling: str) -> Unit:
    units = registry()
    unit = units.parse_units(_CYCLES.sub("count", spelling))
    one = units.Quantity(1.0, unit)
    powers: dict[str, Any] = dict(one.unit_items())
    factor: Any = units.get_base_units(unit, check_nonmult=False)[0]
    scale = float(factor)
    offset = float(units.Quantity(0.0, unit).to_base_units().magnitude)
    if offset and dict(unit.dimensionality) != {"[temperature]": 1}:
        raise UserError(f"'{spelling}' is a logarithmic unit.", "Use 'dB' or a plain number.")
    if not 0 < scale < math.inf:
        raise _not_a_unit(spelling)
    dimension = tuple(
        (name, Fraction(float(power)).limit_denominator(1000))  # type: ignore[arg-type]
        for name, power in sorted(unit.dimensionality.items())
    )
    turns = sum(int(power) for name, power in powers.items() if _unprefixed(name) in _PER_TURN)
    scale = scale if turns else float(f"{scale:.15g}")  # 2 pi must cancel exactly
    return Unit(spelling, _pretty(spelling), scale, offset, dimension, turns)


def _unprefixed(name: str) -> str:
    return min(registry().parse_unit_name(name))[1]


def _pretty(spelling: str) -> str:
    """The author's own order of factors, in print's symbols."""

    def symbol(found: re.Match[str]) -> str:
        # Pint would print Mbps as megabaud.
        if found[0][0] in "°%" or _CYCLES.match(found[0]) or found[0].endswith("bps"):
            return found[0]
        name = registry().get_name(found[0])
        symbol, base = str(registry().get_symbol(name)), _unprefixed(name)
        own = str(registry().get_symbol(base))
        return symbol.removesuffix(own) + _SYMBOLS[base] if base in _SYMBOLS else symbol

    def power(found: re.Match[str]) -> str:
        whole = re.fullmatch(r"\(?(-?\d)\)?", found[1])
        return superscript(whole[1]) if whole else f"^{found[1]}"

    # After a number, "1/s" would read as more of the number.
    spelling = re.sub(r"^1 */ *([^\W\d²³]+)$", r"\1**-1", spelling)
    text = _POWER.sub(power, _NAME.sub(symbol, spelling))
    return re.sub(r"\s*[*·]\s*|\s+", "·", re.sub(r"\s*/\s*", "/", text))
