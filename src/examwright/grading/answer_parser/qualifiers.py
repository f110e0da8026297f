"""Words that give a number a direction or a scale to count on, such as "compressive" or "rms".

The number beside such a word can be taken as it stands only if the question uses the word too.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from examwright.formulas.units import Unit
from examwright.grading.answer_parser.parsed_answers import RefusedError
from examwright.grading.answer_parser.special_forms import measures

_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_NEVER = "(?!)"


class _Qualifier(NamedTuple):
    anywhere: str = _NEVER  # a pattern that has this sense wherever it stands
    alone: str = _NEVER  # and one that has it only by itself: "loss", but not "head loss"
    is_default: bool = False  # whether a bare number already means this

    @property
    def pattern(self) -> str:
        return f"(?:{self.anywhere}|{self.alone})"


class _Opposites(NamedTuple):
    members: tuple[_Qualifier, ...]
    doubt: str = "may stand for a sign; give the number with its sign alone"
    applies_to: Callable[[Unit], bool] = lambda box: True


_COMPRESSION = _Qualifier(
    r"compress(?:ive|ion|ed|ão|ione|iva)(?! (?:ratio|spring|stroke|work|index))|compresi[oó]n"
    r"|compr?|druck(?:spannung|kraft)|сжа\w+",
    r"(?-i:\(C\))",
)
_TENSION = _Qualifier(alone=r"tensile|tension|\(T\)", is_default=True)
_OPPOSITES = (
    _Opposites((_TENSION, _COMPRESSION)),
    _Opposites(
        (
            _Qualifier(r"(?:anti|counter)[- ]?clockwise|ccw|acw"),
            _Qualifier(r"(?<!anti[- ])(?<!counter[- ])clockwise|cw"),
        )
    ),
    _Opposites((_Qualifier("upwards?", "up|↑"), _Qualifier("downwards?", "down|↓"))),
    _Opposites(
        (
            _Qualifier("rightwards?", "(?:to the )?right"),
            _Qualifier("leftwards?", "(?:to the )?left|←"),
        )
    ),
    _Opposites(tuple(_Qualifier(f"{x}wards?", x) for x in ("north", "south", "east", "west"))),
    _Opposites((_Qualifier("outwards?"), _Qualifier("inwards?"))),
    _Opposites((_Qualifier("forwards?", is_default=True), _Qualifier("backwards?"))),
    _Opposites((_Qualifier("sagging"), _Qualifier("hogging"))),
    _Opposites((_Qualifier("leading", "leads?"), _Qualifier("lagging", "lags?"))),
    _Opposites((_Qualifier(alone="inductive"), _Qualifier(alone="capacitive"))),
    _Opposites((_Qualifier("repulsi(?:ve|on)"), _Qualifier("attracti(?:ve|on)"))),
    _Opposites(
        (
            _Qualifier("increased?|gained", "increases|rise|gain|profit|surplus", is_default=True),
            _Qualifier("decreased?|lost|deficit", "decreases|fall|drop|loss|reduction"),
        )
    ),
    _Opposites(
        (
            _Qualifier("absorbed|endothermic", is_default=True),
            _Qualifier("released|exothermic|evolved|liberated|rejected|given (?:off|out)"),
        )
    ),
    _Opposites(
        (
            _Qualifier("elongation|extension", "longer", is_default=True),
            _Qualifier("contraction|shortening", "shorter"),
        )
    ),
    _Opposites(
        (_Qualifier("acceleration", is_default=True), _Qualifier("deceleration|retardation"))
    ),
    _Opposites((_Qualifier("done by", is_default=True), _Qualifier("done on", is_default=True))),
    _Opposites(
        (_Qualifier("radius|^r$", is_default=True), _Qualifier("diameter|dia", is_default=True)),
        "is not what the question asks for",
        lambda box: measures(box, "meter"),
    ),
    _Opposites((_Qualifier(alone="real", is_default=True), _Qualifier("virtual|inverted"))),
    _Opposites(
        (
            _Qualifier("p?gauge|gage|p_?g|rel(?:ative)?|manom[eé]tri\\w+|überdruck", r"\(g\)"),
            _Qualifier("p?abs|absolut[eao]?", r"\(a\)"),
            _Qualifier("vacuum|vac"),
        ),
        "says where the pressure is counted from, which may not be what was asked",
        lambda box: measures(box, "pascal"),
    ),
    _Opposites(
        (
            _Qualifier(r"[uvie]?r\.?m\.?s\.?|[uvie]?eff|effective"),
            _Qualifier("[uvi]?avg|average"),
            _Qualifier(r"peak[- ]to[- ]peak|[uvi]?p-?p|pk-pk"),
            _Qualifier(r"(?<!to[- ])[uvi]?peak(?![- ]to)|pk|amplitude", "max(?:imum)?"),
        ),
        "names one measure of an alternating value, which may not be the one asked for",
        lambda box: bool(re.fullmatch(r"[kMmµμn]?[VA]", box.pretty)),
    ),
)


def take_qualifier(rest: str, number: float, box: Unit, asked: str) -> tuple[str, str]:
    """What follows a number, less any qualifier at its end that is safe, and that qualifier."""
    for opposites, member in _members(box) if rest else ():
        found = _at_the_end(member.pattern).search(rest)
        if found and (found.start() or not re.fullmatch(r"\(.\)", rest)):  # 85 (C) is a unit
            word = found["word"].strip("()")
            if member is _COMPRESSION and number < 0:
                return rest[: found.start()], word  # the sign and the word agree
            if (member.is_default and number < 0) or not _is_asked(opposites, member, asked):
                raise RefusedError("ambiguous", f"'{word}' {opposites.doubt}.")
            return rest[: found.start()], word
    return rest, ""


def label_qualifier(label: str, number: float, box: Unit, asked: str) -> str:
    """The qualifier in a label, if it has one that is safe."""
    word = ""
    for opposites, member in _members(box):
        found = _as_a_word(member.anywhere).search(label)
        if found := found or _as_a_word(member.alone).fullmatch(label):
            word = found[0].strip("()")
            agrees = member is _COMPRESSION and number < 0
            if not agrees and not _is_asked(opposites, member, asked):
                raise RefusedError("ambiguous", f"'{word}' {opposites.doubt}.")
    return word


def _members(box: Unit) -> Iterator[tuple[_Opposites, _Qualifier]]:
    for opposites in _OPPOSITES:
        if opposites.applies_to(box):
            yield from ((opposites, member) for member in opposites.members)


def _is_asked(opposites: _Opposites, member: _Qualifier, asked: str) -> bool:
    """Whether the question wants the number in this sense."""
    named = [each for each in opposites.members if _as_a_word(each.pattern).search(asked)]
    if member.is_default:
        return member in named or not named
    if _as_a_word(rf"{member.pattern} (?:(?:is|as|taken|being) )*positive").search(asked):
        return True
    return named == [member] and not re.search("negative|positive|sign", asked, re.IGNORECASE)


@lru_cache(maxsize=256)
def _as_a_word(pattern: str) -> re.Pattern[str]:
    return re.compile(f"{_START}(?:{pattern}){_END}", re.IGNORECASE)


@lru_cache(maxsize=256)
def _at_the_end(pattern: str) -> re.Pattern[str]:
    start = rf"(?:{_START}|(?=[(↑↓←])|(?-i:(?<=[VA])(?=rms|p)))"  # as in MPa(g) and Vrms
    return re.compile(rf"[ ,_]*\(?{start}(?:in )?(?P<word>{pattern})\)?$", re.IGNORECASE)
