"""Reading a typed number into the unit of its box."""

import math
import re
from functools import lru_cache

from examwright.formulas.numbers import format_number
from examwright.formulas.units import Unit, parse_unit
from examwright.grading.answer_parser import phrases
from examwright.grading.answer_parser.numerals import out_of_range, take_number
from examwright.grading.answer_parser.parsed_answers import (
    BLANK,
    ParsedNumber,
    Refusal,
    RefusedError,
)
from examwright.grading.answer_parser.typography import is_blank, plain
from examwright.grading.answer_parser.unit_conversion import Conversion, conversion

MAX_LENGTH = 200
# Two forms of one answer, as in "1.2 kN = 1200 N", agree to within this share.
_AGREEMENT = 1e-3
_SIMPLE = re.compile(r"(-?[0-9]{1,15}(?:\.[0-9]{1,20})?)( ?(?:[^\W\d]|[°%]).{0,20})?")
_TINY = 1e-100
_SMALL_NUMBERS = "zero one two three four five six seven eight nine ten eleven twelve"
_WORDS = {word: str(value) for value, word in enumerate(_SMALL_NUMBERS.split())}
_MULTIPLIERS = {"thousand": 1e3, "lakh": 1e5, "million": 1e6, "crore": 1e7, "billion": 1e9}
_MULTIPLIER = re.compile(rf"({'|'.join(_MULTIPLIERS)})s?\b ?(?:of )?", re.IGNORECASE)
_CURRENCY_FIRST = re.compile(r"(-?)([$€£₹]|(?:Rs|USD|EUR|GBP|INR)(?![A-Za-z]))\.? ?(.*[0-9])(.*)")
_COUNTED = re.compile(
    r"(?!(?:hundred|dozen|ten|half|halve|third|quarter|trillion|\w+th)s\b)"
    r"(?:[a-z]{3,}(?<![su])s|teeth|tooth|nos?|people|(?:active|total|full) [a-z]+s|x|×|:1|to 1"
    r"|bolt|rivet|coil|unit|pair|belt|plate|leaf|dimensionless|unitless|\(?no units?\)?|[$€£₹])",
    re.IGNORECASE,
)
_RESISTOR_CODE = re.compile(r"([0-9]{1,3})([RkKM])([0-9]{1,2})(?: ?(?:Ω|[oO]hms?))?")
_SEQUENCES = (("°", "arcmin", "arcsec"), ("h", "min", "s"), ("ft", "in"), ("lb", "oz"))
_PIECE = re.compile(r" ?,? ?([0-9]+(?:\.[0-9]+)?) ?(''|[°'\"]|[a-zA-Z]+)")
_TWO_NUMBERS = "There is more than one number, and only one is asked for."
_NO_NUMBER = "There is no number that can be read in it."


def read_number(text: str, unit: Unit, decimal_mark: str | None = None) -> ParsedNumber | Refusal:
    """The value of `text` in `unit`, or why it has none. `decimal_mark` is the course's, if any."""
    if (simple := _SIMPLE.fullmatch(text)) and (decimal_mark != "," or simple[1][-4:-3] != "."):
        if not simple[2]:
            return ParsedNumber(float(text) + 0.0, unit)
        if known := _suffix(simple[2], unit):
            return _converted(float(simple[1]), known, unit)
    return _read_in_full(text, unit, decimal_mark)


@lru_cache(maxsize=4096)
def _suffix(suffix: str, box: Unit) -> Conversion | None:
    """A class types the same few units, so each is read in full only once, after a trial number."""
    unit = conversion(plain(suffix), box)
    if not isinstance(unit, Conversion) or not _TINY < unit.scale < 1 / _TINY:
        return None
    return unit if _read_in_full(f"7{suffix}", box, None) == _converted(7, unit, box) else None


def _converted(value: float, unit: Conversion | None, box: Unit) -> ParsedNumber:
    result = unit(value) if unit else value
    if not math.isfinite(result):
        raise out_of_range()
    if not unit or (unit.scale, unit.offset) == (1, 0):
        return ParsedNumber(result + 0.0, box)
    space = "" if unit.shown == "°" else " "
    return ParsedNumber(result + 0.0, box, f"{format_number(value)}{space}{unit.shown}")


def _read_in_full(text: str, unit: Unit, decimal_mark: str | None) -> ParsedNumber | Refusal:
    if is_blank(text):
        return BLANK
    if len(text.strip()) > MAX_LENGTH:
        return Refusal("unreadable", f"It is longer than the {MAX_LENGTH} characters allowed.")
    try:
        return _NumberParser(unit, decimal_mark).answer(plain(text.strip()))
    except RefusedError as error:
        return error.refusal


class _NumberParser:
    def __init__(self, box: Unit, decimal_mark: str | None) -> None:
        self._box = box
        self._decimal_mark = decimal_mark

    def answer(self, text: str) -> ParsedNumber:
        phrases.refuse_damage(text.removeprefix("'"))
        sides = phrases.sides(text)
        if len(sides) > 1 and sides[-1][0].isalpha() and not re.search("[0-9]", sides[-1]):
            sides = sides if sides[0][0].isalpha() else [sides[-1], *sides[:-1]]  # 50 mm = d
        if not sides:
            raise RefusedError("unreadable", _NO_NUMBER)
        *earlier, last = sides
        label = earlier.pop(0) if earlier and phrases.is_label(earlier[0]) else ""
        number = self._amount(last, label)
        for side in earlier:
            if not phrases.is_working(side) or self._has_unit(side):
                self._check_agrees(side, number)
        return number

    def _has_unit(self, side: str) -> bool:
        return bool(re.fullmatch(r"[-+0-9.,]+ ?[^\W\d_π][\w/*·^-]*", side))

    def _check_agrees(self, side: str, number: ParsedNumber) -> None:
        try:
            other = self._amount(side, "").value
        except RefusedError:
            raise RefusedError("ambiguous", _TWO_NUMBERS) from None
        if not math.isclose(other, number.value, rel_tol=_AGREEMENT):
            raise RefusedError("ambiguous", _TWO_NUMBERS)

    def _amount(self, text: str, label: str) -> ParsedNumber:
        if both := re.fullmatch(
            r"(.*[0-9].*?)(?<![x×*·/^]) \(([-+]?[0-9][^()/]*(?:/[^\W\d][^()]*)?)\)", text
        ):
            number = self._amount(both[1], label)
            self._check_agrees(both[2], number)
            return number
        text = self._number_first(text)
        found = take_number(text, self._decimal_mark)
        if not found:
            return self._after_words(text)
        value, rest = found[0], re.sub(r"^\. ?(?=[^\W\d])", "", found[1].strip())
        phrases.refuse_sense(rest)
        if multiplier := _MULTIPLIER.match(rest):
            value, rest = value * _MULTIPLIERS[multiplier[1].lower()], rest[multiplier.end() :]
            if self._box.turns and not self._box.dimension:
                rest = rest or "rev"  # in a box for Mrev too
            if not self._box.pretty and rest.lower().startswith("rev"):
                # Bearing lives are asked for in millions of revolutions as often as not.
                raise RefusedError("ambiguous", "The box has no unit; give the number alone.")
        if not rest and self._box.pretty == "°" and re.search("π|pi", text, re.IGNORECASE):
            raise RefusedError("ambiguous", "An angle with π may be in radians; give its unit.")
        if not rest:
            return _converted(value, self._unit_in(label), self._box)
        return self._sequence(text) or _converted(value, self._conversion(rest, text), self._box)

    def _number_first(self, text: str) -> str:
        """Turn the forms that do not start with their number into ones that do."""
        if re.fullmatch(r"\([0-9.,]+\)", text):
            raise RefusedError("ambiguous", "The brackets may stand for a minus sign.")
        if bracketed := re.fullmatch(r"\(([^()]*[0-9][^()]*)\)([^()]*)", text):
            is_whole = not bracketed[2] or not re.search(r"^ ?(?:\^|\*\*)|[0-9]", bracketed[2][:3])
            text = f"{bracketed[1]} {bracketed[2]}".strip() if is_whole else text
        if money := _CURRENCY_FIRST.fullmatch(text):
            return f"{money[1]}{money[3]} {money[2]}{money[4]}"
        if self._is_in("meter") and (thread := re.fullmatch(r"M ?([0-9.]+)(?: bolts?)?", text)):
            return f"{thread[1]} mm"
        if self._is_in("ohm") and (code := _RESISTOR_CODE.fullmatch(text)):
            return f"{code[1]}.{code[3]} {code[2].replace('R', '')}Ω"
        word, space, rest = text.partition(" ")
        return f"{_WORDS.get(word.lower(), word)}{space}{rest}"

    def _is_in(self, spelling: str) -> bool:
        return self._box.dimension == parse_unit(spelling).dimension

    def _after_words(self, text: str) -> ParsedNumber:
        """ "Torque 450 Nm" is an answer and "see page 3" is not: the unit tells them apart."""
        words = re.match(r"(?:[^\W\d_][^\W\d]* ){1,5}(?=-?[0-9.])", text)
        is_function = (
            re.search(
                r"\b(?:a?sin|a?cos|a?tan|log|ln|exp|root|half|twice|of) $",
                text[: words.end()].lower(),
            )
            if words
            else None
        )
        if words and not is_function and not phrases.has_alternatives(text):
            found = take_number(text[words.end() :], self._decimal_mark)
            is_signed = re.search("minus|negative|compress", words[0], re.IGNORECASE)
            if found and not is_signed and not set(words[0].lower().split()) & set(_WORDS):
                unit = conversion(found[1].strip(), self._box)
                if isinstance(unit, Conversion):
                    return _converted(found[0], unit, self._box)
        if len(re.findall(r"(?<![\w.,])[0-9][0-9.,]*", text)) > 1 and phrases.has_alternatives(
            text
        ):
            raise RefusedError("ambiguous", _TWO_NUMBERS)
        raise RefusedError("unreadable", _NO_NUMBER)

    def _unit_in(self, label: str) -> Conversion | None:
        """The unit in a label such as "d (m)" or "T in kNm"."""
        if found := re.search(r"[(\[](?:in )?([^()\[\]]+)[)\]]$| in (\S+)$", label):
            unit = conversion(found[1] or found[2], self._box)
            if isinstance(unit, Conversion) and (unit.scale, unit.offset) != (1, 0):
                if found[1] and label[found.start() - 1] != " ":  # T(s) may be a function of s
                    raise RefusedError("ambiguous", f"'{found[1]}' may or may not be the unit.")
                return unit
        return None

    def _conversion(self, rest: str, text: str) -> Conversion | None:
        unit = conversion(rest, self._box)
        if isinstance(unit, Conversion):
            return unit
        if rest in ("k", "K", "M", "G") and (
            rest != "K" or not text.endswith(" K") or self._is_in("ohm")
        ):
            return self._bare_prefix(rest)
        is_count = not self._box.pretty and _COUNTED.fullmatch(
            rest.replace(" ", "", rest[0] == ":")
        )
        if is_count and (unit is None or rest.lower() in ("$", "€", "£", "₹", "pcs", "no", "nos")):
            return None
        if unit:
            raise RefusedError(unit.kind, unit.reason)
        if re.match(r"[.,]+[0-9]|[*×^+/(]|x ?[0-9]", rest) and re.search("[0-9]", rest):
            raise RefusedError("unreadable", "It is not one number; any sum must be worked out.")
        if re.search(r"(?<![^\W\d_])(?<![\^0-9])[0-9]", rest):
            raise RefusedError("ambiguous", _TWO_NUMBERS)
        raise RefusedError("unreadable", f"'{rest[:30]}' is not a unit that can be read.")

    def _bare_prefix(self, prefix: str) -> Conversion:
        """4.7k is 4700 in a box without a prefix. In a box for kN it may be either."""
        if self._is_in("ohm"):
            unit = conversion(f"{prefix.replace('K', 'k')}Ω", self._box)
            if isinstance(unit, Conversion):
                return unit
        if prefix == "k" and self._box.scale == 1 and "k" not in self._box.pretty:
            return Conversion(1e3, 0, "thousand")
        raise RefusedError("ambiguous", f"'{prefix}' by itself does not say which unit is meant.")

    def _sequence(self, text: str) -> ParsedNumber | None:
        """30°15', 1 h 30 min or 5 ft 6 in."""
        digits = text.removeprefix("-")
        pieces = list(_PIECE.finditer(digits))
        if len(pieces) < 2 or "".join(piece[0] for piece in pieces) != digits:
            return None
        units = [conversion(piece[2], self._box) for piece in pieces]
        fitting = [unit for unit in units if isinstance(unit, Conversion)]
        shown = tuple(unit.shown.replace("'", "arcmin").replace('"', "arcsec") for unit in fitting)
        runs = {run[start:end] for run in _SEQUENCES for start in (0, 1) for end in (2, 3)}
        if len(fitting) < len(units) or shown not in runs:
            return None
        amounts = [unit(float(piece[1])) for unit, piece in zip(fitting, pieces, strict=True)]
        if any(amount >= unit(1) for amount, unit in zip(amounts[1:], fitting, strict=False)):
            return None  # "1 ft 12 in" may be one length said twice
        return ParsedNumber(
            math.copysign(sum(amounts), -1 if text != digits else 1), self._box, text
        )
