"""HTML with Hebrew, Arabic or Persian in it, marked so that browsers and the printer order it."""

import re
from html import unescape

from examwright.text.direction import (
    OBJECT,
    has_right_to_left,
    left_to_right_spans,
    mark_after,
    reads_right_to_left,
)

RIGHT_TO_LEFT = ' dir="rtl"'
LEFT_TO_RIGHT = ' dir="ltr"'

# In characters. Cut at the end of a line, "F = 5 kN" would seem to start with its last part.
_KEPT_ON_ONE_LINE = 24
# An element with no other of its kind inside it, a tag, an entity or a character.
_UNIT = re.compile(r"<(math|code|em|strong|s)>(?:(?!<\1>).)*?</\1>|<[^>]*>|&\w+;|.", re.DOTALL)
_DISPLAY_MATHS = re.compile(r"(<math display.*?</math>)", re.DOTALL)
_NOT_WORDS = re.compile(r"<(math|code)\b.*?</\1>|<[^>]*>|&\w+;", re.DOTALL)
_TAGGED = re.compile(r"(<\w+>)(.*)(</\w+>)", re.DOTALL)
_SINGLE_LETTERS = re.compile("(?:<mi>[\u0590-\u08ff]</mi>){2,}")
_TAG = re.compile("<[^>]*>")


def words_in(html: str) -> str:
    """Its text without maths, code or tags."""
    return _NOT_WORDS.sub(" ", html)


def direction_attribute(html: str) -> str:
    return RIGHT_TO_LEFT if reads_right_to_left(words_in(html)) else LEFT_TO_RIGHT


def with_quantities_isolated(html: str) -> str:
    """A line of HTML in which each quantity, formula or Latin phrase is a <bdi>."""
    pieces = _DISPLAY_MATHS.split(html)
    from_right = reads_right_to_left(words_in(html))
    pieces[::2] = (_with_isolates(each, from_right) for each in pieces[::2])
    return "".join(pieces)


def _with_isolates(html: str, from_right: bool) -> str:
    units = [found[0] for found in _UNIT.finditer(html)]
    text = "".join(map(_as_character, units))
    for at, unit in enumerate(units):
        if text[at] == "\n" and (element := _TAGGED.fullmatch(unit)):
            units[at] = element[1] + _with_isolates(element[2], from_right) + element[3]
    for start, end in left_to_right_spans(text):
        opening = f"<bdi{LEFT_TO_RIGHT}>"
        if end - start <= _KEPT_ON_ONE_LINE:
            # A browser may break a line after maths, even at a no-break space.
            opening = (
                f'<bdi{LEFT_TO_RIGHT} class="unbroken">' if OBJECT in text[start:end] else opening
            )
            units[start:end] = ["\xa0" if each == " " else each for each in units[start:end]]
        units[start] = opening + units[start]
        units[end - 1] += "</bdi>" + ("" if from_right else mark_after(text, start, end))
    return "".join(units)


def _as_character(unit: str) -> str:
    """The character that stands for a unit. A new line is what no isolate may cross."""
    if unit[0] != "<":
        return unescape(unit)[0].replace("\n", " ")
    return OBJECT if _TAGGED.fullmatch(unit) and not has_right_to_left(words_in(unit)) else "\n"


def with_words_joined(mathml: str) -> str:
    """MathML in which a right-to-left word is one text, not a row of symbols in reverse."""
    return _SINGLE_LETTERS.sub(lambda found: f"<mtext>{_TAG.sub('', found[0])}</mtext>", mathml)
