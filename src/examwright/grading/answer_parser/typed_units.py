"""The parser of a typed unit, which gives the products of terms that it may stand for."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple

from examwright.formulas.numbers import superscript
from examwright.formulas.units import Unit
from examwright.grading.answer_parser.foreign_units import in_symbols
from examwright.grading.answer_parser.unit_spellings import PREFIXES, Term
from examwright.grading.answer_parser.unit_words import word_readings

_MOST_WORDS = 6
_MOST_READINGS = 400
_LEFT_TO_RIGHT = 3  # the cost of taking J/kg·K for J·K/kg
_LONG_PREFIXES = "|".join(name for name, _ in PREFIXES.values())
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (
            r"\b(?:[a-z]\. ?){2}[a-z]\b\.?|\bh\.p\b|\br p [ms]\b",
            lambda found: re.sub("[. ]", "", found[0]),
        ),
        (
            r"(?:°|(?<![a-z])deg(?:ree)?s?\.?)[ _]?(?=cel[sc]ius|centi|fah?ren|kelvin|rankine)",
            "",
        ),
        (r"(?:° ?|(?<![a-z])deg(?:ree)?s?\.?[ _]?|^[o*']|^\^[o0] ?)([cfkr])(?![a-z])", r"°\1"),
        (r"^([cf])°$", r"°\1"),
        (r"(?-i:(?<=[ ./·*g2])oC\b)", "°C"),
        (r"^(?:\^[o0]|(?-i:o))$", "°"),
        (r"\bper ?cent\b|\bpor ?ci?ento\b", "percent"),
        (r"\b(?-i:C)alories?\b", "Cal"),
        (r"\bcalories?\b", "cal"),
        (r"\bmetric tons?\b", "tonne"),
        (r"\bmetric (?:horse ?power|hp)\b", "PS"),
        (r"\b(horse|electron|light)[ -](power|volt|year)", r"\1\2"),
        (r"\b(kilogram|pound|tonne)s?[ -]force\b", r"\1force"),
        (r"\b(kg|lb)[ ._-]?(?:f|force|wt|weight)\b", r"\1f"),
        (r"\b(mm|cm|in) (?:of )?(?:hg|mercury)\b", r"\1Hg"),
        (r"(?-i:\bm)pa[ .*·-]?s(?:ec)?\b", "mPas"),
        (rf"\b({_LONG_PREFIXES})[ -](?=[a-z]{{3}}|Ω)(?!per\b)", r"\1"),
        (r"\b(k|m|μ)[ -](?=ohm|Ω)", r"\1"),
        (r"\bmicro ?(?!ns?\b)(?=[a-z]{1,2}\b)", "μ"),
        (r"^\(in ([a-z].*)\)$", r"in \1"),
        (r"^in (?!lb|oz|kip|hg|of|per)(?=[a-z])| x(?= )", ""),
        (r"\b(?:square(?!d)|sq(?!uare|rt))[. ]*([a-z]+)", r"\1^2"),
        (r"\b(?:cubic[. ]*|cu[. ]+|cu(?=m\b|mm\b|cm\b|ft\b))([a-z]+)", r"\1^3"),
        (r"[ .]?(?:squared?|sq)\b\.?", "^2"),
        (r" cubed?\b", "^3"),
        (r"(?:√|\bsqrt) ?\(?([a-z]+)(?:(?<=\w)\))?", r" \1^0.5"),
        (r"^(?:r|u|tr)/min$", "rpm"),
        (r"\b(?:per|p[ao]r|pro)\b", "/"),
        (r"^cycles? ?/ ?s(?:ec(?:ond)?)?$", "Hz"),
        (r"^\(?1 ?/", lambda found: found[0].replace("1", "")),
        (r"''", '"'),
    )
]
_POWER = (
    r"(?: ?(?:\^|\*\*) ?(?:\((?P<a>[-+]?[0-9](?:\.[0-9]{1,3}|/[1-9])?)\)"
    r"|(?P<b>[-+]?[0-9](?:\.[0-9]{1,3}|/[1-9])?))|(?P<c>-?[1-9]))(?![0-9])"
)
_TOKEN = re.compile(
    rf"(?:(?P<word>(?:[^\W\d_]|°(?=[CFKRcfkr]))+|[°%‰$€£₹'\"])|(?P<close>[)\]]))(?:{_POWER})?"
    r"|(?P<open>[(\[])|(?P<over>/)|[ ]|(?P<times>[*·×.-])"
)


class UnitReading(NamedTuple):
    cost: int
    factors: tuple[tuple[Term, Fraction], ...]

    @property
    def shown(self) -> str:
        above = [_raised(term, power) for term, power in self.factors if power > 0]
        below = [_raised(term, -power) for term, power in self.factors if power < 0]
        under = f"({'·'.join(below)})" if len(below) > 1 else "".join(below)
        return ("·".join(above) or "1") + (f"/{under}" if below else "")


class _UnitWord(NamedTuple):
    text: str
    side: Fraction  # the power that its place gives it: -1 under the line
    power: Fraction  # its own, which belongs to its last term: ms-1 is m/s


def _raised(term: Term, power: Fraction) -> str:
    if power.denominator != 1:
        return f"{term.symbol}^{float(power):g}"
    return term.symbol + (superscript(str(power)) if power != 1 else "")


def unit_readings(text: str, box: Unit) -> list[UnitReading]:
    """Every unit that the text may stand for, of any dimension; none if it is not a unit."""
    text = in_symbols(text)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    usual, literal = _words(text, slash_takes_all=True), _words(text, slash_takes_all=False)
    found = list(_readings(usual, box, 0))
    return found if literal == usual else found + list(_readings(literal, box, _LEFT_TO_RIGHT))


def _readings(words: list[_UnitWord], box: Unit, cost: int) -> Iterator[UnitReading]:
    if not 0 < len(words) <= _MOST_WORDS:
        return
    is_alone = len(words) == 1 and words[0].power == 1
    options = [word_readings(word.text, box, is_alone) for word in words]
    breadth = max(2, int(_MOST_READINGS ** (1 / len(words))))
    for ways in islice(product(*(each[:breadth] for each in options)), _MOST_READINGS):
        factors: list[tuple[Term, Fraction]] = []
        for word, way in zip(words, ways, strict=True):
            factors.extend((term, word.side) for term in way.terms[:-1])
            factors.append((way.terms[-1], word.side * word.power))
        yield UnitReading(cost + sum(way.cost for way in ways), tuple(factors))


def _words(text: str, slash_takes_all: bool) -> list[_UnitWord]:
    """The words of a unit; none if the text is not made of words, powers and operators."""
    words: list[_UnitWord] = []
    groups: list[tuple[int, Fraction, Fraction]] = []
    outer = side = Fraction(1)
    position, dangling = 0, False
    while token := _TOKEN.match(text, position):
        position = token.end()
        power = Fraction(token["a"] or token["b"] or token["c"] or 1)
        if token["over"] or token["times"]:
            if (dangling and token[0] != "/") or (token["times"] and not words):
                return []
            side, dangling = -outer if token["over"] else side, token[0] != "."
        elif token["open"]:
            groups.append((len(words), outer, side))
            outer = side
        elif token["word"]:
            words.append(_UnitWord(token["word"], side, power))
        elif token["close"]:
            if not groups:
                return []
            start, outer, side = groups.pop()
            words[start:] = [word._replace(side=word.side * power) for word in words[start:]]
        if token["word"] or token["close"]:
            side, dangling = side if slash_takes_all else outer, False
    return [] if position < len(text) or groups or dangling else words
