"""Searching the bank's templates by their filters and their words."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from examwright.exams.forms.summaries import Summary

_REMEMBERED = 8192
_APOSTROPHES = "'’‘ʼ´`"
# Letters that Unicode does not take apart into a plain one and an accent.
_LETTERS = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
_PLAIN = str.maketrans(_LETTERS | dict.fromkeys(_APOSTROPHES, "'"))
# With the vowel points of Hebrew and Arabic, and characters that do not show.
_ACCENT = re.compile("[\u0300-\u036f\u05b0-\u05bd\u05c1\u05c2\u064b-\u065f\u00ad\u200b\ufeff]")
_BETWEEN_WORDS = re.compile(r'(?:[-‐–—−\s,;:!?()\[\]"“”„«»*_/&、。]|\.(?!\d))+')
_TERM = re.compile(r'["“”„«]([^"“”„«»]*)["“”»]|([^\s,;、]+)')


def search(
    summaries: Sequence[Summary],
    *,
    topics: Sequence[str] = (),
    kinds: Sequence[str] = (),
    blooms: Sequence[str] = (),
    difficulties: Sequence[str] = (),
    words: Sequence[str] = (),
) -> list[Summary]:
    """The templates that meet one value of each filter given, and hold all the words.

    Case, accents and punctuation are ignored. Words between double quotes must stand together.
    """
    terms = [_pattern(phrase or word) for phrase, word in _TERM.findall(" ".join(words))]
    topics = [topic.casefold() for topic in topics]
    return [
        each
        for each in summaries
        if (not topics or each.topic.casefold() in topics)
        and (not kinds or each.kind in kinds)
        and (not blooms or each.bloom in blooms)
        and (not difficulties or each.difficulty in difficulties)
        and all(term.search(_searched(each.words)) for term in terms)
    ]


def _pattern(term: str) -> re.Pattern[str]:
    """What a term matches. "Mohr's" finds "Mohr" too."""
    pieces = re.split(r"(?<=\w)'s\b", _plain(term))
    return re.compile("s?".join(re.escape(each.replace("'", "")) for each in pieces))


@lru_cache(_REMEMBERED)
def _searched(text: str) -> str:
    return _plain(text).replace("'", "")


def _plain(text: str) -> str:
    """A text in lower case, without accents, and with single spaces between its words."""
    spelt = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return _BETWEEN_WORDS.sub(" ", _ACCENT.sub("", spelt).translate(_PLAIN)).strip()
