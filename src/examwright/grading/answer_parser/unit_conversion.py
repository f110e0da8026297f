"""From a typed unit to the box's: choosing the reading that fits, and converting by it."""

import math
import re
from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from examwright.formulas.units import Dimension, Unit, parse_unit
from examwright.grading.answer_parser.parsed_answers import Refusal
from examwright.grading.answer_parser.typed_units import UnitReading, unit_readings

_PER_TIME: Dimension = (("[time]", Fraction(-1)),)
_TEMPERATURE: Dimension = (("[temperature]", Fraction(1)),)
# Pint holds all of these to be plain numbers, but none of them converts to another.
_KINDS = {
    "angle": re.compile(r"(?<![a-zA-Z])(?:[mµμ]?rad|[kM]?rev|rpm|arcmin|arcsec)\b|°(?![CFRK])"),
    "cycles": re.compile(r"Hz\b"),
    "data": re.compile(r"(?<![a-zA-Z])(?:[kMGT]i?|Ki)?(?:bit|B)\b"),
    "level": re.compile(r"\bdB\b"),
}
# 20T may count teeth, "50 mm min" is a least size, mN may be a metre-newton, and r/s either.
_MAY_BE_NO_UNIT = re.compile(r"^(?:[abcdfprtuyBDMPRST]|mN|[pP]cs?)$| min$|^r ?/|^cycles?$")
_OFTEN_RUN_TOGETHER = re.compile(r"(?i:\b[km]?n[cm]?[ms]|kgf?c?m)(?![a-z])|/")
_DOUBTFUL = math.nan


class Conversion(NamedTuple):
    """A typed number is `number * scale + offset` in the box's unit."""

    scale: float
    offset: float
    shown: str  # the typed unit, as understood

    def __call__(self, number: float) -> float:
        if (self.scale, self.offset) == (1, 0):
            return number
        # The last figures are the conversion's float noise.
        value = number * self.scale
        return round(value + self.offset, 9) if self.offset else float(f"{value:.13g}")


@lru_cache(maxsize=8192)
def conversion(text: str, box: Unit) -> Conversion | Refusal | None:
    """None if `text` is not a unit at all."""
    if box.dimension == _TEMPERATURE and re.fullmatch(r"°|deg(?:ree)?s?", text, re.IGNORECASE):
        if box.pretty.startswith("°"):
            return Conversion(1, 0, box.pretty)
        return Refusal("ambiguous", f"It does not say which degrees, and the box is in {box}.")
    found = sorted(unit_readings(text, box))
    # A prefix may have come apart from its unit: "k N", "m.m".
    rejoined = re.sub(r"^([kKMGmcμ])[ .](?=[^\W\d])", r"\1", text)
    fitting = _best_fits(found, box) or (
        rejoined != text and _best_fits(unit_readings(rejoined, box), box)
    )
    if fitting:
        return _one_of(fitting, text, box)
    if found and _is_convincing(found[0], text):
        wanted = f"in {box}" if box.pretty else "a plain number"
        reason = f"The answer should be {wanted}, and {found[0].shown} is another kind of quantity."
        return Refusal("wrong-dimension", reason)
    return None


def _best_fits(found: list[UnitReading], box: Unit) -> list[Conversion]:
    for _, equals in groupby(sorted(found), key=lambda reading: reading.cost):
        if fits := [fit for reading in equals if (fit := _fit(reading, box))]:
            return fits
    return []


def _is_convincing(reading: UnitReading, text: str) -> bool:
    """A wrong dimension costs marks, and almost any short word can be cut up into units."""
    words = re.findall(r"[^\W\d_]+", text)
    terms = [term for term, _ in reading.factors]
    if _MAY_BE_NO_UNIT.search(text) or not all(term.usual for term in terms):
        return False
    return len(terms) <= max(1, len(words)) or bool(_OFTEN_RUN_TOGETHER.search(text))


def _one_of(fits: list[Conversion], text: str, box: Unit) -> Conversion | Refusal:
    first = fits[0]
    if math.isnan(first.scale):
        return Refusal("ambiguous", f"'{text}' may count revolutions or radians; use {box}.")
    for other in fits[1:]:
        if not math.isclose(first.scale, other.scale) or first.offset != other.offset:
            both = f"{first.shown} or {other.shown}"
            meaning = both if first.shown != other.shown else "units of two sizes"
            return Refusal("ambiguous", f"'{text}' may mean {meaning}.")
    return first


@lru_cache(maxsize=1024)
def _kind(unit: Unit) -> str:
    return next((kind for kind, sign in _KINDS.items() if sign.search(unit.pretty)), "")


def _fit(reading: UnitReading, box: Unit) -> Conversion | None:
    powers: dict[str, Fraction] = defaultdict(Fraction)
    scale, turns, kinds = 1.0, 0.0, set()
    for term, power in reading.factors:
        unit = parse_unit(term.spelling)
        for name, its_power in unit.dimension:
            powers[name] += its_power * power
        try:
            scale *= (unit.scale * term.factor) ** float(power)
        except OverflowError:
            return None
        turns += unit.turns * float(power)
        kinds.add(_kind(unit))
    if {name: power for name, power in powers.items() if power} != dict(box.dimension):
        return None
    kinds.discard("")
    if len(kinds) > 1 or not 0 < scale < math.inf:
        return None
    bridge = _bridge("".join(kinds), scale, turns, box)
    if bridge is None:
        return None
    ratio = float(f"{scale * bridge / box.scale:.13g}")
    return Conversion(ratio, _offset(reading, box), reading.shown)


def _offset(reading: UnitReading, box: Unit) -> float:
    """Only a temperature by itself has a zero; a rise, or a degree within a unit, has none."""
    if len(reading.factors) > 1 or box.dimension != _TEMPERATURE or "delta_" in box.spelling:
        return 0.0
    return (parse_unit(reading.factors[0][0].spelling).offset - box.offset) / box.scale


def _bridge(kind: str, scale: float, turns: float, box: Unit) -> float | None:
    """The factor between two kinds of plain number, or None if there is no way across."""
    wanted = _kind(box)
    if kind == wanted:
        return 1.0
    if {kind, wanted} & {"data", "level"}:
        return None
    if (kind, wanted) == ("cycles", "angle"):
        return math.tau
    if (kind, wanted) == ("angle", "cycles"):
        return 1 / math.tau
    if kind == "angle":
        # Revolutions are counted, as in "12 turns" or "0.2 mm/rev".
        return math.tau**-turns if turns or box.dimension else None
    if wanted != "angle":
        return 1.0
    if not box.dimension:
        return None
    # The angle was left out, as in 1440 /min. That is clear only if the rest is the box's own.
    bridge = math.tau**box.turns
    is_same = math.isclose(scale * bridge, box.scale)
    return (
        bridge if is_same or (box.dimension != _PER_TIME and "°" not in box.pretty) else _DOUBTFUL
    )
