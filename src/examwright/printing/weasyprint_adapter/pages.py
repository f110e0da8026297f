"""A laid-out page as its shared drawing and a list of text to stamp, in reading order."""

import re
import zlib
from collections.abc import Sequence
from functools import cache, partial
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from weasyprint import DEFAULT_OPTIONS
from weasyprint.formatting_structure import boxes
from weasyprint.pdf import generate_pdf

from examwright.printing.pdf import FontNamed, Frame, PdfObject, PdfPart, stream_object
from examwright.printing.text_shaper import Stamp
from examwright.printing.weasyprint_adapter.baselines import align_labels
from examwright.printing.weasyprint_adapter.figures import operators_of
from examwright.printing.weasyprint_adapter.formulas import FormulaImage
from examwright.printing.weasyprint_adapter.layout_state import LayoutState, OwnFigures
from examwright.printing.weasyprint_adapter.options import ShuffledOptions
from examwright.printing.weasyprint_adapter.page_check import PageCheck

POINTS_PER_PIXEL = 0.75
_REFERENCE = re.compile(rb"\b(\d+) 0 R\b")


class Shuffled(NamedTuple):
    options: ShuffledOptions
    contents: "dict[int, list[PageContent]]"


PageContent = Stamp | OwnFigures | Shuffled


def painted_pages(
    layout_state: LayoutState,
    document: Any,
    lists: Sequence[ShuffledOptions],
    page_check: PageCheck,
) -> list[tuple[Frame, list[PageContent]]]:
    items: list[list[PageContent]] = []
    streams = []

    def paint(page: Any, original: Any, stream: Any, scale: float) -> None:
        layout_state.canvas, layout_state.audience = stream, range(len(layout_state.students))
        layout_state.drawn, layout_state.label_faults = {}, {}
        original(stream, scale)
        page_check.check(page)
        items.append(_PageReader(layout_state, page, len(items), lists).items())
        streams.append(stream)

    for page in document.pages:
        page.paint = partial(paint, page, page.paint)
    pdf = generate_pdf(document, None, 1, **DEFAULT_OPTIONS)
    resources = _resources(pdf, streams[0]._resources, sorted(layout_state.used))
    pages = [each for each in pdf.objects if isinstance(each, dict) and each.get("Type") == "/Page"]
    frames = [
        Frame(page["MediaBox"].data, resources, _shared_drawing(stream))
        for page, stream in zip(pages, streams, strict=True)
    ]
    return list(zip(frames, items, strict=True))


def _shared_drawing(stream: Any) -> PdfObject:
    return stream_object(zlib.compress(b"q\n" + operators_of(stream) + b"Q\n"))


def _resources(pdf: Any, resources: Any, own_fonts: list[str]) -> PdfObject:
    def parts(data: bytes) -> tuple[PdfPart, ...]:
        pieces = _REFERENCE.split(data)
        return tuple(numbered(int(each)) if at % 2 else each for at, each in enumerate(pieces))

    @cache
    def numbered(number: int) -> PdfObject:
        head, keyword, rest = pdf.objects[number].data.partition(b"\nstream\n")
        return PdfObject((*parts(head), keyword + rest))

    fonts = pdf.objects[int(resources.pop("Font").split()[0])]
    named = (part for name in own_fonts for part in (f"/{name} ".encode(), FontNamed(name)))
    return PdfObject(
        (*parts(resources.data[:-2]), b"/Font", *parts(fonts.data[:-2]), *named, b">> >>")
    )


class _PageReader:
    def __init__(
        self, layout_state: LayoutState, page: Any, number: int, lists: Sequence[ShuffledOptions]
    ) -> None:
        self._state = layout_state
        self._page = page
        self._number = number
        self._options = {
            item: (options, at) for options in lists for at, item in enumerate(options.element)
        }

    def items(self) -> list[PageContent]:
        items: list[PageContent] = []
        children = self._page._page_box.children
        for box in sorted(children, key=_reading_rank):
            self._read(box, items, None)
        # What is left was met in backgrounds and in images inside figures.
        return items + [item for drawn in self._state.drawn.values() for item in drawn]

    def _matrix(self, x: float, y: float) -> tuple[float, ...]:
        scale = POINTS_PER_PIXEL
        return scale, 0.0, 0.0, scale, x * scale, (self._page.height - y) * scale

    def _read(self, box: Any, items: list[PageContent], option: Any) -> None:
        box = getattr(box, "_box", box)
        if box.element in self._options and box.element is not option:
            self._read_option(box, items, option)
        elif isinstance(box, boxes.ReplacedBox):
            items += self._image(box)
        else:
            align_labels(box)
            for column, group in groupby(_in_reading_order(box), _column_of):
                children = list(group)
                if column:
                    items.append(self._rows(children))
                for child in children:
                    self._read(child, items, option)

    def _read_option(self, box: Any, items: list[PageContent], outer: Any) -> None:
        options, number = self._options[box.element]
        options.add_cell(number, self._number, box)
        options.is_fixed |= outer is not None
        last = items[-1] if items else None
        if not (isinstance(last, Shuffled) and last.options is options):
            items.append(last := Shuffled(options, {}))
        self._read(box, last.contents.setdefault(number, []), box.element)

    def _rows(self, lines: list[Any]) -> Stamp:
        column, first, _ = lines[0].reserved_for
        operators = column.operators(first, first + len(lines), self._state.used)
        return Stamp(
            self._matrix(lines[0].position_x, lines[0].position_y), column.slots, operators
        )

    def _image(self, box: Any) -> list[Stamp | OwnFigures]:
        image = box.replacement
        drawn = self._state.drawn.pop(id(getattr(image, "_svg", image)), [])
        if isinstance(image, FormulaImage) and not drawn and box.style["visibility"] == "visible":
            return [image.stamp(self._matrix(box.content_box_x(), box.content_box_y()), box.width)]
        return drawn


def _in_reading_order(parent: Any) -> list[Any]:
    """A box's children in the order in which they are read.

    Marks and answer boxes at the right come before their text in HTML, but are read after it.
    """
    ordered: list[Any] = []
    waiting: list[Any] = []
    for child in parent.children:
        if not child.is_in_normal_flow() and _is_at_right(child):
            waiting.append(child)
            continue
        if waiting and ordered and ordered[-1].is_in_normal_flow() and not _column_of(child):
            level = [each for each in waiting if each.position_y < child.position_y - 1]
            ordered += sorted(level, key=attrgetter("position_x"))
            waiting = [each for each in waiting if each not in level]
        ordered.append(child)
    return ordered + sorted(waiting, key=attrgetter("position_x"))


def _is_at_right(box: Any) -> bool:
    style = box.style
    return bool(style["float"] == "right" or (style["left"] == "auto" and style["right"] != "auto"))


def _column_of(box: Any) -> Any:
    row = getattr(box, "reserved_for", None)
    return row and row.column


def _reading_rank(box: Any) -> int:
    """A sort key: headers, then the page's own content, then the other margins."""
    margin = getattr(box, "at_keyword", "")
    return 1 if not margin else 0 if margin.startswith("@top") else 2
