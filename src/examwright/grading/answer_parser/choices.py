"""The parser of a choice of options: by letter, by their text, or by their number."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from examwright.formulas.units import PLAIN, Unit
from examwright.grading.answer_parser.numbers import read_number
from examwright.grading.answer_parser.parsed_answers import (
    BLANK,
    ParsedChoice,
    ParsedNumber,
    Refusal,
)
from examwright.grading.answer_parser.typography import is_blank, plain
from examwright.questions.variants.options import letter

MAX_LENGTH = 4000
_OPENING = re.compile(
    r"(?:(?:the |my )?(?:correct )?(?:answers?|ans)\b\.?(?: is| are)?|both|only)\b[ :=-]*"
)
_OPTION_WORD = re.compile(r"\b(?:options?|choices?|opt)\b[.:]? ?")
_BETWEEN = re.compile(r"\band\b|\bans(?:wer)?\b|[ ,;|&+.()\[\]✓✔]+")
_LETTER_THEN_TEXT = re.compile(r"[(\[]?([a-z])(?:[.):\]]+ ?| [-=] | )(.+)")
_JOINT = re.compile(r" ?[;,] ?(?:and )?| and | & ")
_SHORT_FORMS = {"t": "true", "f": "false", "y": "yes", "n": "no"}


def read_choice(
    text: str,
    options: Sequence[str],
    *,
    several: bool = False,
    values: Sequence[float | None] = (),
    unit: Unit | None = None,
    decimal_mark: str | None = None,
) -> ParsedChoice | Refusal:
    """The options that `text` chooses, or why it chooses none.

    `options` are the texts in printed order, and `values` their numbers if they are computed.
    """
    if is_blank(text):
        return BLANK
    if len(text) > MAX_LENGTH:
        return Refusal("unreadable", f"It is longer than the {MAX_LENGTH} characters allowed.")
    reader = _ChoiceParser(options, values, unit or PLAIN, decimal_mark)
    found = reader.chosen(plain(text).removeprefix("'"), several)
    if isinstance(found, Refusal):
        return found
    if len(found) > 1 and not several:
        return Refusal("ambiguous", "More than one option is given, and only one is asked for.")
    return ParsedChoice(tuple(sorted(found)))


@lru_cache(maxsize=8192)
def wording(text: str) -> str:
    """A text without its markup, case and closing stop."""
    bare = re.sub(r"</?[a-z][^<>]{0,200}>|[*`$]|\b_|_\b", "", plain(text))
    return " ".join(bare.split()).casefold().strip("\"' ").rstrip(". ")


class _ChoiceParser:
    def __init__(
        self,
        options: Sequence[str],
        values: Sequence[float | None],
        unit: Unit,
        decimal_mark: str | None,
    ) -> None:
        self._options = options
        self._texts = [wording(option) for option in options]
        self._values = values
        self._unit = unit
        self._decimal_mark = decimal_mark

    def chosen(self, text: str, several: bool) -> set[int] | Refusal:
        words = wording(text)
        by_text = self._by_text(text)
        by_letter = self._by_letter(words, is_capitals=text.isupper())
        if len(by_text) > 1:
            return Refusal("ambiguous", "More than one option reads like that; give its letter.")
        if by_text and by_letter and by_text != by_letter and (several or len(by_letter) == 1):
            return Refusal("ambiguous", "This is one option's letter and another option's text.")
        if found := by_text or by_letter:
            return found
        if (
            re.fullmatch(r"\(?[a-z]\)?(?:(?:,| or| ?/) ?\(?[a-z]\)?)+", words)
            and "," not in words[-4:]
        ):
            return Refusal("ambiguous", "It gives alternatives, not a choice.")
        return self._listed(text) or self._refusal(words)

    def _by_text(self, text: str) -> set[int]:
        words = wording(text)
        found = {index for index, each in enumerate(self._texts) if each and each == words}
        if len(found) > 1:  # such as 5 mW and 5 MW
            return {index for index in found if plain(self._options[index]) == text} or found
        if not found and _SHORT_FORMS.get(words) in self._texts and len(self._texts) <= 3:
            return {self._texts.index(_SHORT_FORMS[words])}
        return found or self._by_value(text)

    def _by_value(self, text: str) -> set[int]:
        if not any(map(str.isdigit, text)):
            return set()
        number = read_number(text, self._unit, self._decimal_mark)
        if not isinstance(number, ParsedNumber):
            return set()
        values = enumerate(self._values)
        return {at for at, each in values if each is not None and math.isclose(each, number.value)}

    def _by_letter(self, words: str, is_capitals: bool) -> set[int]:
        pieces = [each for each in _BETWEEN.split(_without_opening(words)) if each]
        letters = "".join(pieces)
        positions = [ord(each) - ord("a") for each in letters]
        if not all(0 <= position < len(self._texts) for position in positions):
            return set()
        # "ac" is two letters, but "bad" and "add" are words.
        is_orderly = all(is_capitals or list(piece) == sorted(piece) for piece in pieces)
        return set(positions) if is_orderly and len(set(letters)) == len(letters) else set()

    def _one(self, text: str) -> int | None:
        """An option by its text, or by its letter and its text if the two agree."""
        if len(found := self._by_text(text)) == 1:
            return found.pop()
        match = _LETTER_THEN_TEXT.fullmatch(text.lower())
        if match and (position := ord(match[1]) - ord("a")) < len(self._texts):
            rest = text[match.start(2) :]
            if position in self._by_text(rest) | self._by_text(rest.strip("()")):
                return position
        return None

    def _listed(self, text: str) -> set[int]:
        """The options in a list of their texts, which may hold commas and semicolons too."""
        text = text[len(text) - len(_without_opening(text.lower())) :]
        joints = [(found.start(), found.end()) for found in _JOINT.finditer(text)]
        if len(joints) > 8 * len(self._texts):
            return set()
        reached: dict[int, set[int]] = {0: set()}
        for end, following in [*joints, (len(text), -1)]:
            for start, before in list(reached.items()):
                if (position := self._one(text[start:end])) is not None:
                    reached.setdefault(following, before | {position})
        return reached.get(-1, set())

    def _refusal(self, words: str) -> Refusal:
        match = _LETTER_THEN_TEXT.fullmatch(_without_opening(words))
        if match and self._by_text(match[2]):
            return Refusal("ambiguous", "The letter and the text belong to different options.")
        last = letter(len(self._texts) - 1)
        return Refusal(
            "unreadable", f"This is none of the options; give a letter from A to {last}."
        )


def _without_opening(words: str) -> str:
    opening = _OPENING.match(words)
    return _OPTION_WORD.sub("", words[opening.end() :] if opening else words)
