"""Paper codes, such as KM7XP4T.

There are no vowels, so no words or months, and nothing that looks like a number or like another
character. The last letter is a check: one misread character never gives another paper's code.
"""

from collections.abc import Iterable
from random import Random

_LETTERS = "CDFGHJKMNPRTVWXY"
_DIGITS = "34679"
_PATTERN = (_LETTERS, _LETTERS, _DIGITS, _LETTERS, _LETTERS, _DIGITS)


def new_codes(count: int, taken: Iterable[str], random: Random) -> list[str]:
    seen, codes = set(taken), list[str]()
    while len(codes) < count:
        draws = [random.randrange(len(alphabet)) for alphabet in _PATTERN]
        body = "".join(alphabet[n] for alphabet, n in zip(_PATTERN, draws, strict=True))
        if (code := body + _LETTERS[sum(draws) % len(_LETTERS)]) not in seen:
            seen.add(code)
            codes.append(code)
    return codes
