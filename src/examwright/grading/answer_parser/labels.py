"""What the words before a number say about it: its unit, its size, or something not understood."""

import re
from collections.abc import Iterator

from examwright.formulas.units import Unit
from examwright.grading.answer_parser import phrases
from examwright.grading.answer_parser.number_words import SCALING, words_in
from examwright.grading.answer_parser.parsed_answers import Refusal, RefusedError
from examwright.grading.answer_parser.unit_conversion import Conversion, conversion
from examwright.grading.answer_parser.unit_words import is_surely_a_unit

_PART = re.compile(r"^(?:[0-9]{0,2} ?\([a-i]\)|[0-9]{0,2}[a-z]\)) ?", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[](?:in )?((?:[^()\[\]]|\([^()]*\))+)[)\]]")
_AFTER_IN = re.compile(r"(?:^| )(?:in|en|em|в) (?:units of )?(?=(.+)$)|(/)(?=(.+)$)", re.IGNORECASE)
_AMOUNT = re.compile(r"(?<![\w^])[0-9][0-9.,]* ?[^\s()\[\]]*")  # as in "deflection at 2 m"
# After "in" these may name a member or a point: "the stress in bar", "the current in A".
_MAY_BE_A_NAME = re.compile(r"[A-F]|[A-Z][0-9]|bars?|turns?")
# These are units too, but in a label they are words or symbols: dm is a mean diameter.
_NOT_UNITS = ("in", "dm", "min", "second", "bar")
_DIFFERENCE = re.compile(r"[Δ∆]|\bd_?T|delta|change|diff|rise|drop|fall|crease", re.IGNORECASE)
_SYMBOL_WORDS = re.compile(
    r"max|min|avg|alpha|beta|gamma|delta|epsilon|eta|theta|lambda|rho|sigma|tau|phi|psi|omega",
    re.IGNORECASE,
)
# A word of three letters or more, one in a script that symbols are not written in, or σc.
_WORD = re.compile(r"[^\W\d_]{3,}|[^\W\d_A-Za-zÀ-ɏΑ-ωϐ-ϵ]+|(?<=[σfFPN])_?c\b")


def refuse_scaling(label: str, asked: str) -> None:
    """Refuse a label such as "cost in thousands", unless the question puts it that way."""
    for found in SCALING.finditer(label):
        if found[0].lower().removesuffix("s") not in {x.removesuffix("s") for x in words_in(asked)}:
            reason = f"'{found[0]}' changes the number after it; give the value itself."
            raise RefusedError("ambiguous", reason)


def refuse_difference(label: str, unit: Conversion) -> None:
    """Refuse to move the zero of what the label calls a difference of temperature."""
    if unit.offset and _DIFFERENCE.search(label):
        reason = f"This may be a temperature or a difference of two in {unit.shown}."
        raise RefusedError("ambiguous", reason)


def unknown_word(label: str, asked: str) -> str:
    """A word that is no symbol, no filler and not the question's own, and so may mean anything."""
    if label == "C":  # for compression
        return label
    words = _WORD.findall(_SYMBOL_WORDS.sub(" ", phrases.without_fillers(label)))
    return next((word for word in words if word.lower() not in words_in(asked)), "")


def unit_in(label: str, box: Unit, asked: str) -> Conversion | None:
    """The unit that a label such as "d (m)", "T in kNm" or "T/kNm" gives to a bare number."""
    label = phrases.without_verb(_PART.sub("", label))
    units = []
    for text, is_sure in _mentions(label):
        unit = conversion(text, box)
        if isinstance(unit, Refusal) and is_sure and is_surely_a_unit(text) and text != "min":
            raise RefusedError("ambiguous", unit.reason)
        if isinstance(unit, Conversion):
            units.append((text, unit, is_sure))
    if not units:
        units = [(word, unit, False) for word, unit in _loose_units(label, box, asked)]
    for text, unit, is_sure in units:
        if not unit.is_same_as(units[0][1]) or not (is_sure or unit.changes_nothing):
            raise RefusedError("ambiguous", f"'{text}' may or may not be the unit.")
    return units[0][1] if units else None


def possible_unit(label: str, box: Unit) -> Conversion | None:
    """What the last word of a label would be as a unit, though "N" or "min" is likelier none."""
    words = re.findall(r"[^\W\d_]+", phrases.without_verb(label))
    unit = conversion(words[-1], box) if words and len(words[-1]) <= len("min") else None
    return unit if isinstance(unit, Conversion) and not unit.changes_nothing else None


def _mentions(label: str) -> Iterator[tuple[str, bool]]:
    """Each text that stands where a unit would, and whether it could be nothing else there."""
    for found in _BRACKETED.finditer(label):
        is_attached = label[: found.start()][-1:] != " " and found[0][0] == "("
        yield found[1], not (is_attached and (len(found[1]) == 1 or found[1] == "min"))  # T(s)
    outside = label if "/(" in label else _BRACKETED.sub("", label).strip()
    for found in _AFTER_IN.finditer(outside):
        text = re.sub(r" (?:at|for|of|on) .*", "", found[1] or found[3])
        if not (found[2] and re.search(r" in |[(\[][^)\]]*$", outside[: found.start()])):
            yield text, len(text) > 1 if found[2] else not _MAY_BE_A_NAME.fullmatch(text)


def _loose_units(label: str, box: Unit, asked: str) -> Iterator[tuple[str, Conversion]]:
    """Units that stand among the other words, as in "T_kNm" or "torque kNm"."""
    words = re.findall(r"[^\s_,:()\[\]-]+", _AMOUNT.sub("", label))
    for at, word in enumerate(words):
        is_own = word in _NOT_UNITS or (len(word) > 3 and word.lower() in words_in(asked))
        is_last_letter = len(word) == 1 and 0 < at == len(words) - 1 and f", {word}" in label
        if not is_own and (is_surely_a_unit(word) or is_last_letter):
            unit = conversion(word, box)
            if isinstance(unit, Refusal) and unit.kind == "ambiguous":
                raise RefusedError("ambiguous", unit.reason)
            if isinstance(unit, Conversion):
                yield word, unit
