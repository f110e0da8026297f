"""The conversion from a typed unit to the box's, by the likeliest reading that fits."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from examwright.formulas.units import CURRENCIES, Dimension, Unit, parse_unit
from examwright.grading.answer_parser.foreign_units import in_symbols
from examwright.grading.answer_parser.parsed_answers import Refusal
from examwright.grading.answer_parser.quantity_kinds import other_kind
from examwright.grading.answer_parser.typed_units import UnitReading, unit_readings
from examwright.grading.answer_parser.unit_words import OFTEN_RUN_TOGETHER

_PER_TIME: Dimension = (("[time]", Fraction(-1)),)
_TIME: Dimension = (("[time]", Fraction(1)),)
_TEMPERATURE: Dimension = (("[temperature]", Fraction(1)),)
# Pint holds all of these to be plain numbers, but none of them converts to another.
_KINDS = {
    "angle": re.compile(r"(?<![a-zA-Z])(?:[mµμ]?rad|[kM]?rev|rpm|arcmin|arcsec)\b|°(?![CFRK])"),
    "cycles": re.compile(r"Hz\b"),
    "data": re.compile(r"(?<![a-zA-Z])(?:[kMGT]i?|Ki)?(?:bit|B|bps)\b"),
    "level": re.compile(r"\bdB\b"),
}
# 20T may count teeth, "50 mm min" is a least size, mN may be a metre-newton, and r/s either.
# C may be compression, g gravity or gauge, j imaginary, and H7 or k6 a fit.
_MAY_BE_NO_UNIT = re.compile(
    r"^\(?(?:[abcdfgjprtuyBCDGHLMPRSTU]|mN|[pP]cs?|[A-Za-z]s?[5-9])\)?$| min$|^r ?/|^cycles?$"
)
# Each of these has two sizes in common use, or is a unit in one language and a number in another.
_TWO_MEANINGS = re.compile(r"mils?|grads?|GRADS?|gons?")
_PURE_NUMBERS = ("percent", "permille", "ppm", "degree", "radian")
_DATA_PREFIX = re.compile(r"(?<![^\W\d_])([kKMGT])B")
_MOST_OTHERS = 12
_DOUBTFUL = math.nan


class Conversion(NamedTuple):
    """A typed unit's conversion: a number in it is `number * scale + offset` in the box's."""

    scale: float
    offset: float
    shown: str  # the typed unit, as understood
    # What else the typed unit may mean: a scale and an offset, and the reason to think so.
    others: tuple[tuple[float, float, str], ...] = ()

    @property
    def changes_nothing(self) -> bool:
        return (self.scale, self.offset) == (1, 0)

    def is_same_as(self, other: "Conversion") -> bool:
        return math.isclose(self.scale, other.scale) and self.offset == other.offset

    def __call__(self, number: float) -> float:
        if self.changes_nothing:
            return number
        # The last figures are the conversion's float noise.
        value = number * self.scale
        return round(value + self.offset, 9) if self.offset else float(f"{value:.13g}")


@lru_cache(maxsize=8192)
def conversion(text: str, box: Unit) -> Conversion | Refusal | None:
    """How `text` converts to the box's unit, or why it does not; None if it is not a unit."""
    if _TWO_MEANINGS.fullmatch(text) and text != box.pretty:
        return Refusal("ambiguous", f"'{text}' has more than one meaning.")
    if re.fullmatch("calories?", text) and box.pretty == "kcal":
        return Refusal("ambiguous", "A calorie of food is a kilocalorie; write cal or kcal.")
    if box.dimension == _TEMPERATURE and re.fullmatch(r"(?i)°|deg(?:ree)?s?", in_symbols(text)):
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
        return _one_of(fitting, found, text, box)
    if tag := _tag(text, box):
        return Refusal("ambiguous", f"'{tag[:30]}' after the unit is not understood.")
    if found and _is_convincing(found[0], text, box):
        wanted = f"in {box}" if box.pretty else "a plain number"
        reason = f"The answer should be {wanted}, and {found[0].shown} is another kind of quantity."
        return Refusal("wrong-dimension", reason)
    return None


def _tag(text: str, box: Unit) -> str:
    """What stands apart after a unit that fits, as in "mm H7" or "MPa(g)"."""
    for gap in list(re.finditer(r" (?![/*·^]|per )|(?<![/*·^ ])(?=[(\[])|(?<=°)(?=[NSEW])", text))[
        :3
    ]:
        unit = text[: gap.start()]
        if unit and _best_fits(unit_readings(unit, box), box):
            return text[gap.end() :]
    return ""


def _best_fits(found: list[UnitReading], box: Unit) -> list[Conversion]:
    for _, equals in groupby(sorted(found), key=lambda reading: reading.cost):
        if fits := [fit for reading in equals if (fit := _fit(reading, box))]:
            return fits
    return []


def _is_convincing(reading: UnitReading, text: str, box: Unit) -> bool:
    """Whether the text was surely meant as this unit. Most short words can be cut into units."""
    if text == "m" and (box.dimension == _TIME or box.pretty in ("", *CURRENCIES)):
        return False  # minutes, or millions
    words = re.findall(r"[^\W\d_]+", text)
    terms = [term for term, _ in reading.factors]
    if _MAY_BE_NO_UNIT.search(text) or not all(term.usual for term in terms):
        return False
    return len(terms) <= max(1, len(words)) or bool(OFTEN_RUN_TOGETHER.search(text))


def _one_of(
    fits: list[Conversion], found: list[UnitReading], text: str, box: Unit
) -> Conversion | Refusal:
    first = fits[0]
    if reason := other_kind(first.shown, box):
        return Refusal("ambiguous", reason)
    if math.isnan(first.scale):
        return Refusal("ambiguous", f"'{text}' may count revolutions or radians; use {box}.")
    for other in fits[1:]:
        if not first.is_same_as(other):
            both = f"{first.shown} or {other.shown}"
            meaning = both if first.shown != other.shown else "units of two sizes"
            return Refusal("ambiguous", f"'{text}' may mean {meaning}.")
    if any(each.shown == first.shown and _has_stray_number(each, box) for each in found):
        return Refusal("ambiguous", f"'{text[:30]}' holds more than a unit for this box.")
    return first._replace(others=tuple(dict.fromkeys(_other_meanings(first, found, box))))


def _has_stray_number(reading: UnitReading, box: Unit) -> bool:
    """Whether a % or a ° would rescale a unit that is complete without it, as in "5 kN %"."""
    above = [term for term, power in reading.factors if power > 0]
    strays = [term for term in above if term.spelling in _PURE_NUMBERS]
    return len(above) > 1 and any(term.symbol not in box.pretty for term in strays)


def _other_meanings(
    unit: Conversion, found: list[UnitReading], box: Unit
) -> Iterator[tuple[float, float, str]]:
    fits = (fit for reading in found[:_MOST_OTHERS] if (fit := _fit(reading, box)))
    for other in fits:
        if other.scale > 0 and not other.is_same_as(unit):
            yield other.scale, other.offset, f"{unit.shown} may have been typed for {other.shown}."
        if steps := _binary_steps(other.shown) - _binary_steps(box.pretty):
            yield other.scale * 1.024**steps, 0, "A kilobyte may be 1000 bytes or 1024."
    if unit.offset:
        yield unit.scale, 0, f"This may be a temperature or a difference of two in {unit.shown}."
    if unit.shown == "%" and not box.pretty:
        yield 1, 0, "The box has no unit, but may be meant for a percentage."


def _binary_steps(unit: str) -> int:
    """How many times 1000 stands for 1024 in a unit of bytes, if it does at all."""
    prefix = _DATA_PREFIX.search(unit)
    return "KMGT".index(prefix[1].upper()) + 1 if prefix else 0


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
    """The shift of zero, which only a temperature by itself has: not a rise, nor W/°C."""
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
