"""A paragraph set for every student who shares a layout, in room enough for any of them."""

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

from examwright.printing.boxes import Box, UsedGlyphs, painted
from examwright.printing.faults import FaultKind
from examwright.printing.lines import (
    InlineFormula,
    RunStyle,
    TextLine,
    TextRun,
    Word,
    line_box,
    lines_of,
    words_of,
)
from examwright.printing.text_shaper import Filling, Slots, Values, pattern_of
from examwright.text.slots import Slotted

#: A line may be narrowed by this much, which nobody can see, to save everybody a blank line.
_SQUEEZE = 1.03
#: A column is never made wider than this, in ems, for the sake of one word or formula.
WIDEST_WORD = 12.0
_BETWEEN_FORMULA_LINES = 0.2
_SHARE_ON_LEFT = {"center": 0.5, "right": 1.0}


class Alignment(NamedTuple):
    lines: str
    last_line: str
    indent: float


class SetLine(NamedTuple):
    box: Box
    x: float
    squeeze: float
    indent: float
    shrunk_size: float

    @property
    def right(self) -> float:
        return (self.x + self.box.width) * self.squeeze


class Paragraph:
    def __init__(
        self, runs: Sequence[TextRun], strut: RunStyle, students: Sequence[Values]
    ) -> None:
        self.runs = runs
        self.strut = strut
        self.slots = Slots(_texts(runs))
        self._students = students
        self._columns: dict[tuple[float, Alignment], SetParagraph] = {}

    @cached_property
    def fillings(self) -> dict[bytes, Filling]:
        return self.slots.fillings(self._students)

    @cached_property
    def widest(self) -> float:
        """Its width if no line were broken."""
        lines = (line for each in self.fillings.values() for line in self._lines(each, inf, 0.0))
        return max((line.width for line in lines), default=0.0)

    @cached_property
    def narrowest(self) -> float:
        if self.strut.white_space in ("nowrap", "pre"):
            return self.widest
        limit = WIDEST_WORD * self.strut.text_style.size
        words = (word for each in self.fillings.values() for word in self._words(each, limit))
        return min(max((word.width for word in words), default=0.0), limit, self.widest)

    def _words(self, filling: Filling, width: float) -> list[Word]:
        return words_of(self.runs, filling, width, self.strut.level)

    def _lines(self, filling: Filling, width: float, indent: float) -> list[TextLine]:
        return lines_of(self._words(filling, width), width, indent)

    def column(self, width: float, alignment: Alignment) -> "SetParagraph":
        key = (round(width, 3), alignment)
        if key not in self._columns:
            self._columns[key] = SetParagraph(self.runs, self.slots, self._set(width, alignment))
        return self._columns[key]

    def _set(self, width: float, alignment: Alignment) -> dict[bytes, list[SetLine]]:
        broken = {
            pattern: self._lines(filling, width, alignment.indent)
            for pattern, filling in self.fillings.items()
        }
        most = max(map(len, broken.values()))
        if any(len(lines) < most for lines in broken.values()) and most > 1:
            squeezed = {
                pattern: self._lines(self.fillings[pattern], width * _SQUEEZE, alignment.indent)
                for pattern, lines in broken.items()
                if len(lines) == most
            }
            if all(len(lines) < most for lines in squeezed.values()):
                broken |= squeezed
        return {
            pattern: self._as_one_block([self._aligned(line, width, alignment) for line in lines])
            for pattern, lines in broken.items()
        }

    def _as_one_block(self, lines: list[SetLine]) -> list[SetLine]:
        """The lines, with those of a broken formula hung from its first."""
        if (
            len(lines) < 2
            or len(self.runs) > 1
            or not isinstance(self.runs[0].content, InlineFormula)
        ):
            return lines
        left = min(line.x - line.indent for line in lines)
        for line in lines[1:]:
            line.box.ascent += _BETWEEN_FORMULA_LINES * self.strut.text_style.size
        return [line._replace(x=left + line.indent) for line in lines]

    def _aligned(self, line: TextLine, width: float, alignment: Alignment) -> SetLine:
        how = alignment.lines if line.full else alignment.last_line
        spare = max(width - line.width, 0.0)
        natural = line_box(line, self.strut, 0.0)
        indent = line.width - natural.width
        x = indent + spare * _SHARE_ON_LEFT.get(how, 0.0)
        squeeze = width / line.width if width < line.width <= width * _SQUEEZE + 1 else 1.0
        box = line_box(line, self.strut, spare) if how == "justify" else natural
        return SetLine(box, x, squeeze, indent, min(word.shrunk_size for word in line.words))


class Block:
    """The paragraphs of one block. There is only one unless the text is preformatted.

    Then each line is a paragraph, because a column of twenty values has a great many patterns
    while each value has few.
    """

    def __init__(
        self, runs: Sequence[TextRun], strut: RunStyle, students: Sequence[Values]
    ) -> None:
        self.strut = strut
        parts = _preformatted_lines(runs) if strut.white_space == "pre" else [runs]
        self._paragraphs = [Paragraph(each, strut, students) for each in parts]

    @property
    def widest(self) -> float:
        return max(each.widest for each in self._paragraphs)

    @property
    def narrowest(self) -> float:
        return max(each.narrowest for each in self._paragraphs)

    def rows(self, width: float, alignment: Alignment) -> "list[tuple[SetParagraph, int]]":
        rows = []
        for paragraph in self._paragraphs:
            column = paragraph.column(width, alignment)
            rows += [(column, number) for number in range(len(column.rows))]
            alignment = alignment._replace(indent=0.0)
        return rows


def _preformatted_lines(runs: Sequence[TextRun]) -> list[Sequence[TextRun]]:
    lines: list[list[TextRun]] = [[]]
    for run in runs:
        if isinstance(run.content, str) and run.run_style.white_space == "pre":
            *ended, rest = run.content.split("\n")
            for text in ended:
                lines[-1].append(TextRun(f"{text}\n", run.run_style))
                lines.append([])
            run = TextRun(rest, run.run_style)
        lines[-1].append(run)
    return list(lines)


def _texts(runs: Sequence[TextRun]) -> list[str]:
    return [
        content.node.slots if isinstance(content, InlineFormula) else content
        for content, _ in runs
        if not isinstance(content, float)
    ]


class SetParagraph:
    """A paragraph at one width. Row n is as tall as the tallest nth line of any student."""

    def __init__(
        self, runs: Sequence[TextRun], slots: Slots, settings: dict[bytes, list[SetLine]]
    ) -> None:
        self._runs = runs
        self.slots = slots
        self._settings = settings
        self.baseline = max((s[0].box.ascent for s in settings.values() if s), default=0.0)
        self.rows = [0.0] * max(1, *map(len, settings.values()))
        for lines in settings.values():
            for index, (box, *_) in enumerate(lines):
                height = (box.ascent if index else self.baseline) + box.descent
                self.rows[index] = max(self.rows[index], height)

    @cached_property
    def widest_line(self) -> float:
        return max((x.right for lines in self._settings.values() for x in lines), default=0.0)

    @cached_property
    def smallest_size(self) -> float:
        """The least size that any student's type was shrunk to."""
        return min((x.shrunk_size for lines in self._settings.values() for x in lines), default=inf)

    @property
    def is_formula(self) -> bool:
        return len(self._runs) == 1 and isinstance(self._runs[0].content, InlineFormula)

    @property
    def formula_faults(self) -> list[tuple[FaultKind, str]]:
        return [each for x, _ in self._runs if isinstance(x, InlineFormula) for each in x.faults]

    def lines_for(self, values: Values) -> list[SetLine]:
        return self._settings[pattern_of(self.slots.joined(values))]

    def text_for(self, values: Values) -> str:
        contents = (x.node.whole_text if isinstance(x, InlineFormula) else x for x, _ in self._runs)
        return Slotted("".join(x for x in contents if isinstance(x, str)), tuple(values)).filled()

    def operators(self, first: int, end: int, used: UsedGlyphs) -> dict[bytes, str]:
        """For each pattern, what paints these rows below the origin."""
        return {
            pattern: self._painted(lines[first:end], first == 0, used)
            for pattern, lines in self._settings.items()
        }

    def _painted(self, lines: list[SetLine], from_top: bool, used: UsedGlyphs) -> str:
        out, y = [], 0.0
        for index, (box, x, squeeze, *_) in enumerate(lines):
            y -= self.baseline if from_top and not index else box.ascent
            text = painted(box, x, y, used)
            out.append(text if squeeze == 1 else f"q {squeeze:.4f} 0 0 1 0 0 cm {text}Q\n")
            y -= box.descent
        return "".join(out)
