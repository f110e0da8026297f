"""Words, spaces and formulas broken into lines."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from examwright.printing.bidi import is_bidirectional, level_runs, visual_order
from examwright.printing.boxes import Box, placed, rule, scaled
from examwright.printing.faults import FaultKind
from examwright.printing.maths.elements import atoms_of
from examwright.printing.maths.rows import FORCED, broken, packed, spaced, width_of
from examwright.printing.maths.signs import MathStyle
from examwright.printing.maths.tree import MathNode
from examwright.printing.text_shaper import Filling, TextStyle, shaped
from examwright.text.direction import (
    END_OF_ISOLATE,
    LEFT_TO_RIGHT_ISOLATE,
    OBJECT,
    has_right_to_left,
)

# A word, which may end at a hyphen or dash between letters; spaces; or a new line.
_PIECES = re.compile(
    r"[ \t\r\f]+|\n|[^ \t\r\f\n]+?"
    r"(?:(?<=\w\w[-–—])(?=[^\W\d]{2})|(?<=\u200b)|(?![^ \t\r\f\n]))"
)
_KEEPS_LINES = ("pre", "pre-wrap", "pre-line", "break-spaces")
_KEEPS_SPACES = ("pre", "pre-wrap", "break-spaces")
_UNBROKEN = ("pre", "nowrap")
_CASES = {"uppercase": str.upper, "lowercase": str.lower}
_VIRAMA = "\u094d"
_ISOLATED_OBJECT = LEFT_TO_RIGHT_ISOLATE + OBJECT + END_OF_ISOLATE
_LIST_LABEL = re.compile(r"(?:[^\W_]|[\U00100000-\U0010fffd]){1,3}\.\s*|\W\s+")
_ROUNDING = 0.01
#: A formula in a sentence goes whole to the next line unless it is more than this share of one.
_WHOLE_FORMULA = 0.5
# In ems.
_AROUND_INK = 0.12
_CONTINUATION_INDENT = 1.5
_NARROWEST_COLUMN = 4.0
_UNDERLINE_DEPTH, _UNDERLINE_THICKNESS = 0.14, 0.05


class RunStyle(NamedTuple):
    """How a run of a paragraph is set."""

    text_style: TextStyle
    #: The room that its line height claims above and below the paragraph's baseline.
    above: float
    below: float
    rise: float = 0.0
    white_space: str = "normal"
    case: str = "none"
    underlined: bool = False
    #: Its embedding level: odd if it reads from right to left.
    level: int = 0


class InlineFormula(NamedTuple):
    node: MathNode
    display: bool
    #: What cannot be printed of it, each with the subject of its message.
    faults: tuple[tuple[FaultKind, str], ...] = ()


class TextRun(NamedTuple):
    """Text, a formula, or a width of blank space."""

    content: str | InlineFormula | float
    run_style: RunStyle


# A plain tuple, which is quicker to make for every pattern of values.
_FilledRun = tuple[str | InlineFormula | float, RunStyle]


@dataclass(slots=True)
class Word:
    """What stands between two places where a line may break."""

    parts: list[tuple[Box, RunStyle, str]]
    width: float = 0.0
    #: The space before it, which a line break swallows.
    space: Box | None = None
    starts_line: bool = False
    #: Where it starts, if it carries on a formula on a new line.
    indent: float = 0.0
    space_level: int = 0
    #: The size of its type, if that had to be shrunk.
    shrunk_size: float = inf

    def add(self, box: Box, run_style: RunStyle, text: str = "") -> None:
        self.parts.append((box, run_style, text))
        self.width += box.width


def words_of(runs: Sequence[TextRun], filling: Filling, width: float, level: int) -> list[Word]:
    """The words of a paragraph whose own embedding level is `level`."""
    words = [Word([])]
    for content, run_style in _filled(runs, filling, level):
        if isinstance(content, str):
            _add_text(words, content, run_style)
        elif isinstance(content, InlineFormula):
            _add_formula(words, content, run_style, filling, width, alone=len(runs) == 1)
        else:
            words[-1].add(Box(content), run_style)
    return words if words[-1].parts else words[:-1]


def _filled(runs: Sequence[TextRun], filling: Filling, level: int) -> Sequence[_FilledRun]:
    """The runs with their slots filled, cut wherever the direction changes."""
    filled = [
        (x.translate(filling) if isinstance(x, str) else x, run_style) for x, run_style in runs
    ]
    whole = "".join([x for x, _ in filled if isinstance(x, str)])
    if not level and not is_bidirectional(whole):
        return filled
    texts = [x if isinstance(x, str) else _ISOLATED_OBJECT for x, _ in filled]
    # Among right-to-left paragraphs, one such as "−5 °C" only takes their alignment.
    right_to_left = bool(level and (has_right_to_left(whole) or _LIST_LABEL.fullmatch(whole)))
    cut = []
    for source, text, own_level in level_runs(texts, right_to_left):
        content, run_style = filled[source]
        run_style = run_style._replace(
            level=own_level, text_style=run_style.text_style.at_level(own_level)
        )
        cut.append(TextRun(text if isinstance(content, str) else content, run_style))
    return cut


def _add_text(words: list[Word], text: str, run_style: RunStyle) -> None:
    for piece in _PIECES.findall(_CASES.get(run_style.case, str)(text)):
        word = words[-1]
        if piece == "\n" and run_style.white_space in _KEEPS_LINES:
            word.add(Box(0.0), run_style)
            words.append(Word([], starts_line=True))
        elif piece[0] not in " \t\r\f\n":
            word.add(_text_box(piece, run_style), run_style, piece)
            if (
                piece[-1] in "-–—\u200b"
                and len(piece) > 2
                and run_style.white_space not in _UNBROKEN
            ):
                words.append(Word([]))
        elif run_style.white_space in _KEEPS_SPACES:
            word.add(_text_box(piece.expandtabs(4), run_style), run_style, " ")
            if run_style.white_space not in _UNBROKEN:
                words.append(Word([]))
        elif not word.parts:
            word.space, word.space_level = _text_box(" ", run_style), run_style.level
        elif run_style.white_space not in _UNBROKEN:
            words.append(Word([], space=_text_box(" ", run_style), space_level=run_style.level))
        elif word.parts[-1][2] != " ":
            word.add(_text_box(" ", run_style), run_style, " ")


def _text_box(text: str, run_style: RunStyle) -> Box:
    box = shaped(text, run_style.text_style)
    if not run_style.underlined:
        return box
    line = rule(
        box.width, _UNDERLINE_THICKNESS * run_style.text_style.size, run_style.text_style.colour
    )
    return placed(
        box.width, (0.0, 0.0, box), (0.0, -_UNDERLINE_DEPTH * run_style.text_style.size, line)
    )


def formula_style(formula: InlineFormula, text_style: TextStyle) -> MathStyle:
    return MathStyle(text_style.size, text_style.colour, formula.display)


def _add_formula(
    words: list[Word],
    formula: InlineFormula,
    run_style: RunStyle,
    filling: Filling,
    width: float,
    *,
    alone: bool,
) -> None:
    row = spaced(atoms_of(formula.node, formula_style(formula, run_style.text_style), filling))
    if not row:
        return
    indent = _CONTINUATION_INDENT * run_style.text_style.size if alone else 0.0
    if width_of(row) <= width + _ROUNDING and (alone or run_style.white_space in _UNBROKEN):
        room = float("inf")
    else:
        room = width - indent if alone else width * _WHOLE_FORMULA
    for index, piece in enumerate(broken(row, room)):
        if index:
            forced = piece[0].badness == FORCED
            space = Box(piece[0].space_before)
            words.append(Word([], 0.0, space, forced, 0 if forced else indent, run_style.level))
        words[-1].add(packed(piece), run_style)


class TextLine(NamedTuple):
    words: list[Word]
    width: float
    #: Whether it ends because the next word did not fit.
    full: bool


def lines_of(words: Sequence[Word], width: float, indent: float) -> list[TextLine]:
    lines: list[TextLine] = []
    line: list[Word] = []
    x = indent
    for whole in words:
        for word in (whole,) if whole.width <= width - whole.indent else _fitted(whole, width):
            space = word.space.width if word.space else 0.0
            if line and (word.starts_line or x + space + word.width > width + _ROUNDING):
                lines.append(TextLine(line, x, not word.starts_line))
                line, x = [], word.indent
            x += word.width + (space if line else 0.0)
            line.append(word)
    return [*lines, TextLine(line, x, False)] if line else lines


def _fitted(word: Word, width: float) -> Iterator[Word]:
    """A word wider than its column, cut up or shrunk. Only a mere sliver of a column overflows."""
    room, size = width - word.indent, word.parts[0][1].text_style.size
    if word.width <= room + _ROUNDING or room < _NARROWEST_COLUMN * size:
        yield word
        return
    letters = sum(box.width for box, _, text in word.parts if text)
    if letters < room * 1.2:
        shrunk = [
            (scaled(box, room / word.width), run_style, text) for box, run_style, text in word.parts
        ]
        yield replace(word, parts=shrunk, width=room, shrunk_size=size * room / word.width)
        return
    piece = replace(word, parts=[], width=0.0, indent=0.0)
    for box, run_style, text in word.parts:
        for part in [_text_box(each, run_style) for each in syllables(text)] or [box]:
            if piece.parts and piece.width + part.width > room:
                yield piece
                piece = Word([])
            if part.width > room:
                piece.shrunk_size = size * room / part.width
                part = scaled(part, room / part.width)
            piece.add(part, run_style, text)
    yield piece


def syllables(text: str) -> list[str]:
    """The smallest pieces that `text` can be cut into without parting a letter from its marks."""
    pieces: list[str] = []
    for each in text:
        if pieces and (unicodedata.category(each)[0] == "M" or pieces[-1].endswith(_VIRAMA)):
            pieces[-1] += each
        else:
            pieces.append(each)
    return pieces


def line_box(line: TextLine, strut: RunStyle, stretch: float) -> Box:
    """The line as a box as tall as its line height. `stretch` is shared among its spaces."""
    spaces = sum(1 for word in line.words[1:] if word.space) if stretch else 0
    parts, levels = [], []
    above, below, x = strut.above, strut.below, 0.0
    for index, word in enumerate(line.words):
        if index and word.space:
            parts.append((x, 0.0, word.space))
            levels.append(word.space_level)
            x += word.space.width + (stretch / spaces if spaces else 0.0)
        for box, run_style, text in word.parts:
            parts.append((x, run_style.rise, box))
            levels.append(run_style.level)
            x += box.width
            if text and not run_style.rise:
                above, below = max(above, run_style.above), max(below, run_style.below)
            else:
                # Only ink that would come near the next line opens the lines up.
                clear = _AROUND_INK * run_style.text_style.size
                above = max(above, box.ascent + run_style.rise + clear)
                below = max(below, box.descent - run_style.rise + clear)
    return Box(x, above, below, tuple(_reordered(parts, levels, x) if any(levels) else parts))


def _reordered(
    parts: Sequence[tuple[float, float, Box]], levels: Sequence[int], width: float
) -> Iterator[tuple[float, float, Box]]:
    """The parts of a line that reads both ways, each moved to where it is seen."""
    ends = [*(start for start, _, _ in parts[1:]), width]
    x = 0.0
    for at in visual_order(levels):
        start, rise, box = parts[at]
        yield x, rise, box
        x += ends[at] - start
