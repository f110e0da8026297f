"""What else a typed number may mean. A wrong answer is for review if one of these is right."""

import re
from math import gcd

from examwright.formulas.units import Unit
from examwright.grading.answer_parser.numerals import take_number
from examwright.grading.answer_parser.parsed_answers import OtherReading, ParsedNumber, RefusedError
from examwright.grading.answer_parser.unit_conversion import Conversion, conversion

# What a word or a prefix can multiply by: per cent, lakh, crore and the powers of a thousand.
_FACTORS = (1, -1, 1e-9, 1e-6, 1e-3, 1e-2, 1e2, 1e3, 1e5, 1e6, 1e7, 1e9)
_TWO_NUMERALS = re.compile(r"[-+]? ?([0-9.,]+) ?/ ?([0-9.,]+) ?")
_LARGEST_DENOMINATOR = 9
_PARTS_OF_AN_INCH = (16, 32, 64)
# Two numbers closer than this factor may be two tries at one answer, or its two limits.
_ALIKE = 2.0
_NEARLY_EQUAL = 1.25
_SLASH = "The slash may divide, or may stand between two answers."


def of_unit(value: float, unit: Conversion | None, box: Unit) -> tuple[OtherReading, ...]:
    """For a number with this unit, or with none."""
    if unit:
        return tuple(OtherReading(value * x + offset, why) for x, offset, why in unit.others)
    if box.pretty == "%" and abs(value) <= 1:
        return (OtherReading(100 * value, "This may be a fraction, and the box is in %."),)
    return ()


def of_qualifier(value: float, word: str) -> tuple[OtherReading, ...]:
    return (OtherReading(-value, f"'{word}' may stand for a sign."),)


def of_unknown_word(value: float, word: str) -> tuple[OtherReading, ...]:
    reason = f"'{word[:30]}' is not understood, and may change the sign or the size."
    return tuple(OtherReading(value * factor, reason) for factor in _FACTORS[1:])


def of_wrong_unit(value: float, typed: str, box: Unit, reason: str) -> tuple[OtherReading, ...]:
    """The number whatever its unit, and with a mass taken as its weight, as in kg/cm²."""
    values = [value * factor for factor in _FACTORS]
    weight = conversion(re.sub(r"(?i)\b(kg|t)s?(?=\b|c?m)", r"\1f ", typed).strip(), box)
    values += [weight(value)] if isinstance(weight, Conversion) else []
    return tuple(OtherReading(each, reason) for each in values)


def of_slash(
    numeral: str, quotient: float, number: ParsedNumber, decimal_mark: str | None
) -> tuple[OtherReading, ...]:
    """Each of the two numbers of a fraction. It is refused if nobody would write it as one."""
    pair = _TWO_NUMERALS.fullmatch(numeral)
    found = [take_number(each, decimal_mark) for each in pair.groups()] if pair else []
    sizes = [each[0] for each in found if each]
    if len(sizes) < 2 or not quotient:
        return ()
    if not _is_usual_fraction(sizes[0], sizes[1], has_unit=bool(number.unit.pretty)):
        raise RefusedError("ambiguous", _SLASH)
    return tuple(OtherReading(each * number.value / abs(quotient), _SLASH) for each in sizes)


def _is_usual_fraction(above: float, below: float, has_unit: bool) -> bool:
    ratio = max(above, below) / min(above, below)
    if not (above.is_integer() and below.is_integer()):
        return ratio > _ALIKE if has_unit else ratio > _NEARLY_EQUAL
    if not has_unit:
        return True  # a probability or a ratio of teeth need not be reduced
    if gcd(int(above), int(below)) > 1 and below > _LARGEST_DENOMINATOR:
        return False
    is_simple = below <= _LARGEST_DENOMINATOR or (below in _PARTS_OF_AN_INCH and above < below)
    return ratio > _ALIKE or (is_simple and gcd(int(above), int(below)) == 1)
