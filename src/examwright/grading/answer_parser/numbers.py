"""The parser of a typed number, which gives its value in the unit of its box."""

import math
import re
from dataclasses import replace
from functools import lru_cache

from examwright.formulas.numbers import format_number
from examwright.formulas.units import Unit
from examwright.grading.answer_parser import labels, other_readings, phrases
from examwright.grading.answer_parser.number_words import SMALL_NUMBERS, is_counted, take_multiplier
from examwright.grading.answer_parser.numerals import out_of_range, take_number
from examwright.grading.answer_parser.parsed_answers import (
    BLANK,
    OtherReading,
    ParsedNumber,
    Refusal,
    RefusedError,
)
from examwright.grading.answer_parser.qualifiers import label_qualifier, take_qualifier
from examwright.grading.answer_parser.special_forms import in_several_units, measures, number_first
from examwright.grading.answer_parser.typography import is_blank, plain
from examwright.grading.answer_parser.unit_conversion import Conversion, conversion
from examwright.grading.answer_parser.unit_words import is_surely_a_unit

MAX_LENGTH = 200
# Two forms of one answer, as in "1.2 kN = 1200 N", agree to within this share.
_AGREEMENT = 1e-3
_SIMPLE = re.compile(r"(-?[0-9]{1,15}(?:\.[0-9]{1,20})?)( ?(?:[^\W\d]|[°%]).{0,20})?")
_TINY = 1e-100
_THING = re.compile(r"(.+?) (?:of (?:the )?([\w ]+)|((?:[A-Z][a-z]?[0-9]?){2,}))")
_FUNCTION = re.compile(r"\b(?:a?sin|a?cos|a?tan|log|ln|exp|root|half|twice|of) $", re.IGNORECASE)
_FRACTION = re.compile(r"[0-9.,]+ ?/ ?[0-9.,]+ ?")
_TWO_NUMBERS = "There is more than one number, and only one is asked for."
_NO_NUMBER = "There is no number that can be read in it."


def read_number(
    text: str, unit: Unit, decimal_mark: str | None = None, asked: str = ""
) -> ParsedNumber | Refusal:
    """The value of `text` in `unit`, or why it has none.

    `decimal_mark` is the course's, if any. `asked` is the question's wording, whose own words,
    such as "compressive" or "rms", a student may repeat.
    """
    if (simple := _SIMPLE.fullmatch(text)) and (decimal_mark != "," or simple[1][-4:-3] != "."):
        if not simple[2]:
            return _converted(float(text), None, unit)
        if known := _suffix(simple[2], unit, asked):
            return _converted(float(simple[1]), known, unit)
    return _read_in_full(text, unit, decimal_mark, asked)


@lru_cache(maxsize=4096)
def _suffix(suffix: str, box: Unit, asked: str) -> Conversion | None:
    """The conversion for a suffix that is only a unit. A class types the same few."""
    unit = conversion(plain(suffix), box)
    if not isinstance(unit, Conversion) or not _TINY < unit.scale < 1 / _TINY:
        return None
    in_full = _read_in_full(f"7{suffix}", box, None, asked)
    return unit if in_full == _converted(7, unit, box) else None


def _converted(value: float, unit: Conversion | None, box: Unit) -> ParsedNumber:
    result = unit(value) if unit else value
    if not math.isfinite(result):
        raise out_of_range()
    others = other_readings.of_unit(value, unit, box)
    if not unit or unit.changes_nothing:
        return ParsedNumber(result + 0.0, box, "", others)
    space = "" if unit.shown == "°" else " "
    return ParsedNumber(result + 0.0, box, f"{format_number(value)}{space}{unit.shown}", others)


def _or_else(number: ParsedNumber, others: tuple[OtherReading, ...]) -> ParsedNumber:
    return replace(number, other_readings=(*number.other_readings, *others)) if others else number


def _read_in_full(
    text: str, unit: Unit, decimal_mark: str | None, asked: str
) -> ParsedNumber | Refusal:
    if is_blank(text):
        return BLANK
    if len(text.strip()) > MAX_LENGTH:
        return Refusal("unreadable", f"It is longer than the {MAX_LENGTH} characters allowed.")
    try:
        return _NumberParser(unit, decimal_mark, asked).answer(plain(text.strip()))
    except RefusedError as error:
        return error.refusal


class _NumberParser:
    def __init__(self, box: Unit, decimal_mark: str | None, asked: str) -> None:
        self._box = box
        self._decimal_mark = decimal_mark
        self._asked = asked

    def answer(self, text: str) -> ParsedNumber:
        phrases.refuse_damage(text.removeprefix("'"))
        if not self._box.pretty and re.search(r"[0-9]!\.?$", text):
            raise RefusedError("ambiguous", "The ! may stand for a factorial; work it out.")
        if measures(self._box, "second") and re.search(r"[0-9] ?ans\.?$", text):
            raise RefusedError("ambiguous", "'ans' may mean the answer, or years.")
        pieces = phrases.sides(text)
        sides = [each.text for each in pieces if each.text]
        if len(sides) > 1 and sides[-1][0].isalpha() and not re.search("[0-9]", sides[-1]):
            sides = sides if sides[0][0].isalpha() else [sides[-1], *sides[:-1]]  # 50 mm = d
        if not sides:
            raise RefusedError("unreadable", _NO_NUMBER)
        *earlier, last = sides
        name = earlier.pop(0) if earlier and phrases.is_label(earlier[0]) else ""
        words = [pieces[0].label, name, *(each.label for each in pieces[1:])]
        number = self._labelled(last, " ".join(filter(None, words)))
        for side in earlier:
            if not phrases.is_working(side) or self._has_unit(side):
                self._check_agrees(side, number)
        return number

    def _labelled(self, text: str, label: str) -> ParsedNumber:
        """An amount, once its label is known not to change it."""
        number = self._amount(text, label)
        if not label:
            return number
        labels.refuse_scaling(label, self._asked)
        bare = phrases.without_verb(label)
        if word := label_qualifier(bare, number.value, self._box, self._asked):
            number = _or_else(number, other_readings.of_qualifier(number.value, word))
        if word := labels.unknown_word(label, self._asked):
            number = _or_else(number, other_readings.of_unknown_word(number.value, word))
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
        text = number_first(text, self._box)
        found = take_number(text, self._decimal_mark)
        if not found:
            return self._after_words(text, label)
        value, rest = found[0], re.sub(r"^\. ?(?=[^\W\d])", "", found[1].strip())
        rest, qualifier = take_qualifier(rest, value, self._box, self._asked)
        rest = self._without_remark(rest)
        numeral = text.removesuffix(found[1])
        number = self._with_unit(value, numeral, rest, label)
        others = other_readings.of_slash(numeral, value, number, self._decimal_mark)
        if qualifier:
            others += other_readings.of_qualifier(number.value, qualifier)
        return _or_else(number, others)

    def _without_remark(self, rest: str) -> str:
        """What follows a number, less a "max", or the question's own name for what is measured."""
        if self._box.pretty and rest.endswith("(-)"):
            raise RefusedError("ambiguous", "The dash may be a minus sign or only punctuation.")
        rest = re.sub(r"[ ,(]*\bmax(?:imum)?\)?$", "", rest, flags=re.IGNORECASE)
        if not measures(self._box, "second"):
            rest = re.sub(r" ?\(min\.?\)$", "", rest, flags=re.IGNORECASE)
        if isinstance(conversion(rest, self._box), Conversion):
            return rest
        thing = _THING.fullmatch(rest)
        is_asked = thing and re.search(rf"\b{thing[2] or thing[3]}\b", self._asked)
        return thing[1] if thing and is_asked and not is_surely_a_unit(thing[3] or "") else rest

    def _with_unit(self, value: float, numeral: str, rest: str, label: str) -> ParsedNumber:
        text = f"{numeral} {rest}"
        if multiplier := take_multiplier(rest):
            value, rest = value * multiplier[0], multiplier[1]
            if self._box.turns and not self._box.dimension:
                rest = rest or "rev"  # in a box for Mrev too
            if not self._box.pretty and rest.lower().startswith("rev"):
                # Bearing lives are asked for in millions of revolutions as often as not.
                raise RefusedError("ambiguous", "The box has no unit; give the number alone.")
        if rest and (sequence := in_several_units(text, self._box)):
            return sequence
        if rest:
            unit = self._conversion(value, rest)
        else:
            unit = labels.unit_in(label, self._box, self._asked)
            self._refuse_unclear_scale(numeral, unit)
        if unit:
            labels.refuse_difference(label, unit)
        number = _converted(value, unit, self._box)
        if unit and not rest and not unit.changes_nothing:
            reason = f"The {unit.shown} before the number may not be its unit."
            return _or_else(number, (OtherReading(value, reason),))
        if not unit and not rest and (possible := labels.possible_unit(label, self._box)):
            reason = f"The {possible.shown} before the number may be its unit."
            return _or_else(number, (OtherReading(possible(value), reason),))
        return number

    def _refuse_unclear_scale(self, numeral: str, unit: Conversion | None) -> None:
        if not unit and self._box.pretty == "°" and re.search("π|pi", numeral, re.IGNORECASE):
            raise RefusedError("ambiguous", "An angle with π may be in radians; give its unit.")
        if not unit and self._box.pretty == "%" and _FRACTION.fullmatch(numeral):
            raise RefusedError("ambiguous", "A fraction may be a share of one or of a hundred.")

    def _after_words(self, text: str, label: str) -> ParsedNumber:
        """An amount after words, as in "Torque 450 Nm". It needs a unit: "see page 3" is none."""
        words = re.match(r"(?:[^\W\d_][^\W\d]* ){1,5}(?=-?[0-9.])", text)
        if words and not _FUNCTION.search(words[0]) and not phrases.has_alternatives(text):
            found = take_number(text[words.end() :], self._decimal_mark)
            if found and set(words[0].lower().split()).isdisjoint(SMALL_NUMBERS):
                rest = take_qualifier(found[1].strip(), found[0], self._box, self._asked)[0]
                if isinstance(conversion(rest, self._box), Conversion):
                    return self._labelled(text[words.end() :], f"{label} {words[0]}".strip())
        numerals = re.findall(r"(?<![\w.,])[0-9][0-9.,]*", text)
        if len(numerals) > 1 and phrases.has_alternatives(text):
            raise RefusedError("ambiguous", _TWO_NUMBERS)
        raise RefusedError("unreadable", _NO_NUMBER)

    def _conversion(self, value: float, rest: str) -> Conversion | None:
        unit = conversion(rest, self._box)
        if isinstance(unit, Conversion):
            return unit
        if rest in ("k", "K", "M", "G"):
            return self._bare_prefix(rest)
        if not self._box.pretty and is_counted(rest, self._asked):
            return None
        if unit and unit.kind == "wrong-dimension":
            others = other_readings.of_wrong_unit(value, rest, self._box, unit.reason)
            raise RefusedError(unit.kind, unit.reason, others)
        if unit and not re.search(r"[0-9]{2}| [0-9]", rest):
            raise RefusedError(unit.kind, unit.reason)
        if re.match(r"[.,]+[0-9]|[*×^+/(]|x ?[0-9]", rest) and re.search("[0-9]", rest):
            raise RefusedError("unreadable", "It is not one number; any sum must be worked out.")
        if re.search(r"(?<![^\W\d_])(?<![\^0-9])[0-9]", rest):
            raise RefusedError("ambiguous", _TWO_NUMBERS)
        raise RefusedError("unreadable", f"'{rest[:30]}' is not a unit that can be read.")

    def _bare_prefix(self, prefix: str) -> Conversion:
        """The meaning of a prefix alone: 4.7k is 4700, but in a box for kN it may be 4.7."""
        if measures(self._box, "ohm"):
            unit = conversion(f"{prefix.replace('K', 'k')}Ω", self._box)
            if isinstance(unit, Conversion):
                return unit
        if prefix == "k" and self._box.scale == 1 and "k" not in self._box.pretty:
            return Conversion(1e3, 0, "thousand")
        raise RefusedError("ambiguous", f"'{prefix}' by itself does not say which unit is meant.")
