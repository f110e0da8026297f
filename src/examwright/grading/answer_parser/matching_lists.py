"""The parser of a matching list's answer: numbers on the left, letters on the right."""

import re
from collections.abc import Sequence

from examwright.grading.answer_parser.choices import MAX_LENGTH, wording
from examwright.grading.answer_parser.parsed_answers import BLANK, ParsedMatching, Refusal
from examwright.grading.answer_parser.typography import is_blank, plain
from examwright.questions.variants.options import letter

_FILLER = re.compile(r"^(?:answer|ans)\b|\b(?:and|with|to|is)\b")
_PUNCTUATION = re.compile(r"[-,;:.=>()\[\]→⇒↔/&| ]")
_GAPS = "-_?"
_ChosenPairs = list[tuple[int, int | None]]


def read_matching(text: str, left: Sequence[str], right: Sequence[str]) -> ParsedMatching | Refusal:
    """The pairs in `text`. `left` and `right` are the entries' texts in printed order."""
    if is_blank(text):
        return BLANK
    if len(text) > MAX_LENGTH:
        return Refusal("unreadable", f"It is longer than the {MAX_LENGTH} characters allowed.")
    words = _FILLER.sub(" ", plain(text).removeprefix("'").lower()).strip(" .:")
    pairs = _by_text(plain(text), left, right) or _paired(words) or _in_order(words)
    if not pairs or all(position is None for _, position in pairs):
        return Refusal("unreadable", "Give each number its letter, like this: 1-B, 2-A.")
    if any(not 0 <= at < len(left) or (position or 0) >= len(right) for at, position in pairs):
        bounds = (
            f"The numbers go from 1 to {len(left)}, the letters from A to {letter(len(right) - 1)}."
        )
        return Refusal("unreadable", bounds)
    if len(pairs) < len(left) and not re.search("[0-9]|->", words):
        reason = f"There are {len(pairs)} letters for {len(left)} entries; which is left out?"
        return Refusal("ambiguous", reason)
    chosen: dict[int, int | None] = {}
    for at, position in pairs:
        if chosen.setdefault(at, position) != position:
            return Refusal("ambiguous", f"Entry {at + 1} is matched twice.")
    return ParsedMatching(tuple(chosen.get(at) for at in range(len(left))))


def _position(character: str) -> int | None:
    return ord(character) - ord("a") if character.isalpha() else None


def _paired(words: str) -> _ChosenPairs:
    """The pairs of an answer such as 1-B, 2-A or B1 A2."""
    tokens = [each for each in re.findall(r"[0-9]+|.", words) if not _PUNCTUATION.match(each)]
    if len(tokens) % 2 or not tokens:
        return []
    numbers, letters = tokens[::2], tokens[1::2]
    if not numbers[0].isdecimal():
        numbers, letters = letters, numbers
    if not all(re.fullmatch("[0-9]{1,2}", each) for each in numbers):
        return []
    if not all(re.fullmatch("[a-z_?]", each) for each in letters):
        return []
    return [(int(at) - 1, _position(each)) for at, each in zip(numbers, letters, strict=True)]


def _in_order(words: str) -> _ChosenPairs:
    """The pairs of BADC or B, A, D, C. A gap is -, ? or nothing between commas."""
    bare = re.sub(r"[()\[\]]", "", words)
    if re.search("[,;]", bare):
        pieces = [piece.strip() or "-" for piece in re.split("[,;]", bare.rstrip(",; "))]
        pieces = [each for piece in pieces for each in piece.split()]
    elif re.fullmatch("[a-z](?: ?[-/] ?[a-z])+", bare):
        pieces = re.findall("[a-z]", bare)
    else:
        pieces = list(bare.replace(" ", ""))
    if not all(re.fullmatch(f"[{_GAPS}a-z]", piece) for piece in pieces):
        return []
    return list(enumerate(map(_position, pieces)))


def _by_text(text: str, left: Sequence[str], right: Sequence[str]) -> _ChosenPairs:
    """The pairs of Moodle's "left text -> right text; ..."."""
    lefts, rights = [wording(each) for each in left], [wording(each) for each in right]
    pairs: _ChosenPairs = []
    for piece in text.split(";"):
        first, _, second = (wording(side) for side in piece.partition("->"))
        if lefts.count(first) != 1 or rights.count(second) != 1 or len(first + second) < 4:
            return []
        pairs.append((lefts.index(first), rights.index(second)))
    return pairs
