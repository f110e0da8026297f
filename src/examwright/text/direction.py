"""Which way a text reads, and which parts of a right-to-left text read from left to right.

Unicode's own ordering would print "−6 m/s" in a Hebrew sentence as "m/s 6−", and "3 × 10⁴" as
"10⁴ × 3". So quantities, formulas and Latin phrases are found here, to be isolated.
"""

import re
from collections.abc import Iterator

from examwright.text.slots import SLOT

LEFT_TO_RIGHT_ISOLATE, RIGHT_TO_LEFT_ISOLATE, AUTOMATIC_ISOLATE, END_OF_ISOLATE = (
    "\u2066\u2067\u2068\u2069"
)
#: Stands for a formula, or anything else that is not text.
OBJECT = "\ufffc"
#: Characters that only steer the order of the others.
DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")

# Persian digits and their separators are left out: they read from left to right.
_LETTERS = "\u0590-\u066a\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_RIGHT_TO_LEFT = re.compile(f"[{_LETTERS}]")
_WORD = re.compile(rf"([{_LETTERS}][{_LETTERS}\u200c]*)|(?:(?![{_LETTERS}])[^\W\d_]){{3,}}")
_FORCING_MARKS = {"\u200e": False, "\u200f": True, "\u061c": True}
# So many words' worth goes to the direction in which a text starts.
_FIRST_WORD_WEIGHT = 2.5
# These tell an English sentence that starts with a name from a Hebrew one with an English term.
_ENGLISH_GRAMMAR = re.compile(r"\s(?:is|are|was|were|has|have|had|an?|the)\s+(?=[^\s=])")

_STRETCH = re.compile(f"[^{_LETTERS}\n\u200e\u200f\u202a-\u202e\u2066-\u2069]+")
_BRACKETED = r"[(\[{](?:[^()\[\]{}]|[(\[{][^()\[\]{}]*[)\]}])*[)\]}]"
_TERM = re.compile(rf"{_BRACKETED}|\|[^|\s]+\||[\w\u0300-\u036f]+|{SLOT.pattern}|{OBJECT}")
_SIGN = re.compile(r"(?:^|(?<=[\s(\[“‘\"-]))[-−–+±∓~$€£#∠√°.]{1,3}$")
_SUFFIX = re.compile(r"(?:\s?[%‰°]|[′″+⁺⁻€£$])*(?:\s*=\s*\?)?")
_PAUSE = re.compile(r"[%‰°′″]*[.,;:?!]+\s")
_LATIN_WORDS = re.compile(r"^[^\W\d_]{2}|[^\W\d_]{3}")
_SEPARATOR = re.compile(r"[()\[\]{}“”\"—]")


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and _RIGHT_TO_LEFT.search(text) is not None


def reads_right_to_left(text: str) -> bool:
    """Whether most of its words do. Symbols and units, as in "F = 5 kN", count for neither side."""
    if not has_right_to_left(text):
        return False
    if (first := text.lstrip()[0]) in _FORCING_MARKS:
        return _FORCING_MARKS[first]
    votes = [1 if word[1] else -1 for word in _WORD.finditer(text)]
    if votes[-1] < 0 and sum(votes) <= 0 and _ENGLISH_GRAMMAR.search(text):
        return False
    return sum(votes) + _FIRST_WORD_WEIGHT * votes[0] > 0


def left_to_right_spans(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each quantity, formula or Latin phrase."""
    for stretch in _STRETCH.finditer(text):
        phrases: list[list[re.Match[str]]] = []
        for term in _TERM.finditer(text, *stretch.span()):
            if phrases and _belong_together(phrases[-1][-1], term):
                phrases[-1].append(term)
            else:
                phrases.append([term])
        end = stretch.start()
        for terms, following in zip(phrases, [*phrases[1:], None], strict=False):
            # A hyphen straight after a Hebrew letter joins a prefix, and is no minus sign.
            sign = _SIGN.search(text, max(end, terms[0].start() - 3), terms[0].start())
            limit = following[0].start() if following else stretch.end()
            suffix = _SUFFIX.match(text, terms[-1].end(), limit)
            end = (suffix or terms[-1]).end()
            yield (sign or terms[0]).start(), end


def _belong_together(left: re.Match[str], right: re.Match[str]) -> bool:
    gap = left.string[left.end() : right.start()]
    if _SEPARATOR.search(gap):
        return False
    if _PAUSE.match(gap):
        return all(each[0].isalpha() and len(each[0]) > 1 for each in (left, right))
    is_value = SLOT.match(right[0]) or right[0][0].isdigit()
    return not (gap.isspace() and is_value and (left[0] == OBJECT or SLOT.match(left[0])))


def mark_after(text: str, start: int, end: int) -> str:
    """The mark, if any, that must follow an isolated span of a line that reads from the left.

    An isolate has no direction of its own. Between two Hebrew words it joins them into one run,
    which is right for a quantity, but would turn round an English sentence that quotes both.
    """
    is_inside = start > 0 and end < len(text)
    return "\u200e" if is_inside and _LATIN_WORDS.search(text[start:end]) else ""


def isolated(text: str) -> str:
    """Plain text with Unicode's marks that keep it in order, whatever stands beside it."""
    if not has_right_to_left(text):
        return text
    return "\n".join(map(_isolated_line, text.split("\n")))


def _isolated_line(line: str) -> str:
    if not line.strip():
        return line
    # After "Marked by hand: ", a comment has its own direction.
    lead, colon, rest = line.partition(": ")
    if has_right_to_left(rest) and not has_right_to_left(lead) and _WORD.search(lead):
        return lead + colon + _in_isolates(rest)
    return _in_isolates(line)


def _in_isolates(line: str) -> str:
    pieces, copied, from_right = [], 0, reads_right_to_left(line)
    for start, end in left_to_right_spans(line) if has_right_to_left(line) else ():
        pieces += [line[copied:start], LEFT_TO_RIGHT_ISOLATE, line[start:end], END_OF_ISOLATE]
        pieces.append("" if from_right else mark_after(line, start, end))
        copied = end
    opening = RIGHT_TO_LEFT_ISOLATE if from_right else LEFT_TO_RIGHT_ISOLATE
    return "".join([opening, *pieces, line[copied:], END_OF_ISOLATE])
