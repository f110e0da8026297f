"""Labels that cannot be stamped, painted in their place in the figure with Pango's glyphs.

WeasyPrint's own way sets one letter at a time, which neither joins nor orders them.
"""

from collections.abc import Sequence
from math import cos, inf, sin
from typing import Any

from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_emojis, draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg.text import Style, TextBox
from weasyprint.svg.utils import size
from weasyprint.text.line_break import split_first_line

from examwright.printing.weasyprint_adapter.label_layout import Piece, Span

_WEIGHTS = {"bold": 700, "bolder": 700}
_WHITE = ("white", "#fff", "#ffffff")


def families_of(node: Any, default: str) -> list[str]:
    return [each.strip(" \"'") for each in node.get("font-family", default).split(",")]


def weight_of(node: Any) -> int:
    weight = node.get("font-weight", "normal")
    return int(weight) if weight.isdecimal() else _WEIGHTS.get(weight, 400)


def letter_spacing_of(span: Span) -> float:
    return float(size(span.node.get("letter-spacing"), span.font_size, span.font_size))


def _text_box(svg: Any, span: Span, text: str, level: int) -> Any:
    style = Style(
        INITIAL_VALUES,
        font_family=families_of(span.node, "sans-serif"),
        font_style="normal" if span.node.get("font-style", "normal") == "normal" else "italic",
        font_weight=weight_of(span.node),
        font_size=span.font_size,
        letter_spacing=letter_spacing_of(span) or "normal",
        direction="rtl" if level % 2 else "ltr",
        white_space="pre",
    )
    style.font_config = svg.font_config
    layout, _, _, width, _, baseline = split_first_line(text, style, svg.context, inf, 0)
    box = TextBox(layout, style)
    box.width, box.baseline = width, baseline
    return box


def pango_width(svg: Any, span: Span, text: str, level: int) -> float:
    return float(_text_box(svg, span, text, level).width) if text else 0.0


def paint_with_pango(svg: Any, label: Any, pieces: Sequence[Piece], font_size: float) -> None:
    shown = [piece for piece in pieces if piece.text.strip()]
    if not shown:
        return
    xs, ys = zip(*(corner for piece in shown for corner in piece.corners()), strict=True)
    left, top, margin = min(xs) - font_size, min(ys) - font_size, 2 * font_size
    # Gradients and see-through groups take their extent from this.
    for node in (label, *(piece.span.node for piece in shown)):
        node.text_bounding_box = (left, top, max(xs) - min(xs) + margin, max(ys) - min(ys) + margin)
    with svg.stream.stacked():
        if matrix := svg.get_node_transform_matrix(label, font_size):
            svg.stream.transform(*matrix.values)
        for piece in filter(_has_halo, shown):
            _paint(svg, label, piece, fills=False, strokes=True)
        for piece in shown:
            _paint(svg, label, piece, fills=True, strokes=not _has_halo(piece))


def _has_halo(piece: Piece) -> bool:
    node = piece.span.node
    return node.get("stroke") in _WHITE or node.get("paint-order", "").startswith("stroke")


def _paint(svg: Any, label: Any, piece: Piece, *, fills: bool, strokes: bool) -> None:
    stream, node = svg.stream, piece.span.node
    box = _text_box(svg, piece.span, piece.text, piece.level)
    along, down = cos(piece.angle), sin(piece.angle)
    matrix = Matrix(along * piece.stretch, down * piece.stretch, down, -along, piece.x, piece.y)
    if opacity := node.get("opacity", label.get("opacity")):
        node.attrib |= {"fill-opacity": opacity, "stroke-opacity": opacity}
    with stream.stacked():
        fill, stroke = svg.set_graphical_state(node, piece.span.font_size)
        stream.begin_text()
        box.pango_layout.reactivate(box.style)
        svg.fill_stroke(fills and fill, strokes and stroke, text=True)
        emojis = draw_first_line(stream, box, "none", "none", matrix)
        stream.end_text()
    draw_emojis(stream, box.style, piece.x, piece.y, emojis)
