"""The precision that a question's own words ask for, such as "to the nearest cent"."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from examwright.errors import UserError
from examwright.formulas.numbers import TRUE_FIGURES, to_figures
from examwright.formulas.units import CURRENCIES, Array, Unit, parse_unit
from examwright.questions.acceptance import half_unit
from examwright.questions.model import NumericStep, Template

_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_COUNT = rf"\b(?:to|with|least|give)\s+(\d|{'|'.join(_NUMBERS)})[\s-]*"
_DECIMALS = re.compile(_COUNT + r"(?:decimals?\b|places? of decimals|d\.?\s?p\b)", re.I)
_FIGURES = re.compile(_COUNT + r"(?:sig(?:nificant|\b|fig)|figures?\b|s\.?\s?f\b)", re.I)
_NEAREST = re.compile(
    r"\bnearest\s+(whole\s+)?(\d[\d,]*(?:\.\d+)?)?\s*(per cent|[^\s.,;:)?]*)(?:\s+of an?\s+(\w+))?",
    re.I,
)
# A clause on what goes into the answer, such as "taking g to two figures".
_OF_AN_INPUT = re.compile(
    r"(?:\b(?:tak(?:e|ing)|us(?:e|ing)|read(?:ing)?|assum(?:e|ing)|(?:is|was|are|were) \w+ed)\b"
    r"|(?:^|(?<=[,.;] ))with\b)(?:(?!\banswer|\bresult|\band\b)[^,.;?]|\.\d)*",
    re.I,
)
_ALL_ANSWERS = re.compile(r"\b(?:answers?|results?)\b(?:[^.]|\.\w)*", re.I)
_SMALL_COINS = ("cent", "cents", "penny", "pence", "paisa", "paise")
_COINS = ("dollar", "euro", "pound", "rupee")
_PLACES = {
    **{"number": 1.0, "integer": 1.0, "unit": 1.0, "half": 0.5},
    **{"tenth": 0.1, "hundredth": 0.01, "thousandth": 0.001},
    **{"ten": 10.0, "hundred": 100.0, "thousand": 1000.0, "million": 1e6},
}


@dataclass(frozen=True)
class Precision:
    """A number of significant figures, or else a multiple to round to."""

    figures: int = 0
    multiple: float = 0.0

    def rounded(self, numbers: Array) -> Array:
        if self.figures:
            return to_figures(numbers, self.figures)
        count = np.floor(np.abs(numbers) / self.multiple * (1 + 1e-14) + 0.5)
        return to_figures(np.copysign(count, numbers) * self.multiple, TRUE_FIGURES + 2)

    def error(self, numbers: Array) -> Array:
        """The most that rounding moves each number."""
        if self.figures:
            return half_unit(numbers, self.figures)
        return np.full(np.shape(numbers), self.multiple / 2)


def asked_precision(template: Template, step: NumericStep) -> Precision | None:
    """The precision that the part's question names, or else the opening text for all answers."""
    if not step.ask or step.choices or step.tolerance.kind == "exact":
        return None
    general = " ".join(_ALL_ANSWERS.findall(template.text.text))
    return _precision_in(step.ask.text, step.unit) or _precision_in(general, step.unit)


@lru_cache(maxsize=4096)
def _precision_in(text: str, unit: Unit) -> Precision | None:
    text = _OF_AN_INPUT.sub("", " ".join(re.sub(r"[*$]", "", text).split()))
    if found := _DECIMALS.search(text):
        return Precision(multiple=10.0 ** -_count(found[1]))
    if (found := _FIGURES.search(text)) and _count(found[1]):
        return Precision(figures=_count(found[1]))
    if found := _NEAREST.search(text):
        whole, number, word, of_a = found.groups()
        size = _size_of(word, unit)
        if size is None:  # as in "the nearest whole tooth", or else "the nearest size"
            size = float(bool(whole or number))
        size *= (_size_of(of_a, unit) or 0.0) if of_a else 1.0
        multiple = size * float((number or "1").replace(",", ""))
        return Precision(multiple=multiple) if multiple else None
    return None


def _count(text: str) -> int:
    return int(text) if text.isdigit() else _NUMBERS.index(text.lower())


def _size_of(word: str, unit: Unit) -> float | None:
    """How many of `unit` the word stands for: 0 for another kind of amount, None for no amount."""
    is_money = unit.spelling in CURRENCIES or not unit.pretty
    if word.lower() in _PLACES:
        return _PLACES[word.lower()]
    if word.lower() in _SMALL_COINS:
        return 0.01 * is_money
    is_degree = word.lower().startswith("degree") and unit.pretty.startswith("°")
    is_coin = word.lower().removesuffix("s") in _COINS and is_money
    if word and (is_degree or is_coin or word == unit.pretty):
        return 1.0
    try:
        named = parse_unit(word.replace(" ", ""))
    except UserError:
        return None
    if not word:
        return None
    is_alike = named.dimension == unit.dimension and named.has_angle == unit.has_angle
    return named.scale / unit.scale if is_alike else 0.0
