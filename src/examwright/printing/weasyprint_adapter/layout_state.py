"""What is known about the one layout that is being made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from examwright.printing.boxes import UsedGlyphs
from examwright.printing.faults import Fault
from examwright.printing.lines import RunStyle, TextRun
from examwright.printing.paragraphs import Block, SetParagraph
from examwright.printing.text_shaper import Stamp
from examwright.text.slots import SLOT, slot_index


class OwnFigures(NamedTuple):
    """A figure that is drawn anew for each student: its lines, then its labels."""

    of_student: list[tuple[str, list[Stamp]]]


class FigureFrame(NamedTuple):
    """The rectangle that an SVG is being drawn in."""

    stream: Any
    #: The matrix from the stream's own coordinates to pixels from the figure's top left corner.
    from_page: Any
    width: float
    height: float


@dataclass
class LayoutState:
    students: list[list[str]]
    #: For each student, the markup inside each figure.
    figures: list[tuple[bytes, ...]]
    formulas: list[str]
    #: If false, running text is left to Pango, as a check on this package's own typesetter.
    sets_text: bool

    #: Slots that turned up where only Pango can set them; this layout is then of no use.
    unslottable: set[int] = field(default_factory=set)
    missing_glyphs: set[str] = field(default_factory=set)
    used: UsedGlyphs = field(default_factory=dict)
    blocks: dict[tuple[tuple[TextRun, ...], RunStyle], Block] = field(default_factory=dict)
    #: What has been read from each of WeasyPrint's styles, by `id`. Holding it keeps the id unique.
    styles: dict[tuple[int, str], tuple[Any, Any]] = field(default_factory=dict)

    #: The stream being painted, the students it is for, and the text met in each image on it.
    canvas: Any = None
    audience: Sequence[int] = ()
    drawn: dict[int, list[Stamp | OwnFigures]] = field(default_factory=dict)

    #: For `PageCheck`: the paragraph that ends each element, and each image's frame and faults.
    last_paragraphs: dict[Any, SetParagraph] = field(default_factory=dict)
    figure_frames: dict[Any, FigureFrame] = field(default_factory=dict)
    label_faults: dict[Any, list[Fault]] = field(default_factory=dict)

    def cannot_slot(self, texts: Iterable[str]) -> None:
        self.unslottable.update(slot_index(each) for text in texts for each in SLOT.findall(text))


def upright(matrix: Any) -> tuple[float, ...]:
    """One of WeasyPrint's matrices, for drawing in which y runs upwards."""
    a, b, c, d, e, f = matrix.values
    return a, b, -c, -d, e, f
