"""Text into glyphs, with holes where a student's digits go.

Every digit of a font is as wide as every other, so "60 kW" and "75 kW" are typeset alike. Text is
therefore set once for each *pattern* of values ("00 kW"), leaving a `str.format` field for each
digit, and a student costs one look-up and one `format`.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import uharfbuzz as hb

from examwright.printing.boxes import BLACK, Box, Glyphs, side_by_side
from examwright.printing.fonts import EM, Font, candidates, right_to_left_font
from examwright.text.direction import DIRECTION_MARKS
from examwright.text.slots import SLOT, slot, slot_index

#: A character's code in the PDF is its glyph's number plus this. Below it, digits are as in ASCII.
FIRST_GLYPH_CODE = 0x40
#: Joins a student's values into one string. No value holds it.
SEPARATOR = "\x1f"

_FIRST_HOLE = 0x100000
_ANY_HOLE = chr(_FIRST_HOLE)
_MOST_HOLES = 0xFFFE
HOLE = re.compile("[\U00100000-\U0010fffd]")
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_DIGITS = tuple((ord(digit), digit) for digit in "0123456789")
_DEVANAGARI = re.compile("[\u0900-\u097f\ua8e0-\ua8ff]")
_HEBREW_OR_ARABIC = "[\u0590-\u06ff\ufb1d-\ufdff\ufe70-\ufefc]"
#: A word in one of these scripts is shaped whole, in the one font that has the script.
_JOINED_SCRIPTS = re.compile(
    "({})".format(
        "|".join(f"{x}(?:{x}|[\u200c\u200d])*" for x in (_DEVANAGARI.pattern, _HEBREW_OR_ARABIC))
    )
)
_UNSEEN = re.compile("[\x00-\x1f\x7f\xad\u200b\u2060-\u2064\ufe0e\ufe0f\ufeff]")
_CACHED_WORDS = 20_000

Values = Sequence[str]
#: What `str.translate` puts in the place of each slot.
Filling = dict[int, str]


class TextStyle(NamedTuple):
    size: float
    family: str = "serif"
    bold: bool = False
    italic: bool = False
    colour: str = BLACK
    letter_spacing: float = 0.0
    right_to_left: bool = False

    def at_level(self, level: int) -> "TextStyle":
        """This style for a run at an embedding level."""
        return self._replace(right_to_left=True) if level % 2 else self


class Slots:
    """The slots in one piece of text."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.indices = sorted({slot_index(each) for text in texts for each in SLOT.findall(text)})
        # One index would give a bare string, and joining would part its letters.
        self._picked = itemgetter(*self.indices) if len(self.indices) > 1 else None

    def joined(self, values: Values) -> str:
        """The one argument that this text's operators are formatted with."""
        if self._picked:
            return SEPARATOR.join(self._picked(values))
        return values[self.indices[0]] if self.indices else ""

    def fillings(self, students: Sequence[Values]) -> dict[bytes, Filling]:
        """Each pattern that these students' values have, with holes in place of its digits."""
        joined = map(self.joined, students) if self.indices else [""]
        return {each: self._filling(each) for each in dict.fromkeys(map(pattern_of, joined))}

    def _filling(self, pattern: bytes) -> Filling:
        text = pattern.decode()
        if len(text) <= _MOST_HOLES:
            text = "".join([chr(_FIRST_HOLE + at) if c == "0" else c for at, c in enumerate(text)])
        parts = text.split(SEPARATOR)
        return {ord(slot(index)): part for index, part in zip(self.indices, parts, strict=False)}


def pattern_of(joined: str) -> bytes:
    return joined.encode() if len(joined) > _MOST_HOLES else joined.encode().translate(_ZEROS)


class Stamp(NamedTuple):
    """Some text at its place on the page, ready for any student's values."""

    #: The PDF matrix that takes the operators there.
    matrix: tuple[float, ...]
    slots: Slots
    operators: dict[bytes, str]

    @property
    def opening(self) -> str:
        numbers = (f"{each:.4f}".rstrip("0").rstrip(".") for each in self.matrix)
        return f"q {' '.join(numbers)} cm\n"

    def filled(self, values: Values) -> str:
        joined = self.slots.joined(values)
        return self.operators[pattern_of(joined)].format(joined)


@lru_cache(maxsize=_CACHED_WORDS)
def shaped(text: str, text_style: TextStyle) -> Box:
    text = unicodedata.normalize("NFC", _UNSEEN.sub("", DIRECTION_MARKS.sub("", text))).replace(
        "\xa0", " "
    )
    boxes = [shaped_in(font, run, text_style) for font, run in _font_runs(text, text_style)]
    return side_by_side(reversed(boxes) if text_style.right_to_left else boxes)


def _font_runs(text: str, text_style: TextStyle) -> Iterator[tuple[Font, str]]:
    fonts = candidates(text_style.family, text_style.bold, text_style.italic)
    for index, part in enumerate(_JOINED_SCRIPTS.split(text)):
        if index % 2:
            yield (
                (fonts[-1] if _DEVANAGARI.match(part) else right_to_left_font(text_style.bold)),
                part,
            )
        elif not part:
            continue
        elif fonts[0].has(plain := HOLE.sub("0", part)):
            yield fonts[0], part
        elif plain.isalpha() and fonts[1].has(plain):
            # A name with one rare accent looks better all in one font.
            yield fonts[1], part
        else:
            for font, run in groupby(part, lambda each: _font_for(each, fonts)):
                yield font, "".join(run)


def _font_for(character: str, fonts: tuple[Font, ...]) -> Font:
    if HOLE.match(character):
        return fonts[0]
    return next((font for font in fonts if font.has(character)), fonts[0])


def shaped_in(
    font: Font, text: str, text_style: TextStyle, *, says: str = "", script: bool = False
) -> Box:
    """`text` in one font. `says` is what it extracts as; `script` asks for forms made for that."""
    holes = [ord(each) - _FIRST_HOLE for each in HOLE.findall(text)]
    scale, spacing = text_style.size / EM, round(text_style.letter_spacing * EM / text_style.size)
    shape = _shape(
        font, HOLE.sub(_ANY_HOLE, text), says, script, spacing, scale, text_style.right_to_left
    )
    run = Glyphs(
        font,
        text_style.size,
        text_style.colour,
        shape.code % tuple(holes),
        shape.width,
        shape.used,
        shape.actual_text,
        text_style.bold and not font.bold,
        text_style.italic and not font.italic,
    )
    return Box(shape.width, shape.ascent, shape.descent, ((0.0, 0.0, run),))


class _Shape(NamedTuple):
    #: With a %d for the number of each hole.
    code: str
    width: float
    ascent: float
    descent: float
    used: tuple[tuple[int, str], ...]
    actual_text: str


@lru_cache(maxsize=_CACHED_WORDS)
def _shape(
    font: Font, text: str, says: str, script: bool, spacing: int, scale: float, right_to_left: bool
) -> _Shape:
    buffer = _harfbuzz(font, text.replace(_ANY_HOLE, "0"), script, right_to_left)
    infos = buffer.glyph_infos
    one_for_one = sorted(info.cluster for info in infos) == list(range(len(text)))
    holes = {at for at, each in enumerate(text) if each == _ANY_HOLE}
    used = list(_DIGITS) if holes else []
    # Readers turn right-to-left text round as they extract it, and would do so to this too.
    actual_text = "" if one_for_one or holes or right_to_left else says or text
    code = ""
    width = top = bottom = 0
    for info, position in zip(infos, buffer.glyph_positions, strict=True):
        glyph, at, rise = info.codepoint, info.cluster, position.y_offset
        if at in holes:
            holes.remove(at)
            shown = "<003{0[%d]}>"
        else:
            shown = f"<{glyph + FIRST_GLYPH_CODE:04x}>"
            is_mirrored = right_to_left and unicodedata.mirrored(text[at])
            is_own = one_for_one and not is_mirrored
            meaning = (says or text)[at] if is_own else meaning_of(font, glyph)
            used.append((glyph + FIRST_GLYPH_CODE, meaning))
        own_width, high, low = _glyph_measures(font, glyph)
        after = own_width + position.x_offset - position.x_advance - spacing
        if rise:
            shown = f"]TJ {rise * scale:.2f} Ts[{shown}]TJ 0 Ts["
        code += f"{-position.x_offset or ''}{shown}{f'{after} ' if after else ''}"
        width += position.x_advance + spacing
        top, bottom = max(top, high + rise), min(bottom, low + rise)
    return _Shape(code, width * scale, top * scale, -bottom * scale, tuple(used), actual_text)


def _harfbuzz(font: Font, text: str, script: bool, right_to_left: bool) -> Any:
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(each) for each in text])
    buffer.guess_segment_properties()
    buffer.direction = "rtl" if right_to_left else "ltr"
    buffer.language = "und"
    if script:
        buffer.set_script_from_ot_tag("math")
    hb.shape(font.shaper, buffer, {"liga": False, "ssty": script})
    return buffer


@cache
def _glyph_measures(font: Font, glyph: int) -> tuple[int, int, int]:
    """Its advance, and the top and bottom of its ink."""
    ink = font.shaper.get_glyph_extents(glyph)
    top, height = (ink.y_bearing, ink.height) if ink else (0, 0)
    return font.shaper.get_glyph_h_advance(glyph), top, top + height


@lru_cache(maxsize=_CACHED_WORDS)
def meaning_of(font: Font, glyph: int) -> str:
    """The characters behind a glyph, for readers that ignore a run's actual text."""
    name = font.shaper.get_glyph_name(glyph) or ""
    named = re.match("uni((?:[0-9A-F]{4})+)", name)
    text = bytes.fromhex(named[1]).decode("utf-16-be", "replace") if named else ""
    text = text or _characters(font).get(glyph, "")
    # The form that an Arabic letter takes in a word stands for the letter.
    plain = unicodedata.normalize("NFKC", text)
    return plain if len(plain) == 1 and re.match(_HEBREW_OR_ARABIC, text) else text


@lru_cache
def _characters(font: Font) -> dict[int, str]:
    points = sorted(font.face.unicodes, reverse=True)
    return {font.shaper.get_nominal_glyph(point): chr(point) for point in points}
