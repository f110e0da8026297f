"""The readings of one word of a typed unit, each with a cost: the less likely, the higher."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from examwright.errors import UserError
from examwright.formulas.units import Unit, parse_unit
from examwright.grading.answer_parser import unit_spellings
from examwright.grading.answer_parser.foreign_units import in_symbols
from examwright.grading.answer_parser.unit_spellings import Term

RUN_TOGETHER = 1
UNUSUAL_PREFIX = 2
WRONG_CASE = 2
PREFIX_CASE_CHANGED = 1  # on top, when the student did use both cases
_MOST_RUN_TOGETHER = 3
_LONGEST_RUN = 24
_MOST_WAYS = 24
OFTEN_RUN_TOGETHER = re.compile(r"(?i:\b[km]?n[cm]?[ms]|kgf?c?m)(?![a-z])|/")


class WordReading(NamedTuple):
    cost: int
    terms: tuple[Term, ...]  # several if they were run together, as in kNm


@lru_cache(maxsize=4096)
def word_readings(word: str, box: Unit, is_alone: bool) -> list[WordReading]:
    """The word's readings, likeliest first. `is_alone` says that it is the whole unit."""
    whole = _meanings(word, box)
    ways = [WordReading(cost, (term,)) for cost, term in whole]
    is_plain = any(term.usual for term in unit_spellings.symbols().get(word, ()))
    # "min" is no metre-inch; but mK in W/mK is a metre-kelvin, and "nm" is a lazy N·m.
    if not (is_alone and is_plain and word != "nm") and len(word) <= _LONGEST_RUN:
        for pieces in _splits(word, box, _MOST_RUN_TOGETHER):
            if len(pieces) > 1:
                ways.extend(islice(_joined(pieces, box), _MOST_WAYS))
    return sorted(ways)[:_MOST_WAYS]


def is_surely_a_unit(text: str) -> bool:
    """Whether a text could hardly be a word or the symbol of a quantity, as "m" or "Ft" could."""
    words = re.findall(r"[^\W\d_]+|[%°]", in_symbols(text))
    return (len(text) > 1 or not text.isalpha()) and bool(words) and all(map(_is_known, words))


def _is_known(word: str) -> bool:
    folded = unit_spellings.folded_symbols().get(word.lower(), []) if word[0] in "kK" else []
    terms = [*unit_spellings.symbols().get(word, ()), *folded]
    is_moment = len(word) > 2 and OFTEN_RUN_TOGETHER.fullmatch(word)
    is_named = word.lower() in unit_spellings.names() or word == "Nm"
    return any(term.usual for term in terms) or is_named or bool(is_moment)


def _is_deliberate(word: str) -> bool:
    return not word.islower() and not word.isupper()


def _splits(word: str, box: Unit, most: int) -> Iterator[tuple[str, ...]]:
    if _meanings(word, box):
        yield (word,)
    for cut in range(1, len(word)) if most > 1 else ():
        if _meanings(word[:cut], box):
            yield from ((word[:cut], *rest) for rest in _splits(word[cut:], box, most - 1))


def _joined(pieces: tuple[str, ...], box: Unit) -> Iterator[WordReading]:
    for meanings in product(*(_meanings(piece, box) for piece in pieces)):
        terms = tuple(term for _, term in meanings)
        if all(term.usual for term in terms) and len({t.spelling for t in terms}) == len(terms):
            yield WordReading(
                sum(cost for cost, _ in meanings) + RUN_TOGETHER * (len(terms) - 1), terms
            )


@lru_cache(maxsize=16384)
def _meanings(word: str, box: Unit) -> list[tuple[int, Term]]:
    exact = unit_spellings.symbols().get(word, [])
    costs = {term: 0 if term.usual else UNUSUAL_PREFIX for term in exact}
    for term in unit_spellings.names().get(word.lower(), ()):
        costs[term] = 0
    singular = word[:-1] if len(word) > 2 and word[-1] in "sS" else ""  # kgs, cms, Mohms
    for spelled, extra in ((word, 0), (singular, RUN_TOGETHER)):
        for term in unit_spellings.symbols().get(spelled, ()):
            if term.usual:
                costs.setdefault(term, extra)
        for term in unit_spellings.folded_symbols().get(spelled.lower(), ()):
            if _is_deliberate(word) and (word[0], term.symbol[0]) == ("N", "n"):
                continue  # Nm is a torque even in a box that nanometres would fit
            changed = _is_deliberate(word) and word[0] in "mM" and word[0] != term.symbol[0]
            cost = WRONG_CASE + extra + PREFIX_CASE_CHANGED * changed
            if term.usual or not costs:
                costs.setdefault(term, cost + UNUSUAL_PREFIX * (not term.usual))
    _favour_the_box(word, box, costs)
    return sorted((cost, term) for term, cost in costs.items())


def _favour_the_box(word: str, box: Unit, costs: dict[Term, int]) -> None:
    """Make the box's own unit, in any case, the likeliest, unless the word is rightly another."""
    own = _own_terms(box)
    term = own.get(word.lower()) or (own.get(word.lower()[:-1]) if word.endswith("s") else None)
    if not term or (word.endswith("s") and word.lower() not in own and len(word) < 5):
        return
    dimension = parse_unit(term.spelling).dimension
    exact = unit_spellings.symbols().get(word, []) if word != term.symbol else []
    for other in list(costs):
        if parse_unit(other.spelling).dimension == dimension:
            # mW in a box for MW may be a slip of the shift key or a thousand-millionth.
            is_rival = other in exact and (other.usual or _is_deliberate(word))
            if is_rival:
                costs[other] = 0
            else:
                del costs[other]
    costs[term] = 0


@lru_cache(maxsize=256)
def _own_terms(box: Unit) -> dict[str, Term]:
    """The words of the box's unit, so that one outside the vocabulary can still be typed."""
    found = {}
    for name in re.findall(r"[^\W\d²³][^\W²³]*", box.spelling):
        try:
            symbol = parse_unit(name).pretty.replace("µ", "μ").replace("\u2126", "Ω")
        except UserError:
            continue
        if not name.startswith("delta_"):
            found[name.lower()] = found[symbol.lower()] = Term(name, symbol)
    return found
