"""The places where WeasyPrint is interrupted. Outside `hooked` it behaves as it always does."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any
from xml.etree.ElementTree import Element

from weasyprint import html, svg
from weasyprint.formatting_structure import boxes
from weasyprint.layout import block, preferred
from weasyprint.svg.defs import get_use_tree
from weasyprint.text import line_break

from examwright.printing.weasyprint_adapter import text
from examwright.printing.weasyprint_adapter.figures import figure_boxes
from examwright.printing.weasyprint_adapter.formulas import formula_boxes
from examwright.printing.weasyprint_adapter.fragments import TAGS, content_number
from examwright.printing.weasyprint_adapter.labels import Label
from examwright.printing.weasyprint_adapter.layout_state import FigureFrame, LayoutState
from examwright.printing.weasyprint_adapter.options import ShuffledOptions, keep_letters_in_place
from examwright.printing.weasyprint_adapter.resources import lost, with_packaged_fonts

_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
_CURRENT: ContextVar[tuple[LayoutState, dict[Element, ShuffledOptions]] | None] = ContextVar(
    "now", default=None
)


@contextmanager
def hooked(layout_state: LayoutState, lists: Sequence[ShuffledOptions]) -> Iterator[None]:
    token = _CURRENT.set((layout_state, {options.element: options for options in lists}))
    try:
        yield
    finally:
        _CURRENT.reset(token)


def _wrap(owner: Any, name: str) -> Callable[[Callable[..., Any]], None]:
    """Put the decorated function in place of `owner.name`. It is passed the original."""

    def install(hook: Callable[..., Any]) -> None:
        original = getattr(owner, name)

        @wraps(original)
        def wrapper(*arguments: Any, **named: Any) -> Any:
            if current := _CURRENT.get():
                return hook(current[0], original, *arguments, **named)
            return original(*arguments, **named)

        setattr(owner, name, wrapper)

    return install


@_wrap(block, "iter_line_boxes")
def _line_boxes(layout_state: LayoutState, original: Any, *arguments: Any) -> Any:
    flow = text.Flow(*arguments)
    styles_first = flow.first_letter_style or flow.first_line_style
    # Whoever set the start of a paragraph sets the rest of it.
    is_pangos = getattr(flow.line, "left_to_pango", False)
    if not (styles_first or is_pangos) and (found := text.block_in(layout_state, flow.line)):
        return text.reserved_rows(layout_state, *found, flow)
    flow.line.left_to_pango = True
    text.leave_to_pango(layout_state, flow.line)
    return original(*arguments)


def _content_width(measure: str) -> Callable[..., Any]:
    def hook(
        layout_state: LayoutState, original: Any, context: Any, box: Any, *rest: Any, **named: Any
    ) -> Any:
        if isinstance(box, boxes.LineBox) and (found := text.block_in(layout_state, box)):
            indent = getattr(box.style["text_indent"], "value", 0)
            return getattr(found[0], measure) + max(indent, 0)
        return original(context, box, *rest, **named)

    return hook


_wrap(preferred, "inline_min_content_width")(_content_width("narrowest"))
_wrap(preferred, "inline_max_content_width")(_content_width("widest"))


@_wrap(html, "handle_element")
def _element(
    layout_state: LayoutState, original: Any, element: Element, box: Any, loader: Any, url: Any
) -> Any:
    if element.tag == TAGS["math"]:
        return formula_boxes(layout_state, element, box)
    if element.tag == TAGS["svg"] and (number := content_number(element)) is not None:
        return figure_boxes(layout_state, number, element, box, loader)
    if (current := _CURRENT.get()) and (options := current[1].get(element)):
        keep_letters_in_place(layout_state, options, box)
    return original(element, box, loader, url)


@_wrap(svg.SVG, "draw_node")
def _svg_node(
    layout_state: LayoutState,
    original: Any,
    image: Any,
    node: Any,
    font_size: float,
    *rest: Any,
    **named: Any,
) -> None:
    if node.tag == "use" and node.display and get_use_tree(image, node, font_size) is None:
        raise lost(f"nothing in it has the id {node.get('href') or node.get(_XLINK_HREF)}")
    # Text that is drawn without being filled is a clipping path.
    is_filled = named.get("fill_stroke", rest[0] if rest else True)
    if node.tag == "text" and node.display and is_filled:
        Label(layout_state, image, node, font_size).draw()
        return
    if node is image.tree and node.get("viewBox") and image.stream.ctm.determinant:
        size = image.concrete_width, image.concrete_height
        layout_state.figure_frames[image] = FigureFrame(
            image.stream, image.stream.ctm.invert, *size
        )
    original(image, node, font_size, *rest, **named)


@_wrap(line_break, "get_font_description")
def _font_description(_: LayoutState, original: Any, style: Any) -> Any:
    return original(ChainMap({"font_family": with_packaged_fonts(style["font_family"])}, style))
