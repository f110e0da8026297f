"""WeasyPrint's line boxes read as paragraphs, and the room for their rows handed back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from weasyprint.formatting_structure import boxes
from weasyprint.layout.absolute import AbsolutePlaceholder
from weasyprint.layout.float import avoid_collisions
from weasyprint.layout.percent import resolve_one_percentage, resolve_percentages

from examwright.printing.fonts import can_set
from examwright.printing.lines import TextRun
from examwright.printing.paragraphs import WIDEST_WORD, Alignment, Block, SetParagraph
from examwright.printing.weasyprint_adapter import styles
from examwright.printing.weasyprint_adapter.formulas import FormulaImage
from examwright.printing.weasyprint_adapter.layout_state import LayoutState
from examwright.text.direction import (
    AUTOMATIC_ISOLATE,
    END_OF_ISOLATE,
    LEFT_TO_RIGHT_ISOLATE,
    RIGHT_TO_LEFT_ISOLATE,
)
from examwright.text.slots import SLOT

# As shares of the script's own size. WeasyPrint's are half of it each way, which is too low.
_SUBSCRIPT_DROP = 0.25
_WEASYPRINT_SHIFT = 0.5


class ReservedRow(NamedTuple):
    """The row of a paragraph that an empty line box keeps room for."""

    column: SetParagraph
    number: int
    #: How far tall maths has pushed its baseline below where plain text would have it.
    drop: float


@dataclass
class Content:
    runs: list[TextRun] = field(default_factory=list)
    #: Boxes that are out of the flow, each with whether it comes before all of the text.
    aside: list[tuple[Any, bool]] = field(default_factory=list)


class _UnsupportedTextError(Exception):
    pass


def block_in(layout_state: LayoutState, line: Any) -> tuple[Block, Content] | None:
    """The text that this unbroken line holds, or None if it must be left to Pango."""
    strut, content = styles.run_style_of(layout_state, line.style), Content()
    if strut is None or not styles.is_painted_plainly(layout_state, line.style):
        return None
    try:
        _read_children(layout_state, line, 0.0, content)
    except _UnsupportedTextError:
        return None
    has_text = any(isinstance(run.content, str) for run in content.runs)
    if not content.runs or (has_text and not layout_state.sets_text):
        return None
    key = (tuple(content.runs), strut)
    if key not in layout_state.blocks:
        layout_state.blocks[key] = Block(key[0], strut, layout_state.students)
    return layout_state.blocks[key], content


def _read_children(layout_state: LayoutState, parent: Any, rise: float, content: Content) -> None:
    for box in parent.children:
        if isinstance(box, boxes.TextBox):
            run_style = styles.run_style_of(layout_state, box.style)
            if run_style is None or not can_set(SLOT.sub("", box.text)):
                raise _UnsupportedTextError
            if box.text.strip(" ") and any(not leads for _, leads in content.aside):
                raise _UnsupportedTextError
            content.runs.append(
                TextRun(box.text, run_style._replace(rise=rise) if rise else run_style)
            )
        elif box.is_running() or _is_placed_by_css(box):
            content.aside.append((box, box.is_running() or not content.runs))
        elif isinstance(image := getattr(box, "replacement", None), FormulaImage):
            content.runs.append(TextRun(image.formula, image.run_style._replace(rise=rise)))
        elif isinstance(box, boxes.InlineBox) and _is_plain_span(layout_state, box):
            _add_edge(box, "left", content)
            marks = _isolating_marks(box, parent)
            content.runs += marks[:1]
            _read_children(layout_state, box, rise + _rise(box.style), content)
            content.runs += marks[1:]
            _add_edge(box, "right", content)
        else:
            raise _UnsupportedTextError


def _isolating_marks(box: Any, parent: Any) -> list[TextRun]:
    """The marks before and after a span with a direction of its own. WeasyPrint ignores it."""
    direction = box.style["direction"]
    written = box.element.get("dir") if box.element is not parent.element else None
    if written == "auto" or (box.element_tag == "bdi" and not written):
        opening = AUTOMATIC_ISOLATE
    elif written or direction != parent.style["direction"]:
        opening = RIGHT_TO_LEFT_ISOLATE if direction == "rtl" else LEFT_TO_RIGHT_ISOLATE
    else:
        return []
    return [TextRun(mark, styles.maths_style(box.style)) for mark in (opening, END_OF_ISOLATE)]


def _is_placed_by_css(box: Any) -> bool:
    """Whether it is absolutely positioned and does not depend on where a word ends."""
    style = box.style
    return bool(box.is_absolutely_positioned()) and (
        style["left"] != "auto" or style["right"] != "auto"
    )


def _is_plain_span(layout_state: LayoutState, box: Any) -> bool:
    style = box.style
    return (
        style["position"] == "static"
        and not (box.is_leader or box.footnote or box.string_set or styles.is_decorated(style))
        and styles.is_painted_plainly(layout_state, style)
        and style["visibility"] == "visible"
        # To fill in a page number, WeasyPrint looks for these boxes on the finished page.
        and not ((box.missing_link or style["anchor"]) and not _is_running(style))
    )


def _is_running(style: Any) -> bool:
    """Whether it is in a running header, whose page numbers are filled in before layout."""
    return style is not None and (
        style["position"][0] == "running()" or _is_running(style.parent_style)
    )


def _rise(style: Any) -> float:
    rise = style["vertical_align"]
    if not isinstance(rise, int | float):
        return 0.0
    is_subscript = rise == -_WEASYPRINT_SHIFT * style["font_size"]
    return float(-_SUBSCRIPT_DROP * style["font_size"] if is_subscript else rise)


def _add_edge(box: Any, side: str, content: Content) -> None:
    for kind in ("margin", "padding"):
        width = styles.pixels(box.style[f"{kind}_{side}"])
        if width is None:
            raise _UnsupportedTextError
        if width:
            content.runs.append(TextRun(width, styles.maths_style(box.style)))


def leave_to_pango(layout_state: LayoutState, parent: Any) -> None:
    """Note the slots in a line that Pango will set."""
    for box in parent.children:
        if isinstance(box, boxes.TextBox):
            layout_state.cannot_slot([box.text])
        elif isinstance(image := getattr(box, "replacement", None), FormulaImage):
            image.stand_on_baseline(box)
        elif isinstance(box, boxes.InlineBox):
            leave_to_pango(layout_state, box)


class Flow(NamedTuple):
    """The arguments of WeasyPrint's `iter_line_boxes`."""

    context: Any
    line: Any
    y: float
    bottom_space: float
    resume_at: dict[int, dict[float, None]] | None
    container: Any
    absolute_boxes: list[Any]
    fixed_boxes: list[Any]
    first_letter_style: Any
    first_line_style: Any


def reserved_rows(
    layout_state: LayoutState, block: Block, content: Content, flow: Flow
) -> Iterator[tuple[Any, Any]]:
    """An empty line box for each row, with where to carry on after it."""
    x, y, width = _beside_floats(block, flow)
    first = 0
    if flow.resume_at:
        # Rows are counted at the width that the paragraph started with, whatever this page has.
        ((first, (width,)),) = flow.resume_at.items()
    rows = block.rows(width, _alignment(flow.line))
    layout_state.last_paragraphs[flow.line.element] = rows[-1][0]
    for at, (column, number) in enumerate(rows[first:], first):
        row = flow.line.copy_with_children([])
        row.position_x, row.position_y, row.width, row.height = x, y, width, column.rows[number]
        row.baseline = row.height - block.strut.below if number else column.baseline
        row.reserved_for = ReservedRow(column, number, max(row.baseline - block.strut.above, 0.0))
        is_last = at == len(rows) - 1
        for box, leads in content.aside:
            if at == 0 if leads else is_last:
                _set_aside(box, row, flow)
        yield row, None if is_last else {at + 1: {width: None}}
        y = row.position_y + row.height


def _beside_floats(block: Block, flow: Flow) -> tuple[float, float, float]:
    line = flow.line
    resolve_percentages(line, flow.container)
    resolve_one_percentage(line, "text_indent", flow.container.width)
    line.position_y = flow.y
    line.width = 0
    line.height = block.strut.above + block.strut.below
    x, y, width = avoid_collisions(flow.context, line, flow.container, outer=False)
    # Finding the longest word is slow, and matters only where a float leaves little room.
    if width < min(flow.container.width, WIDEST_WORD * block.strut.text_style.size):
        line.width = block.narrowest
        x, y, width = avoid_collisions(flow.context, line, flow.container, outer=False)
    # From right to left, WeasyPrint gives the right end of the line.
    return x - width if flow.container.style["direction"] == "rtl" else x, y, width


def _alignment(line: Any) -> Alignment:
    lines, last = line.style["text_align_all"], line.style["text_align_last"]
    if last == "auto":
        last = "start" if lines == "justify" else lines
    sides = ("right", "left") if line.style["direction"] == "rtl" else ("left", "right")
    side = dict(zip(("start", "end"), sides, strict=True))
    return Alignment(side.get(lines, lines), side.get(last, last), line.text_indent)


def _set_aside(box: Any, row: Any, flow: Flow) -> None:
    if box.is_running():
        flow.context.add_running_element(box)
        return
    is_inline = "inline" in box.style.specified["display"]
    box.position_x = row.position_x
    box.position_y = row.position_y + (0 if is_inline else row.height)
    placeholder = AbsolutePlaceholder(box)
    waiting = flow.absolute_boxes if box.style["position"] == "absolute" else flow.fixed_boxes
    waiting.append(placeholder)
    row.children = (*row.children, placeholder)
