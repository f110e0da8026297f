"""Amounts that are not a number and then a unit: $5, M20, 4k7, "five", and 5 ft 6 in."""

import math
import re

from examwright.formulas.units import Unit, parse_unit
from examwright.grading.answer_parser.number_words import SMALL_NUMBERS, take_multiplier
from examwright.grading.answer_parser.parsed_answers import ParsedNumber, RefusedError
from examwright.grading.answer_parser.unit_conversion import Conversion, conversion

_CURRENCY_FIRST = re.compile(r"(-?)([$€£₹]|(?:Rs|USD|EUR|GBP|INR)(?![A-Za-z]))\.? ?(.*[0-9])(.*)")
_RESISTOR_CODE = re.compile(r"([0-9]{1,3})([RkKM])([0-9]{1,2}|(?<=R))(?: ?(?:Ω|[oO]hms?))?")
_SEQUENCES = (("°", "arcmin", "arcsec"), ("h", "min", "s"), ("ft", "in"), ("lb", "oz"))
_PIECE = re.compile(r" ?,? ?([0-9]+(?:\.[0-9]+)?) ?(''|[°'\"]|[a-zA-Z]+)")


def measures(box: Unit, spelling: str) -> bool:
    """Whether the box is for what this unit measures."""
    return box.dimension == parse_unit(spelling).dimension


def number_first(text: str, box: Unit) -> str:
    """The text in a form that starts with its number."""
    if re.fullmatch(r"[$€£₹]? ?\([$€£₹]? ?[0-9.,]+ ?[$€£₹%]?\) ?[^0-9^*]*", text):
        raise RefusedError("ambiguous", "The brackets may stand for a minus sign.")
    if bracketed := re.fullmatch(r"\(([^()]*[0-9][^()]*)\)([^()]*)", text):
        is_whole = not bracketed[2] or not re.search(r"^ ?(?:\^|\*\*)|[0-9]", bracketed[2][:3])
        text = f"{bracketed[1]} {bracketed[2]}".strip() if is_whole else text
    if money := _CURRENCY_FIRST.fullmatch(text):
        sign, currency, amount, rest = money.groups()
        if (multiplier := take_multiplier(rest.strip())) and not multiplier[1]:
            return f"{sign}{amount}{rest} {currency}"
        return f"{sign}{amount} {currency} {rest.strip()}".strip()
    if measures(box, "meter") and (thread := re.fullmatch(r"M ?([0-9.]+)(?: bolts?)?", text)):
        return f"{thread[1]} mm"
    if measures(box, "ohm") and (code := _RESISTOR_CODE.fullmatch(text)):
        return f"{code[1]}.{code[3] or 0} {code[2].replace('R', '')}Ω"
    word, space, rest = text.partition(" ")
    return f"{SMALL_NUMBERS.get(word.lower(), word)}{space}{rest}"


def in_several_units(text: str, box: Unit) -> ParsedNumber | None:
    """An amount in several units, such as 30°15', 1 h 30 min or 5 ft 6 in."""
    digits = text.removeprefix("-")
    pieces = list(_PIECE.finditer(digits))
    if len(pieces) < 2 or "".join(piece[0] for piece in pieces) != digits:
        return None
    units = [conversion(piece[2], box) for piece in pieces]
    fitting = [unit for unit in units if isinstance(unit, Conversion)]
    shown = tuple(unit.shown.replace("'", "arcmin").replace('"', "arcsec") for unit in fitting)
    runs = {run[start:end] for run in _SEQUENCES for start in (0, 1) for end in (2, 3)}
    if len(fitting) < len(units) or shown not in runs:
        return None
    amounts = [unit(float(piece[1])) for unit, piece in zip(fitting, pieces, strict=True)]
    if any(amount >= unit(1) for amount, unit in zip(amounts[1:], fitting, strict=False)):
        return None  # "1 ft 12 in" may be one length said twice
    return ParsedNumber(math.copysign(sum(amounts), -1 if text != digits else 1), box, text)
